using System.Globalization;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.Tool.Configuration;
using Dnp3Outstation.Tool.Master;

namespace Dnp3Outstation.Tool.Polling;

/// <summary>One value or event, with what is known of its point.</summary>
internal sealed class PolledPoint
{
    public PolledPoint(DecodedHeader header, DecodedObject item, PointLabels labels)
    {
        (Header, Item) = (header, item);
        Layout = Variations.Find(header.Group, header.Variation);
        Kind = header is { Group: Variations.TimeGroup, Variation: not 4 } ? null : PointKind.OfGroup(header.Group);
        Declared = Kind is null ? null : labels.Find(header.Group, item.Index);
        NeedsWideRead = Layout?.Format == ValueFormat.Int16 && Declared is not null && labels.NeedsWideRead(Declared);
        if (Declared is not null && Raw is { } raw && double.IsFinite(raw) && !NeedsWideRead && !Flags.Contains("over-range")
            && labels.SizeOf(Declared) is { } size)
        {
            (Engineering, Unit) = (size.ToValue(raw), size.Unit);
        }
    }

    public DecodedHeader Header { get; }

    public DecodedObject Item { get; }

    public Variation? Layout { get; }

    /// <summary>Null for an object that is not a point's value, such as an attribute.</summary>
    public PointKind? Kind { get; }

    public Point? Declared { get; }

    public bool NeedsWideRead { get; }

    /// <summary>The value in <see cref="Unit"/>, where that is certain.</summary>
    public double? Engineering { get; }

    public string Unit { get; } = "";

    public bool IsEvent => Response.IsEvent(Header.Group);

    public (int Group, int Index) Key => (Header.Group, Item.Index);

    /// <summary>Such as "analog-input".</summary>
    public string Type => Kind is not null
        ? Kinds.Hyphenate($"{Kind.Type}")
        : (Variations.GroupName(Header.Group) ?? "").ToLowerInvariant().Replace(' ', '-');

    /// <summary>The number on the wire. A float counts as its shortest decimal, so that 0.1 is not 0.10000000149.</summary>
    public double? Raw => Item.Fields.Value is { } value && Layout?.Format == ValueFormat.Float32
        ? double.Parse(((float)value).ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
        : Item.Fields.Value;

    /// <summary>The quality in words, or a command's status. Empty if the variation has neither.</summary>
    public string[] Flags => Item.Fields.Flags is not { } flags || Header.Group == Variations.TimeGroup ? []
        : Layout is { HasStatus: true } ? [Kinds.Hyphenate($"{(CommandStatus)flags}")]
        : [(flags & 1) == 0 ? "offline" : "online", .. FlagNames.Where((name, bit) => name.Length > 0 && (flags & (2 << bit)) != 0)];

    public bool IsGood => Flags is [] or ["online" or "success"];

    /// <summary>The engineering value without its unit, else the value as it came.</summary>
    public string Text => (Item.Octets, Layout?.Format, Engineering ?? Raw) switch
    {
        ({ } octets, ValueFormat.Attribute, _) => AttributeValue.Describe(octets),
        ({ } octets, _, _) => octets.AsSpan().ContainsAnyExceptInRange((byte)' ', (byte)'~')
            ? PlainText.Hex(octets)
            : PlainText.Quote(System.Text.Encoding.ASCII.GetString(octets)),
        (_, ValueFormat.PackedBit or ValueFormat.State, var state) => state == 0 ? "off" : "on",
        (_, ValueFormat.PackedDoubleBit or ValueFormat.DoubleState, { } state) => Kinds.Hyphenate($"{(DoubleBit)(int)state}"),

        // Six digits are what a float is good for, but none before the point is dropped.
        (_, ValueFormat.Float32, { } number) when Math.Abs(number) < 1e5 => number.ToString("G6", CultureInfo.InvariantCulture),
        (_, _, { } number) => number.ToString(CultureInfo.InvariantCulture),
        _ => "",
    };

    // From bit 1 up. The last two differ by type.
    private string[] FlagNames => ["restart", "comm-lost", "remote-forced", "local-forced", .. Kind?.Owner switch
    {
        PointType.BinaryInput or PointType.DoubleBitInput => (string[])["chatter-filter"],
        PointType.Counter => ["rollover", "discontinuity"],
        PointType.AnalogInput or PointType.AnalogOutput => ["over-range", "reference-error"],
        _ => [],
    }];
}
