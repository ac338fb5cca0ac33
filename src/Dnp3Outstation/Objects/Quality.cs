namespace Dnp3Outstation.Objects;

/// <summary>The flags of a point's value.</summary>
[Flags]
public enum Quality : byte
{
    /// <summary>Not online: the value is not to be trusted.</summary>
    None = 0,

    /// <summary>The value is good.</summary>
    Online = 0x01,

    /// <summary>The point has had no value since start-up.</summary>
    Restart = 0x02,

    /// <summary>The value's source cannot be reached; this is its last value.</summary>
    CommLost = 0x04,

    /// <summary>A downstream device overrides the value.</summary>
    RemoteForced = 0x08,

    /// <summary>This device overrides the value.</summary>
    LocalForced = 0x10,

    /// <summary>An analog is beyond its range. On a binary input this bit is the chatter filter.</summary>
    OverRange = 0x20,

    /// <summary>An analog may be inaccurate. On a counter this bit is a discontinuity.</summary>
    ReferenceError = 0x40,
}
