namespace Dnp3Outstation.Meters.Profiles.Maxsys;

/// <summary>The flag word of table 32.</summary>
[Flags]
internal enum PortFlags
{
    None = 0,
    FreezeEvents = 0x0001,

    // Bits 1 and 2 are one number.
    SelectBeforeOperate = 0x0002,
    DirectOperate = 0x0004,
    DirectOperateNoAck = 0x0006,
    RelayMode = DirectOperateNoAck,

    BinaryEvents = 0x0008,
    AnalogEvents = 0x0010,
    CounterEvents = 0x0020,
    CollisionAvoidance = 0x0040,
    Unsolicited = 0x0080,
    ProfileData = 0x0100,
    ErrorStatus = 0x0200,
    StatusInputs = 0x0400,
    RelayStatus = 0x0800,
    LinkConfirms = 0x1000,
    LinkRetries = 0x2000,
    ShortCounters = 0x4000,
    ShortAnalogs = 0x8000,
}
