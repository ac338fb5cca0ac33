using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.Backends.Ime;

internal enum ImeFieldKind
{
    Voltage,
    Current,
    Power,
    Energy,
    PowerFactor,
    Frequency,
    Distortion,
    Code,
}

/// <summary>A field's name, its form, and where the meter's live block holds it and its sign.</summary>
internal sealed record ImeFieldInfo(ImeField Field, Quantity Quantity, ImeFieldKind Kind, ushort LiveRegister, ushort? SignRegister = null)
{
    public static IReadOnlyList<ImeFieldInfo> All { get; } =
    [
        new(ImeField.VoltageL1, "voltage.l1", ImeFieldKind.Voltage, 0x1000),
        new(ImeField.VoltageL2, "voltage.l2", ImeFieldKind.Voltage, 0x1002),
        new(ImeField.VoltageL3, "voltage.l3", ImeFieldKind.Voltage, 0x1004),
        new(ImeField.CurrentL1, "current.l1", ImeFieldKind.Current, 0x1006),
        new(ImeField.CurrentL2, "current.l2", ImeFieldKind.Current, 0x1008),
        new(ImeField.CurrentL3, "current.l3", ImeFieldKind.Current, 0x100A),
        new(ImeField.CurrentNeutral, "current.n", ImeFieldKind.Current, 0x100C),
        new(ImeField.VoltageL12, "voltage.l12", ImeFieldKind.Voltage, 0x100E),
        new(ImeField.VoltageL23, "voltage.l23", ImeFieldKind.Voltage, 0x1010),
        new(ImeField.VoltageL31, "voltage.l31", ImeFieldKind.Voltage, 0x1012),
        new(ImeField.ActivePower, "power.active.total", ImeFieldKind.Power, 0x1014, 0x101A),
        new(ImeField.ReactivePower, "power.reactive.total", ImeFieldKind.Power, 0x1016, 0x101B),
        new(ImeField.ApparentPower, "power.apparent.total", ImeFieldKind.Power, 0x1018),
        new(ImeField.PowerFactor, "power-factor.total", ImeFieldKind.PowerFactor, 0x1024),
        new(ImeField.Sector, "ime.sector.total", ImeFieldKind.Code, 0x1025),
        new(ImeField.Frequency, "frequency", ImeFieldKind.Frequency, 0x1026),
        new(ImeField.ActivePowerL1, "power.active.l1", ImeFieldKind.Power, 0x102C, 0x1032),
        new(ImeField.ActivePowerL2, "power.active.l2", ImeFieldKind.Power, 0x102E, 0x1033),
        new(ImeField.ActivePowerL3, "power.active.l3", ImeFieldKind.Power, 0x1030, 0x1034),
        new(ImeField.ReactivePowerL1, "power.reactive.l1", ImeFieldKind.Power, 0x1035, 0x103B),
        new(ImeField.ReactivePowerL2, "power.reactive.l2", ImeFieldKind.Power, 0x1037, 0x103C),
        new(ImeField.ReactivePowerL3, "power.reactive.l3", ImeFieldKind.Power, 0x1039, 0x103D),
        new(ImeField.PowerFactorL1, "power-factor.l1", ImeFieldKind.PowerFactor, 0x1044),
        new(ImeField.PowerFactorL2, "power-factor.l2", ImeFieldKind.PowerFactor, 0x1045),
        new(ImeField.PowerFactorL3, "power-factor.l3", ImeFieldKind.PowerFactor, 0x1046),
        new(ImeField.SectorL1, "ime.sector.l1", ImeFieldKind.Code, 0x1047),
        new(ImeField.SectorL2, "ime.sector.l2", ImeFieldKind.Code, 0x1048),
        new(ImeField.SectorL3, "ime.sector.l3", ImeFieldKind.Code, 0x1049),
        new(ImeField.VoltageThdL1, "thd.voltage.l1", ImeFieldKind.Distortion, 0x104A),
        new(ImeField.VoltageThdL2, "thd.voltage.l2", ImeFieldKind.Distortion, 0x104B),
        new(ImeField.VoltageThdL3, "thd.voltage.l3", ImeFieldKind.Distortion, 0x104C),
        new(ImeField.CurrentThdL1, "thd.current.l1", ImeFieldKind.Distortion, 0x104D),
        new(ImeField.CurrentThdL2, "thd.current.l2", ImeFieldKind.Distortion, 0x104E),
        new(ImeField.CurrentThdL3, "thd.current.l3", ImeFieldKind.Distortion, 0x104F),
        new(ImeField.Relays, "ime.relays", ImeFieldKind.Code, 0x106F),
        new(ImeField.AveragePower, "demand.block.power.active.total", ImeFieldKind.Power, 0x1027),
        new(ImeField.MaximumDemand, "maximum.demand.block.power.active.total", ImeFieldKind.Power, 0x1029),
        new(ImeField.ActiveEnergyImport, "energy.active.import", ImeFieldKind.Energy, 0x101C),
        new(ImeField.ActiveEnergyExport, "energy.active.export", ImeFieldKind.Energy, 0x1020),
        new(ImeField.ReactiveEnergyImport, "energy.reactive.import", ImeFieldKind.Energy, 0x101E),
        new(ImeField.ReactiveEnergyExport, "energy.reactive.export", ImeFieldKind.Energy, 0x1022),
        new(ImeField.ApparentPowerL1, "power.apparent.l1", ImeFieldKind.Power, 0x103E),
        new(ImeField.ApparentPowerL2, "power.apparent.l2", ImeFieldKind.Power, 0x1040),
        new(ImeField.ApparentPowerL3, "power.apparent.l3", ImeFieldKind.Power, 0x1042),
    ];

    public int Words => Kind <= ImeFieldKind.Energy ? 2 : 1;

    public static ImeFieldInfo Of(ImeField field) => All[Setting.InRange(nameof(field), (int)field, 0, All.Count - 1)];
}
