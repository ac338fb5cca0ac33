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

    /// <summary>Arms outputs.</summary>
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

    /// <summary>Answers a request.</summary>
    Response = 129,

    /// <summary>Reports without a request.</summary>
    UnsolicitedResponse = 130,
}
