using static Dnp3Outstation.Objects.ValueFormat;
using Layout = (Dnp3Outstation.Objects.ValueFormat Format, Dnp3Outstation.Objects.Fields Fields);

namespace Dnp3Outstation.Objects;

/// <summary>The one table of object layouts. Encoding, parsing, the decoder and the implementation table all read it.</summary>
internal static class Variations
{
    public const byte AttributeGroup = 0;
    public const byte RelayBlockGroup = 12;
    public const byte DeadbandGroup = 34;
    public const byte AnalogBlockGroup = 41;
    public const byte TimeGroup = 50;
    public const byte CommonTimeGroup = 51;
    public const byte DelayGroup = 52;
    public const byte ClassGroup = 60;
    public const byte FileGroup = 70;
    public const byte IndicationsGroup = 80;
    public const byte StatisticGroup = 121;
    public const byte StatisticEventGroup = 122;

    private const ValueFormat I16 = ValueFormat.Int16, I32 = ValueFormat.Int32, U16 = ValueFormat.UInt16, U32 = ValueFormat.UInt32;
    private const Fields Bare = Fields.None, F = Fields.Flags, T = Fields.Time, D = Fields.Delta, R = Fields.RelativeTime;
    private const Fields S = Fields.Flags | Fields.Status, Block = S | Fields.Reversed, A = Fields.Association;

    private static readonly Variation?[]?[] Table = new Variation?[]?[256];
    private static readonly string?[] Names = new string?[256];

    // From variation 1. They have no fixed size, and so no place in the table.
    private static readonly string[] FileObjects =
        ["identifier", "authentication", "command", "command status", "transport", "transport status", "descriptor", "specification"];

    static Variations()
    {
        Layout[] counterEvents =
            [(U32, F), (U16, F), (U32, F | D), (U16, F | D), (U32, F | T), (U16, F | T), (U32, F | D | T), (U16, F | D | T)];
        Layout[] bareCounters = [(U32, Bare), (U16, Bare), (U32, D), (U16, D)];
        Layout[] analogEvents =
            [(I32, F), (I16, F), (I32, F | T), (I16, F | T), (Float32, F), (Float64, F), (Float32, F | T), (Float64, F | T)];
        Layout[] strings = [.. Enumerable.Repeat<Layout>((Octets, Bare), 255)];

        // Each list starts at variation 1.
        Add(0, "Device attribute", [.. Enumerable.Repeat<Layout>((ValueFormat.Attribute, Bare), 255)]);
        Add(1, "Binary input", (PackedBit, Bare), (State, F));
        Add(2, "Binary input event", (State, F), (State, F | T), (State, F | R));
        Add(3, "Double-bit input", (PackedDoubleBit, Bare), (DoubleState, F));
        Add(4, "Double-bit input event", (DoubleState, F), (DoubleState, F | T), (DoubleState, F | R));
        Add(10, "Binary output", (PackedBit, Bare), (State, F));
        Add(11, "Binary output event", (State, F), (State, F | T));
        Add(12, "Binary output command", (Relay, Block), (Relay, Block), (PackedBit, Bare));
        Add(13, "Binary output command event", (State, S), (State, S | T));
        Add(20, "Counter", [.. counterEvents[..4], .. bareCounters]);
        Add(21, "Frozen counter", [.. counterEvents, .. bareCounters]);
        Add(22, "Counter event", counterEvents);
        Add(23, "Frozen counter event", counterEvents);
        Add(30, "Analog input", (I32, F), (I16, F), (I32, Bare), (I16, Bare), (Float32, F), (Float64, F));
        Add(
            31,
            "Frozen analog input",
            (I32, F),
            (I16, F),
            (I32, F | T),
            (I16, F | T),
            (I32, Bare),
            (I16, Bare),
            (Float32, F),
            (Float64, F));
        Add(32, "Analog input event", analogEvents);
        Add(33, "Frozen analog input event", analogEvents);
        Add(34, "Analog input deadband", (U16, Bare), (U32, Bare), (Float32, Bare));
        Add(40, "Analog output", (I32, F), (I16, F), (Float32, F), (Float64, F));
        Add(41, "Analog output command", (I32, Block), (I16, Block), (Float32, Block), (Float64, Block));
        Add(42, "Analog output event", analogEvents);
        Add(43, "Analog output command event", [.. analogEvents.Select(layout => (layout.Format, layout.Fields | S))]);
        Add(50, "Time and date", (None, T), (U32, T | Fields.Reversed), (None, T), (U32, T | F | Fields.Reversed));
        Add(51, "Common time of occurrence", (None, T), (None, T));
        Add(52, "Time delay", (U16, Bare), (U16, Bare));
        Add(60, "Class data", (None, Bare), (None, Bare), (None, Bare), (None, Bare));
        Add(80, "Internal indications", (PackedBit, Bare));
        Add(110, "Octet string", strings);
        Add(111, "Octet string event", strings);
        Add(121, "Security statistic", (U32, F | A));
        Add(122, "Security statistic event", (U32, F | A), (U32, F | A | T));
    }

