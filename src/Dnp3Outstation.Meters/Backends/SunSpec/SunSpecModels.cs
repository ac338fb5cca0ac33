using static Dnp3Outstation.Meters.Backends.SunSpec.FieldRole;

namespace Dnp3Outstation.Meters.Backends.SunSpec;

/// <summary>Where the meter and inverter models keep their values. Import and export are as seen from the grid.</summary>
internal static class SunSpecModels
{
    private const FieldType I16 = FieldType.Int16, U16 = FieldType.UInt16, Acc32 = FieldType.Accumulator32, F32 = FieldType.Float32;

    public static readonly int[] Ids = [101, 102, 103, 111, 112, 113, 201, 202, 203, 204, 211, 212, 213, 214, 701];

    private static readonly string[] Phases = ["l1", "l2", "l3"];
    private static readonly string[] Lines = ["l12", "l23", "l31"];

    /// <summary>A meter's power is positive from the grid, and an inverter's towards it.</summary>
    public static bool IsMeter(int id) => id / 100 == 2;

    public static SunSpecField[] FieldsOf(int id)
    {
        // The last digit tells single phase, split phase, wye and delta. A phase that is not there often reads 0.
        var phases = Math.Min(id % 10, 3);
        return (id / 10) switch
        {
            10 => [.. Inverter(phases)],
            11 => [.. FloatInverter(phases)],
            20 => [.. Meter(phases)],
            21 => [.. FloatMeter(phases)],
            _ => [.. Der()],
        };
    }

    private static IEnumerable<SunSpecField> Meter(int phases) =>
    [
        .. ByPhase(new("current", Magnitude, I16, 0, 4), phases),
        .. Voltages(new("voltage", Plain, I16, 5, 13), phases),
        new("frequency", Plain, I16, 14, 15),
        .. WithTotal(new("power.active", Power, I16, 16, 20), phases),
        .. WithTotal(new("power.apparent", Magnitude, I16, 21, 25), phases),
        .. WithTotal(new("power.reactive", Power, I16, 26, 30), phases),
        .. WithTotal(new("power-factor", PowerFactor, I16, 31, 35), phases),
        .. WithTotal(new("energy.active.export", Energy, Acc32, 36, 52), phases),
        .. WithTotal(new("energy.active.import", Energy, Acc32, 44, 52), phases),
        .. WithTotal(new("energy.apparent.export", Energy, Acc32, 53, 69), phases),
        .. WithTotal(new("energy.apparent.import", Energy, Acc32, 61, 69), phases),
        .. WithTotal(new("energy.reactive.import", Energy, Acc32, 70, 102) { Addend = 78 }, phases),
        .. WithTotal(new("energy.reactive.export", Energy, Acc32, 86, 102) { Addend = 94 }, phases),
    ];

    private static IEnumerable<SunSpecField> FloatMeter(int phases) =>
    [
        .. ByPhase(new("current", Magnitude, F32, 0, null), phases),
        .. Voltages(new("voltage", Plain, F32, 8, null), phases),
        new("frequency", Plain, F32, 24, null),
        .. WithTotal(new("power.active", Power, F32, 26, null), phases),
        .. WithTotal(new("power.apparent", Magnitude, F32, 34, null), phases),
        .. WithTotal(new("power.reactive", Power, F32, 42, null), phases),
        .. WithTotal(new("power-factor", PowerFactor, F32, 50, null), phases),
        .. WithTotal(new("energy.active.export", Energy, F32, 58, null), phases),
        .. WithTotal(new("energy.active.import", Energy, F32, 66, null), phases),
        .. WithTotal(new("energy.apparent.export", Energy, F32, 74, null), phases),
        .. WithTotal(new("energy.apparent.import", Energy, F32, 82, null), phases),
        .. WithTotal(new("energy.reactive.import", Energy, F32, 90, null) { Addend = 98 }, phases),
        .. WithTotal(new("energy.reactive.export", Energy, F32, 106, null) { Addend = 114 }, phases),
    ];

    private static IEnumerable<SunSpecField> Inverter(int phases) =>
    [
        .. ByPhase(new("current", Magnitude, U16, 0, 4), phases),
        .. Run(new("voltage", Plain, U16, 5, 11), LinesOf(phases)),
        .. Run(new("voltage", Plain, U16, 8, 11), Phases[..phases]),
        new("power.active.total", Power, I16, 12, 13),
        new("frequency", Plain, U16, 14, 15),
        new("power.apparent.total", Magnitude, I16, 16, 17),
        new("power.reactive.total", Power, I16, 18, 19),
        new("power-factor.total", PowerFactor, I16, 20, 21),
        new("energy.active.export", Energy, Acc32, 22, 24),
        new("dc.current", Plain, U16, 25, 26),
        new("dc.voltage", Plain, U16, 27, 28),
        new("dc.power", Plain, I16, 29, 30),
        new("temperature.cabinet", Plain, I16, 31, 35),
    ];

