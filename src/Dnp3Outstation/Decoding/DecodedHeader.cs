using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Decoding;

/// <summary>An object header, and the objects or indices that follow it.</summary>
public sealed class DecodedHeader
{
    internal DecodedHeader(int group, int variation, Qualifier qualifier)
    {
        Group = group;
        Variation = variation;
        Qualifier = qualifier;
    }

    /// <summary>The object group.</summary>
    public int Group { get; }

    /// <summary>The variation. In a request, 0 is any.</summary>
    public int Variation { get; }

    /// <summary>The qualifier, which may be one that has no name.</summary>
    public Qualifier Qualifier { get; }

    /// <summary>The first index, if the qualifier gives a range.</summary>
    public int? Start { get; internal init; }

    /// <summary>How many objects the header is about. Null for "all", and for a header that could not be read.</summary>
    public int? Count { get; internal init; }

    /// <summary>The objects. In a request that only lists indices, they have nothing but an index.</summary>
    public IReadOnlyList<DecodedObject> Objects { get; internal init; } = [];

    /// <summary>Such as "Counter, 16-bit, with flags".</summary>
    public string Name => Group == Variations.AttributeGroup && (Start > 0 || Objects.Any(item => item.Index > 0))
        ? ObjectNames.OfGroup(Group)! // A vendor's own set gives the variations its own meanings.
        : ObjectNames.Of(Group, Variation);

    /// <summary>Such as "g60v1 Class 0 data; qualifier 06, all".</summary>
    public override string ToString()
    {
        var range = Qualifier == Qualifier.All ? ", all"
            : Start is { } start ? $", {start} to {start + Count - 1}"
            : Count is { } count ? $", count {count}"
            : "";
        return $"g{Group}v{Variation} {Name}; qualifier {(int)Qualifier:X2}{range}";
    }
}
