using Dnp3Outstation.Meters.Modbus;

namespace Dnp3Outstation.Meters.PointLists;

/// <summary>How a <see cref="ModbusMeter"/> polls its registers.</summary>
public sealed record ModbusMeterOptions
{
    /// <summary>The Modbus unit ID, for rows that give none. 1 by default.</summary>
    public int Unit { get; init; } = 1;

    /// <summary>The time from the start of one poll of a unit to the start of the next. 1 s by default.</summary>
    public TimeSpan Interval { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>The timeout, retries, pause and back-off of every unit that is not in <see cref="UnitTiming"/>.</summary>
    public ModbusUnitOptions Timing { get; init; } = new();

    /// <summary>The timing of particular units, by their address.</summary>
    public IReadOnlyDictionary<int, ModbusUnitOptions> UnitTiming { get; init; } = new Dictionary<int, ModbusUnitOptions>();

    /// <summary>How many unmapped addresses one read may span. 0 by default, because reading some registers clears them.</summary>
    public int MaxGap { get; init; }

    /// <summary>The most registers to ask for at once; a longer value is still read whole. 125 by default.</summary>
    public int MaxRegisters { get; init; } = ModbusUnit.MaxRegistersRead;

    /// <summary>Whether one coil or register is written with function 15 or 16, for units that lack 5 and 6.</summary>
    public bool AlwaysWriteMultiple { get; init; }

    internal void Validate()
    {
        Setting.InRange(nameof(Unit), Unit, 0, 255);
        Setting.InRange(nameof(Interval), Interval, TimeSpan.FromMilliseconds(1), TimeSpan.FromDays(1));
        Setting.InRange(nameof(MaxGap), MaxGap, 0, ModbusUnit.MaxRegistersRead);
        Setting.InRange(nameof(MaxRegisters), MaxRegisters, 1, ModbusUnit.MaxRegistersRead);
    }
}
