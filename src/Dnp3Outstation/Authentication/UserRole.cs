namespace Dnp3Outstation.Authentication;

/// <summary>A preset of the critical functions that a user may use. The values are the numbers that an authority sends.</summary>
public enum UserRole
{
    /// <summary>Reads.</summary>
    Viewer = 0,

    /// <summary>Reads, operates controls, freezes, restarts and switches unsolicited responses. Does not write.</summary>
    Operator = 1,

    /// <summary>Everything but controls.</summary>
    Engineer = 2,

    /// <summary>Everything but controls.</summary>
    Installer = 3,

    /// <summary>Freezes, restarts and switches unsolicited responses.</summary>
    SecurityAdministrator = 4,

    /// <summary>Reads, and transfers files.</summary>
    SecurityAuditor = 5,

    /// <summary>Everything but controls.</summary>
    RoleManager = 6,

    /// <summary>Everything.</summary>
    SingleUser = 32768,
}
