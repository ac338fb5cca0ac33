using System.Collections.Immutable;
using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.Profiles.Pm172eh;

/// <summary>The wiring modes, in the order of their codes.</summary>
internal enum Wiring
{
    OpenDelta3OP2,
    Wye4LN3,
    Direct3DIR2,
    Wye4LL3,
    OpenDelta3OP3,
    Wye3LN3,
    Wye3LL3,
}

/// <summary>The values of all set-up registers at one moment.</summary>
internal sealed class Setup
{
    public const int ExternalSynchronization = 255;
    public const int BothInputs = 0b11;

    /// <summary>The analog output option for a current from -1 to 1 mA.</summary>
    public const int Bidirectional = 4;

    private readonly ImmutableDictionary<int, int> _changes;

    /// <summary>The factory set-up. Of the settings only those of the hardware count.</summary>
    public Setup(Pm172ehOptions hardware)
        : this(hardware, ImmutableDictionary<int, int>.Empty)
    {
    }

    private Setup(Pm172ehOptions hardware, ImmutableDictionary<int, int> changes)
    {
        Hardware = hardware;
        _changes = changes;
    }

    public Pm172ehOptions Hardware { get; }

    /// <summary>The port that the outstation is.</summary>
    public PortRegisters Port => new(Hardware.Port);

    public Wiring Wiring => (Wiring)this[Ao.WiringMode];

    public bool IsLineToNeutral => Wiring is Wiring.Wye4LN3 or Wiring.Wye3LN3;

    public bool IsOpenDelta => Wiring is Wiring.OpenDelta3OP2 or Wiring.OpenDelta3OP3;

    public bool IsThreeWire => IsOpenDelta || Wiring == Wiring.Direct3DIR2;

    public bool HasPts => this[Ao.PtRatio] > 10;

    /// <summary>The current that total demand distortion is a share of, in A.</summary>
    public int MaximumLoadCurrent => this[Ao.MaximumLoadCurrent] is not 0 and var amperes ? amperes : this[Ao.CtPrimary];

    public DemandOptions Demand => new()
    {
        Period = TimeSpan.FromMinutes(this[Ao.PowerDemandPeriod]),
        ExternalSynchronization = this[Ao.PowerDemandPeriod] == ExternalSynchronization,
        Periods = this[Ao.DemandPeriods],
        VoltAmperePeriod = TimeSpan.FromSeconds(this[Ao.VoltAmpereDemandPeriod]),
    };

    public int this[int index] => _changes.TryGetValue(index, out var value) ? value : SetupRegisters.ByIndex[index].Factory;

    /// <summary>Whether a relay, counted from 0, gives energy pulses.</summary>
    public bool IsPulsing(int relay) => this[Ao.PulsingRelays.Start(relay)] != 0;

    public Setup With(int index, int value) => value == this[index] ? this : new(Hardware, _changes.SetItem(index, value));

    /// <summary>The registers whose values differ, in order.</summary>
    public IEnumerable<int> DifferencesFrom(Setup other) =>
        _changes.Keys.Union(other._changes.Keys).Where(index => this[index] != other[index]).Order();
}
