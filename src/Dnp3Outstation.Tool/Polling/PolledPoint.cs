using System.Globalization;
using Dnp3Outstation.Decoding;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.Tool.Master;

namespace Dnp3Outstation.Tool.Polling;

/// <summary>One value or event, with what is known of its point.</summary>
internal sealed class PolledPoint
{
    public PolledPoint(DecodedObject item, PointLabels labels)
    {
        Item = item;
        Declared = item.Type is null ? null : labels.Find(item.Group, item.Index);
        NeedsWideRead = item.Format == ValueFormat.Int16 && Declared is not null && labels.NeedsWideRead(Declared);
        if (Declared is not null && Raw is { } raw && double.IsFinite(raw) && !NeedsWideRead && !Flags.Contains("over-range")
            && labels.SizeOf(Declared) is { } size)
        {
            Engineering = size.ToValue(raw);
            Unit = size.Unit;
        }
    }

    public DecodedObject Item { get; }

    public Point? Declared { get; }

    /// <summary>The name of the point, or of a security statistic.</summary>
    public string? Name => Declared?.Name ?? Item.Details.FirstOrDefault(detail => detail.Name == "statistic")?.Text;

    public bool NeedsWideRead { get; }

    /// <summary>The value in <see cref="Unit"/>, where that is certain.</summary>
    public double? Engineering { get; }

    public string Unit { get; } = "";

    public bool IsEvent => Item.IsEvent;

    public (int Group, int Index) Key => (Item.Group, Item.Index);

    /// <summary>Such as "analog-input".</summary>
    public string Type => Item.Type is { } type
        ? Kinds.Hyphenate($"{type}")
        : (ObjectNames.OfGroup(Item.Group) ?? "").ToLowerInvariant().Replace(' ', '-');

    /// <summary>The number on the wire. A float counts as its shortest decimal, so that 0.1 is not 0.10000000149.</summary>
    public double? Raw => Item.Value is { } value && Item.Format == ValueFormat.Float32
        ? double.Parse(((float)value).ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
        : Item.Value;

    /// <summary>The quality in words, or a command's status. Empty if the variation has neither.</summary>
    public string[] Flags => Item.Status is { } status ? [Kinds.Hyphenate($"{status}")]
        : (int?)Item.Quality is not { } flags ? []
        : [(flags & 1) == 0 ? "offline" : "online", .. FlagNames.Where((name, bit) => name.Length > 0 && (flags & (2 << bit)) != 0)];

    public bool IsGood => Flags is [] or ["online" or "success"];

    /// <summary>The engineering value without its unit, else the value as it came.</summary>
    public string Text => (Item.Text, Item.Format, Engineering ?? Raw) switch
    {
        ({ } text, _, _) => text,
        (_, ValueFormat.PackedBit or ValueFormat.State, var state) => state == 0 ? "off" : "on",
        (_, ValueFormat.PackedDoubleBit or ValueFormat.DoubleState, { } state) => Kinds.Hyphenate($"{(DoubleBit)(int)state}"),

        // Six digits are what a float is good for, but none before the point is dropped.
        (_, ValueFormat.Float32, { } number) when Math.Abs(number) < 1e5 => number.ToString("G6", CultureInfo.InvariantCulture),
        (_, _, { } number) => number.ToString(CultureInfo.InvariantCulture),
        _ => "",
    };

    // From bit 1 up. The last two differ by type.
    private string[] FlagNames => ["restart", "comm-lost", "remote-forced", "local-forced", .. PointKind.OfGroup(Item.Group)?.Owner switch
    {
        PointType.BinaryInput or PointType.DoubleBitInput => (string[])["chatter-filter"],
        PointType.Counter => ["rollover", "discontinuity"],
        PointType.AnalogInput or PointType.AnalogOutput => ["over-range", "reference-error"],
        _ => [],
    }];
}
