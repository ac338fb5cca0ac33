using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Authentication.Wire;

/// <summary>A request that carries its own MAC: g120v3 is its first object, and g120v9 its last.</summary>
/// <param name="Signed">The fragment up to the first octet of the MAC.</param>
/// <param name="Mac">The MAC.</param>
/// <param name="Request">The fragment without those two objects.</param>
internal sealed record AggressiveRequest(byte[] Signed, byte[] Mac, byte[] Request)
{
    private const int HeaderSize = 2, LeadEnd = HeaderSize + 10;

    public static bool IsOne(ReadOnlySpan<byte> fragment) =>
        fragment is [_, _, SecurityObject.Group, (byte)SecurityVariation.AggressiveRequest, ..];

    /// <summary>The g120v3, with the sequence number and the user, or null if it is malformed.</summary>
    public static SecurityObject? ParseLead(ReadOnlySpan<byte> fragment) =>
        fragment.Length >= LeadEnd && SecurityObject.ParseAll(fragment[HeaderSize..LeadEnd]) is [var lead] ? lead : null;

    /// <summary>Finds the MAC by counting from the end, so that nothing between is parsed before it has been checked.</summary>
    public static AggressiveRequest? Parse(ReadOnlySpan<byte> fragment, MacAlgorithm algorithm)
    {
        var size = algorithm.Size();
        var trailer = fragment.Length - size - SecurityObject.SizedHeaderSize;
        return trailer >= LeadEnd && fragment[trailer..^size].SequenceEqual(MacHeader(size)) && ParseLead(fragment) is not null
            ? new(fragment[..^size].ToArray(), fragment[^size..].ToArray(), [.. fragment[..HeaderSize], .. fragment[LeadEnd..trailer]])
            : null;
    }

    /// <summary>What a master signs and sends before the MAC.</summary>
    public static byte[] ToSign(ReadOnlySpan<byte> request, SecurityObject lead, MacAlgorithm algorithm) =>
        [.. request[..HeaderSize], .. lead.Encode(), .. request[HeaderSize..], .. MacHeader(algorithm.Size())];

    private static byte[] MacHeader(int size) =>
        [SecurityObject.Group, (byte)SecurityVariation.Mac, (byte)Qualifier.FreeFormat, 1, (byte)size, 0];
}
