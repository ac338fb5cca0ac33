using Dnp3Outstation.Decoding;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Testing;

/// <summary>A response of the outstation, in one fragment or several.</summary>
public sealed class Response
{
    private const Indications Refusals = Indications.FunctionNotSupported | Indications.ObjectUnknown | Indications.ParameterError;

    internal Response(params IReadOnlyList<DecodedFragment> fragments)
    {
        Fragments = fragments;
        Objects = [.. fragments.SelectMany(fragment => fragment.Objects).Where(item => item.Group != Variations.CommonTimeGroup)];
        Values = [.. Objects.Where(item => !item.IsEvent)];
        Events = [.. Objects.Where(item => item.IsEvent)];

        // These bits are set in one fragment only, so a later one must not hide them.
        Indications = fragments.Aggregate(
            Indications.None, (bits, next) => (bits & (Refusals | Indications.Broadcast)) | next.Indications.GetValueOrDefault());
    }

    /// <summary>The fragments, as they came.</summary>
    public IReadOnlyList<DecodedFragment> Fragments { get; }

    /// <summary>Every object in order, but for common times of occurrence, which have been added to their events' times.</summary>
    public IReadOnlyList<DecodedObject> Objects { get; }

    /// <summary>The objects that are not events.</summary>
    public IReadOnlyList<DecodedObject> Values { get; }

    /// <summary>The events, in the order sent.</summary>
    public IReadOnlyList<DecodedObject> Events { get; }

    /// <summary>The last fragment's IIN, and any error or broadcast bit of those before it.</summary>
    public Indications Indications { get; }

    /// <summary>False if the outstation has more fragments, but is waiting for a confirm of events that the master did not send.</summary>
    public bool IsComplete => Fragments[^1].IsFinal;

    /// <summary>Why the request was not carried out in full, by the IIN. Null if it was.</summary>
    public string? Refusal => (Indications & Refusals) switch
    {
        0 => null,
        var bits when bits.HasFlag(Indications.FunctionNotSupported) => "the function is not supported (IIN2.0)",
        var bits when bits.HasFlag(Indications.ObjectUnknown) => "the object is unknown (IIN2.1)",
        _ => "an index does not exist, or a parameter is wrong (IIN2.2)",
    };

    /// <summary>The static value of a point.</summary>
    /// <exception cref="KeyNotFoundException">The response has none. The message shows what it has.</exception>
    public DecodedObject this[PointType type, int index] => Values.LastOrDefault(item => item.Type == type && item.Index == index)
        ?? throw new KeyNotFoundException($"The response has no value of {type} {index}. It is:{Environment.NewLine}{this}");

    /// <summary>The decoded fragments, for people to read.</summary>
    public override string ToString() => string.Join(Environment.NewLine, Fragments);
}
