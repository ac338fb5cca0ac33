using System.Text;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Decoding;

/// <summary>One object: a value, an event, a control, a time or an attribute. Fields that its variation lacks are null.</summary>
public sealed class DecodedObject
{
    private readonly byte[]? _octets;

    internal DecodedObject(int group, int variation, int index, ObjectValue fields = default, byte[]? octets = null)
    {
        Group = group;
        Variation = variation;
        Index = index;
        Fields = fields;
        _octets = octets;
    }

    /// <summary>The object group.</summary>
    public int Group { get; }

    /// <summary>The variation.</summary>
    public int Variation { get; }

    /// <summary>The point's index, an attribute's set, or else the object's position under its header.</summary>
    public int Index { get; }

    /// <summary>The type of point that it is about. Null for other objects, such as times and attributes.</summary>
    public PointType? Type => Group == Variations.TimeGroup && Variation != 4 ? null : PointKind.OfGroup(Group)?.Type;

    /// <summary>Whether it is an event, rather than a static value.</summary>
    public bool IsEvent => PointKind.OfGroup(Group)?.EventGroup == Group || Group == Variations.StatisticEventGroup;

    /// <summary>How the value is held on the wire.</summary>
    public ValueFormat Format => Layout?.Format ?? (_octets is null ? ValueFormat.None : ValueFormat.Octets);

    /// <summary>Whether a counter gives its change rather than its count.</summary>
    public bool IsDelta => Layout is { IsDelta: true };

    /// <summary>The number. A binary is 0 or 1, and a double-bit input is a <see cref="DoubleBit"/> as its number.</summary>
    public double? Value => Fields.Value;

    /// <summary>The state of a binary input or output.</summary>
    public bool? State => Format is ValueFormat.PackedBit or ValueFormat.State && Value is { } value ? value != 0 : null;

    /// <summary>The flags, without the bits that hold a state.</summary>
    public Quality? Quality => Layout is { HasStatus: false } && Group != Variations.TimeGroup ? (Quality?)Fields.Flags : null;

    /// <summary>The status of a control or a command event.</summary>
    public CommandStatus? Status => Layout is { HasStatus: true } ? (CommandStatus?)Fields.Flags : null;

    /// <summary>The time. A relative time has been added to the common time of occurrence before it.</summary>
    public Timestamp? Time => Fields.Time;

    /// <summary>Milliseconds since the common time of occurrence, as sent.</summary>
    public int? RelativeTime => Fields.RelativeTime;

    /// <summary>The code of the unit in which g50v4 counts its interval.</summary>
    public int? IntervalUnit => Group == Variations.TimeGroup ? Fields.Flags : null;

    /// <summary>The fields of a control relay output block (CROB).</summary>
    public Crob? Crob => Fields.Relay;

    /// <summary>An octet string, a free-format object, or an attribute with its type and length. Empty for other objects.</summary>
    public ReadOnlyMemory<byte> Octets => _octets;

    /// <summary>An attribute or a string for people to read: text in quotes, a number, or else hex.</summary>
    public string? Text => _octets is null ? null
        : Format == ValueFormat.Attribute ? AttributeValue.Describe(_octets)
        : _octets.AsSpan().ContainsAnyExceptInRange((byte)' ', (byte)'~') ? PlainText.Hex(_octets)
        : PlainText.Quote(Encoding.ASCII.GetString(_octets));

    /// <summary>The named fields of an object of groups 70 and 120 to 122. Empty for others, and for one that is malformed.</summary>
    public IReadOnlyList<DecodedField> Details => Group == Variations.FileGroup ? FileFields.Of(this) : SecurityFields.Of(this);

    internal ObjectValue Fields { get; }

    /// <summary>Which master a security statistic is about; 0 is the one that gets it.</summary>
    internal int? Association { get; init; }

    private Variation? Layout => Variations.Find(Group, Variation);

    /// <summary>Such as "g30v5 [0] 230.5 (Online)".</summary>
    public override string ToString() => $"g{Group}v{Variation} {FragmentText.Describe(this)}";
}
