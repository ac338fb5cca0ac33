using Dnp3Outstation.Meters.Modbus;

namespace Dnp3Outstation.Meters.Backends.SunSpec;

/// <summary>Which model a <see cref="SunSpecMeter"/> reads, and how. The defaults suit a device that has one.</summary>
public sealed record SunSpecOptions
{
    /// <summary>The time from the start of one poll to the start of the next. 1 s by default.</summary>
    public TimeSpan Interval { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>The address of the marker "SunS", as on the wire. By default 40000, 50000 and 0 are tried.</summary>
    public int? BaseAddress { get; init; }

    /// <summary>The number of the model to read, such as 203. By default the first meter or inverter model.</summary>
    public int? Model { get; init; }

    /// <summary>Which of several such models is read, counted from 1.</summary>
    public int Instance { get; init; } = 1;

    /// <summary>The most registers to ask for at once, from 4 to 125, the default. Fewer are asked for if the device refuses.</summary>
    public int MaxRegisters { get; init; } = ModbusUnit.MaxRegistersRead;

    /// <summary>
    /// Whether the device's powers have the opposite sign to its model's, while its energies are right. By default that is assumed only
    /// of a meter behind a SolarEdge inverter.
    /// </summary>
    public bool? InvertPower { get; init; }

    /// <summary>Exchanges import and export, in powers and energies alike, so that an inverter's production is positive.</summary>
    public bool Reverse { get; init; }

    /// <summary>Whether an accumulator that holds 0 is a count. By default it is "not implemented", as SunSpec has it.</summary>
    public bool ZeroIsCount { get; init; }

    /// <summary>The maximum possible power in W, var or VA. An energy reading that implies more is rejected as implausible.</summary>
    public double? MaxPower { get; init; }

    internal SunSpecOptions Validated()
    {
        Setting.InRange("sunspec.baseAddress", BaseAddress ?? 0, 0, ushort.MaxValue - 4);
        Setting.OneOf("sunspec.model", Model ?? SunSpecModels.Ids[0], SunSpecModels.Ids);
        Setting.InRange("sunspec.instance", Instance, 1, ModelFinder.MostModels);
        Setting.InRange("modbus.maxRegisters", MaxRegisters, ModelReader.FewestRegisters, ModbusUnit.MaxRegistersRead);
        Setting.InRange("sunspec.maxPower", MaxPower ?? 1, 1, 1e12);
        return this;
    }
}
