namespace Dnp3Outstation.Objects;

/// <summary>The internal indications (IIN) of a response. The first octet on the wire is the low one.</summary>
[Flags]
public enum Indications : ushort
{
    /// <summary>No bit is set.</summary>
    None = 0,

    /// <summary>IIN1.0: a broadcast was received.</summary>
    Broadcast = 0x0001,

    /// <summary>IIN1.1: class 1 events are waiting.</summary>
    Class1Events = 0x0002,

    /// <summary>IIN1.2: class 2 events are waiting.</summary>
    Class2Events = 0x0004,

    /// <summary>IIN1.3: class 3 events are waiting.</summary>
    Class3Events = 0x0008,

    /// <summary>IIN1.4: the master should write the time.</summary>
    NeedTime = 0x0010,

    /// <summary>IIN1.5: some outputs are under local control.</summary>
    LocalControl = 0x0020,

    /// <summary>IIN1.6: the device has a fault.</summary>
    DeviceTrouble = 0x0040,

    /// <summary>IIN1.7: the device has restarted.</summary>
    DeviceRestart = 0x0080,

    /// <summary>IIN2.0: the function is not supported.</summary>
    FunctionNotSupported = 0x0100,

    /// <summary>IIN2.1: an object is not supported.</summary>
    ObjectUnknown = 0x0200,

    /// <summary>IIN2.2: a qualifier, range or value is wrong.</summary>
    ParameterError = 0x0400,

    /// <summary>IIN2.3: events were lost.</summary>
    EventBufferOverflow = 0x0800,

    /// <summary>IIN2.4: the operation is already under way.</summary>
    AlreadyExecuting = 0x1000,

    /// <summary>IIN2.5: the configuration is corrupt.</summary>
    ConfigurationCorrupt = 0x2000,
}