    public static IEnumerable<Variation> All => Table.SelectMany(group => group ?? []).OfType<Variation>();

    public static Variation? Find(int group, int number) =>
        Table[group] is { } variations && (uint)number < (uint)variations.Length ? variations[number] : null;

    /// <summary>For a variation that is known to exist.</summary>
    public static Variation Get(int group, int number) => Table[group]![number]!;

    public static IEnumerable<Variation> Of(int group) => (Table[group] ?? []).OfType<Variation>();

    public static string? GroupName(int group) => Names[group];

    /// <summary>What an object holds, in words: "Counter, 16-bit, delta, with flags".</summary>
    public static string Describe(int group, int number)
    {
        if (group == FileGroup)
        {
            return FileObjects.ElementAtOrDefault(number - 1) is { } detail ? $"File, {detail}" : "File";
        }

        var name = Names[group] ?? "Unknown object";
        if (Find(group, number) is not { } variation)
        {
            return Names[group] is null ? name : $"{name}, {(number == 0 ? "any" : "unknown")} variation";
        }

        return (group, number) switch
        {
            (ClassGroup, _) => $"Class {number - 1} data",
            (RelayBlockGroup, 2) => "Pattern control block",
            (RelayBlockGroup, 3) => "Pattern mask",
            (TimeGroup, 2) => "Time and interval",
            (TimeGroup, 3) => "Time last recorded",
            (TimeGroup, 4) => "Indexed time and interval",
            (CommonTimeGroup, 2) => $"{name}, unsynchronised",
            (DelayGroup, _) => $"{name}, {(number == 1 ? "seconds" : "milliseconds")}",
            (AttributeGroup or RelayBlockGroup or TimeGroup or CommonTimeGroup or IndicationsGroup, _) => name,
            _ => string.Join(", ", Traits(variation).Prepend(name).OfType<string>()),
        };
    }

    private static string?[] Traits(Variation variation) =>
    [
        variation.Format switch
        {
            PackedBit or PackedDoubleBit => "packed",
            I16 or U16 => "16-bit",
            I32 or U32 => "32-bit",
            Float32 => "float",
            Float64 => "double",
            _ => null,
        },
        variation.IsDelta ? "delta" : null,
        variation is { HasFlags: true, HasStatus: false } ? "with flags" : null,
        variation.HasTime ? "with time" : variation.HasRelativeTime ? "with relative time" : null,
    ];

    private static void Add(byte group, string name, params Layout[] layouts)
    {
        Variation[] variations = [.. layouts.Select((layout, n) => new Variation(group, (byte)(n + 1), layout.Format, layout.Fields))];
        Names[group] = name;
        Table[group] = [null, .. variations];
        var flagged = Array.FindAll(variations, variation => variation is { HasFlags: true, HasStatus: false, HasTime: false });
        foreach (var bare in variations.Where(variation => !variation.HasFlags))
        {
            bare.WithFlags =
                Array.Find(flagged, other => bare.PackedBits > 0 || (other.Format == bare.Format && other.IsDelta == bare.IsDelta));
        }
    }
}
