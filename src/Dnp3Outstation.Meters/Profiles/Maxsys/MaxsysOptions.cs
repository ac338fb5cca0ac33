namespace Dnp3Outstation.Meters.Profiles.Maxsys;

/// <summary>The control tables of a MAXsys meter that its DNP3 card reads. Fields have the manual's names and units.</summary>
public sealed record MaxsysOptions
{
    /// <summary>What the meter's firmware has.</summary>
    public MaxsysTable0 Table0 { get; init; } = new();

    /// <summary>Fixed status words, for a backend that has none.</summary>
    public MaxsysTable3 Table3 { get; init; } = new();

    /// <summary>What drives the relays.</summary>
    public MaxsysTable19 Table19 { get; init; } = new();

    /// <summary>The display list that is numbered last. Empty by default.</summary>
    public MaxsysDisplayTable Table30 { get; init; } = new();

    /// <summary>The display list that is numbered after that of table 32. Empty by default.</summary>
    public MaxsysDisplayTable Table31 { get; init; } = new();

    /// <summary>The port's settings, and the first display list.</summary>
    public MaxsysTable32 Table32 { get; init; } = new();

    /// <summary>The extended settings. By default they change nothing.</summary>
    public MaxsysTable50 Table50 { get; init; } = new();

    /// <summary>
    /// The zone that the clock runs in; null for UTC. A master can move the clock only within its day, so give the zone of the
    /// times that the master writes. Readings' own times are shown in it, and the meter is given UTC.
    /// </summary>
    public TimeZoneInfo? TimeZone { get; init; }
}

/// <summary>Table 0 of a MAXsys: what its firmware has.</summary>
public sealed record MaxsysTable0
{
    /// <summary>The number of status inputs, from 0 to 32. 11 by default.</summary>
    public int MaxSenseInputs { get; init; } = 11;

    /// <summary>The number of relays, from 0 to 32. 12 by default.</summary>
    public int MaxOutputs { get; init; } = 12;

    /// <summary>False emulates firmware without table 32, where the card does not answer and reports error 32. True by default.</summary>
    public bool HasTable32 { get; init; } = true;
}

/// <summary>Table 3 of a MAXsys. A word that is given stands in for the backend's values; by default none is.</summary>
public sealed record MaxsysTable3
{
    /// <summary>Bit 0 is RAM failure, 3 program malfunction, 4 ROM failure and 10 recording. A healthy meter has 0x0400.</summary>
    public uint? UnitStatus { get; init; }

    /// <summary>The status inputs, with the first in bit 0.</summary>
    public uint? SenseInputStatus { get; init; }
}

/// <summary>Table 19 of a MAXsys: what drives its relays.</summary>
public sealed record MaxsysTable19
{
    /// <summary>The relays, numbered from 1, that the meter drives itself. They refuse controls, and any of them sets LOCAL.</summary>
    public IReadOnlyList<int> LocalRelays { get; init; } = [];
}

/// <summary>Table 30 or 31 of a MAXsys: a further display list.</summary>
public sealed record MaxsysDisplayTable
{
    /// <inheritdoc cref="MaxsysTable32.List"/>
    public IReadOnlyList<string> List { get; init; } = [];
}
