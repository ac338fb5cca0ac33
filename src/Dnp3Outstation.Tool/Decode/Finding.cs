using Dnp3Outstation.Link;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Tool.Decode.Input;

namespace Dnp3Outstation.Tool.Decode;

/// <summary>Something that the decoder found, and where it starts.</summary>
internal abstract record Finding(Flow Flow, Place Place);

/// <summary>A link frame with good CRCs. <paramref name="Data"/> is its user data, from the transport octet on.</summary>
internal sealed record FoundFrame(Flow Flow, Place Place, byte[] Octets, FrameHeader Header, byte[] Data) : Finding(Flow, Place);

/// <summary>An application fragment, found at the frame that completed it.</summary>
internal sealed record FoundFragment(FoundFrame Last, DecodedFragment Fragment) : Finding(Last.Flow, Last.Place);

internal sealed record Fault(Flow Flow, Place Place, string Text) : Finding(Flow, Place)
{
    /// <summary>The octets at fault, unless they are those of the frame just found.</summary>
    public byte[] Octets { get; init; } = [];

    /// <summary>Where each wrong CRC starts in <see cref="Octets"/>.</summary>
    public IReadOnlyList<int> BadCrcs { get; init; } = [];

    /// <summary>True for octets that do not even start like a frame.</summary>
    public bool IsNoise { get; init; }
}
