namespace Dnp3Outstation.Meters.Backends;

/// <summary>How a <see cref="MeterCommand"/> ended, and so which status the master gets.</summary>
public enum CommandResult
{
    /// <summary>The meter cannot do this: status 4.</summary>
    NotSupported,

    /// <summary>Done: status 0.</summary>
    Success,

    /// <summary>The value is not one that the meter takes: status 12.</summary>
    OutOfRange,

    /// <summary>The meter is still busy with an earlier command: status 5.</summary>
    Busy,

    /// <summary>The output is under local control: status 7.</summary>
    Local,

    /// <summary>The meter answered that it failed: status 6.</summary>
    Failed,

    /// <summary>The meter did not answer, or the backend threw: status 18.</summary>
    Unreachable,

    /// <summary>The command was not started, because it could not have finished by its deadline: status 11.</summary>
    OutOfTime,
}
