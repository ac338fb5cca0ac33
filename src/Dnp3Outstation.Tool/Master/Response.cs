using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Tool.Master;

/// <summary>One fragment from the outstation.</summary>
internal sealed record Response(byte[] Octets, DecodedFragment Fragment)
{
    public const Indications Refusals = Indications.FunctionNotSupported | Indications.ObjectUnknown | Indications.ParameterError;

    public ApplicationControl Control => Fragment.Control;

    public Indications Indications => Fragment.Indications.GetValueOrDefault();

    public ReadOnlySpan<byte> Objects => Octets.AsSpan(4);

    /// <summary>Objects that cannot be read count too, as they could be events.</summary>
    public bool MayHoldEvents => Fragment.Fault != ObjectFault.None || Fragment.Headers.Any(header => IsEvent(header.Group));

    /// <summary>Why the request was not carried out in full, or null.</summary>
    public string? Refusal => (Indications & Refusals) switch
    {
        0 => null,
        var bits when bits.HasFlag(Indications.FunctionNotSupported) => "the function is not supported (IIN2.0)",
        var bits when bits.HasFlag(Indications.ObjectUnknown) => "the object is unknown (IIN2.1)",
        _ => "an index does not exist, or a parameter is wrong (IIN2.2)",
    };

    public static bool IsEvent(int group) => PointKind.OfGroup(group)?.EventGroup == group;
}
