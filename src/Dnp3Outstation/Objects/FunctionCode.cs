namespace Dnp3Outstation.Objects;

/// <summary>The function of an application fragment.</summary>
public enum FunctionCode : byte
{
    /// <summary>Confirms a response fragment.</summary>
    Confirm = 0,

    /// <summary>Reads static data or events.</summary>
    Read = 1,

    /// <summary>Writes the time, deadbands, indications or outputs.</summary>
    Write = 2,

    /// <summary>Selects outputs: the first step of select before operate (SBO).</summary>
    Select = 3,

    /// <summary>Operates the outputs that were selected.</summary>
    Operate = 4,

    /// <summary>Operates outputs without a select.</summary>
    DirectOperate = 5,

    /// <summary>Operates outputs without a select or a response.</summary>
    DirectOperateNoAck = 6,

    /// <summary>Copies values to their frozen points.</summary>
    Freeze = 7,

    /// <summary>Freezes without a response.</summary>
    FreezeNoAck = 8,

    /// <summary>Freezes counters, then sets them to zero.</summary>
    FreezeAndClear = 9,

    /// <summary>Freezes and clears without a response.</summary>
    FreezeAndClearNoAck = 10,

    /// <summary>Freezes at a time, and then at intervals.</summary>
    FreezeAtTime = 11,

    /// <summary>Freezes at a time without a response.</summary>
    FreezeAtTimeNoAck = 12,

    /// <summary>Restarts the whole device.</summary>
    ColdRestart = 13,

    /// <summary>Restarts the protocol.</summary>
    WarmRestart = 14,

    /// <summary>Resets data to its start-up values. It is obsolete.</summary>
    InitializeData = 15,

    /// <summary>Makes an application ready to run.</summary>
    InitializeApplication = 16,

    /// <summary>Starts an application.</summary>
    StartApplication = 17,

    /// <summary>Stops an application.</summary>
    StopApplication = 18,

    /// <summary>Stores the configuration. It is deprecated.</summary>
    SaveConfiguration = 19,

    /// <summary>Starts unsolicited reporting of events.</summary>
    EnableUnsolicited = 20,

    /// <summary>Stops unsolicited reporting of events.</summary>
    DisableUnsolicited = 21,

    /// <summary>Moves points to an event class.</summary>
    AssignClass = 22,

    /// <summary>Measures the line's delay before a time write.</summary>
    DelayMeasurement = 23,

    /// <summary>Marks the moment that a later time write refers to.</summary>
    RecordCurrentTime = 24,

    /// <summary>Opens a file or a directory.</summary>
    OpenFile = 25,

    /// <summary>Closes a file.</summary>
    CloseFile = 26,

    /// <summary>Deletes a file.</summary>
    DeleteFile = 27,

    /// <summary>Asks for a file's size, time and permissions.</summary>
    GetFileInfo = 28,

    /// <summary>Asks for a key with which to open or delete a file.</summary>
    AuthenticateFile = 29,

    /// <summary>Ends a file transfer without completing it.</summary>
    AbortFile = 30,

    /// <summary>Puts a configuration into use.</summary>
    ActivateConfiguration = 31,

    /// <summary>Carries a Secure Authentication message from the master.</summary>
    AuthenticationRequest = 32,

    /// <summary>Carries one that gets no response, such as an error.</summary>
    AuthenticationRequestNoAck = 33,

    /// <summary>Answers a request.</summary>
    Response = 129,

    /// <summary>Reports without a request.</summary>
    UnsolicitedResponse = 130,

    /// <summary>Carries a Secure Authentication message from the outstation.</summary>
    AuthenticationResponse = 131,
}