    private static IEnumerable<SunSpecField> FloatInverter(int phases) =>
    [
        .. ByPhase(new("current", Magnitude, F32, 0, null), phases),
        .. Run(new("voltage", Plain, F32, 8, null), LinesOf(phases)),
        .. Run(new("voltage", Plain, F32, 14, null), Phases[..phases]),
        new("power.active.total", Power, F32, 20, null),
        new("frequency", Plain, F32, 22, null),
        new("power.apparent.total", Magnitude, F32, 24, null),
        new("power.reactive.total", Power, F32, 26, null),
        new("power-factor.total", PowerFactor, F32, 28, null),
        new("energy.active.export", Energy, F32, 30, null),
        new("dc.current", Plain, F32, 32, null),
        new("dc.voltage", Plain, F32, 34, null),
        new("dc.power", Plain, F32, 36, null),
        new("temperature.cabinet", Plain, F32, 38, null),
    ];

    private static IEnumerable<SunSpecField> Der() =>
    [
        .. DerPowers("total", 8),
        new("voltage.ll-average", Plain, U16, 13, 112),
        new("voltage.ln-average", Plain, U16, 14, 112),
        new("frequency", Plain, FieldType.UInt32, 15, 113),
        .. DerEnergies("", 17),
        new("temperature.cabinet", Plain, I16, 34, 120),
        .. DerPhase(0, 39),
        .. DerPhase(1, 62),
        .. DerPhase(2, 85),
    ];

    private static IEnumerable<SunSpecField> DerPhase(int phase, int at) =>
    [
        .. DerPowers(Phases[phase], at),
        new($"current.{Phases[phase]}", Magnitude, I16, at + 4, 111),
        new($"voltage.{Lines[phase]}", Plain, U16, at + 5, 112),
        new($"voltage.{Phases[phase]}", Plain, U16, at + 6, 112),
        .. DerEnergies($".{Phases[phase]}", at + 7),
    ];

    private static IEnumerable<SunSpecField> DerPowers(string part, int at) =>
    [
        new($"power.active.{part}", Power, I16, at, 114),
        new($"power.apparent.{part}", Magnitude, I16, at + 1, 116),
        new($"power.reactive.{part}", Power, I16, at + 2, 117),
        new($"power-factor.{part}", PowerFactor, I16, at + 3, 115),
    ];

    private static IEnumerable<SunSpecField> DerEnergies(string part, int at) =>
    [
        new($"energy.active.export{part}", Energy, FieldType.UInt64, at, 118),
        new($"energy.active.import{part}", Energy, FieldType.UInt64, at + 4, 118),
        new($"energy.reactive.export{part}", Energy, FieldType.UInt64, at + 8, 119),
        new($"energy.reactive.import{part}", Energy, FieldType.UInt64, at + 12, 119),
    ];

    private static string[] LinesOf(int phases) => phases == 3 ? Lines : Lines[..1];

    private static IEnumerable<SunSpecField> Voltages(SunSpecField first, int phases) =>
    [
        .. Run(first, ["ln-average"]),
        .. ByPhase(first, phases),
        .. Run(Next(first, 4), ["ll-average", .. LinesOf(phases)]),
    ];

    private static IEnumerable<SunSpecField> WithTotal(SunSpecField total, int phases) =>
        [total.Role == Energy ? total : total with { Quantity = $"{total.Quantity}.total" }, .. ByPhase(total, phases)];

    /// <summary>The phases that follow a total. An energy keeps to one register, so that its count cannot jump.</summary>
    private static IEnumerable<SunSpecField> ByPhase(SunSpecField total, int phases) =>
        Run(Next(total, 1) with { Fallback = phases == 1 && total.Role != Energy ? total.Offset : null }, Phases[..phases]);

    private static IEnumerable<SunSpecField> Run(SunSpecField first, string[] parts) =>
        parts.Select((part, n) => Next(first, n) with { Quantity = $"{first.Quantity}.{part}" });

    private static SunSpecField Next(SunSpecField field, int places) =>
        field with { Offset = field.Offset + (places * field.Size), Addend = field.Addend + (places * field.Size) };
}
