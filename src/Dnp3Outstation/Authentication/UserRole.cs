namespace Dnp3Outstation.Authentication;

/// <summary>A preset of the critical functions that a user may use. The values are the numbers that an authority sends.</summary>
public enum UserRole
{
    /// <summary>May read.</summary>
    Viewer = 0,

    /// <summary>May read, operate controls, freeze, restart, and enable or disable unsolicited responses. May not write.</summary>
    Operator = 1,

    /// <summary>May do everything except operate controls.</summary>
    Engineer = 2,

    /// <summary>May do everything except operate controls.</summary>
    Installer = 3,

    /// <summary>May freeze, restart, and enable or disable unsolicited responses.</summary>
    SecurityAdministrator = 4,

    /// <summary>May read, and transfer files.</summary>
    SecurityAuditor = 5,

    /// <summary>May do everything except operate controls.</summary>
    RoleManager = 6,

    /// <summary>May do everything.</summary>
    SingleUser = 32768,
}
