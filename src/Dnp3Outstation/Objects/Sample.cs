namespace Dnp3Outstation.Objects;

/// <summary>A point's value as the codec reads it. A double holds every state, integer and float of DNP3 exactly.</summary>
internal struct Sample
{
    public double Value;

    /// <summary>When an event or a freeze happened. A running value has a time only if its update gave one.</summary>
    public Timestamp Time;

    /// <summary>For the delta variations: all counts so far in a running counter, else the counts since the last freeze or event.</summary>
    public uint Counts;
    public ushort Index;

    /// <summary>The quality without state bits; a command event's status; a time-and-interval's unit.</summary>
    public byte Flags;

    /// <summary>The variation to use when the master names none.</summary>
    public byte Variation;
}
