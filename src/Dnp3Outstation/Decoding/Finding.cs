using Dnp3Outstation.Link;

namespace Dnp3Outstation.Decoding;

/// <summary>What decoding yields: a <see cref="FoundFrame"/>, a <see cref="FoundFragment"/> or a <see cref="FoundFault"/>.</summary>
public abstract class Finding
{
    private protected Finding(Flow flow, Place place)
    {
        Flow = flow;
        Place = place;
    }

    /// <summary>The direction of the conversation that it belongs to.</summary>
    public Flow Flow { get; }

    /// <summary>Where it starts. A fragment has the place of its last frame.</summary>
    public Place Place { get; }

    /// <summary>Lines for people to read, as the tool's <c>decode</c> prints them.</summary>
    public sealed override string ToString() => string.Join(Environment.NewLine, LayerText.Lines(this));
}

/// <summary>A link frame with good CRCs.</summary>
public sealed class FoundFrame : Finding
{
    internal FoundFrame(Flow flow, Place place, byte[] octets, FrameHeader header, byte[] data)
        : base(flow, place)
    {
        Octets = octets;
        Header = header;
        Data = data;
    }

    /// <summary>The whole frame, with its CRCs.</summary>
    public ReadOnlyMemory<byte> Octets { get; }

    /// <summary>The user data without CRCs, from the transport octet on.</summary>
    public ReadOnlyMemory<byte> Data { get; }

    /// <summary>The control octet: DIR, PRM, FCB, FCV and the function.</summary>
    public byte Control => Header.Control;

    /// <summary>The link function.</summary>
    public LinkFunction Function => Header.Function;

    /// <summary>The DIR bit.</summary>
    public bool IsFromMaster => Header.IsFromMaster;

    /// <summary>The sender's link address.</summary>
    public int Source => Header.Source;

    /// <summary>The receiver's link address, or a broadcast address.</summary>
    public int Destination => Header.Destination;

    internal FrameHeader Header { get; }
}

/// <summary>An application fragment. It follows the frame that completed it.</summary>
public sealed class FoundFragment : Finding
{
    internal FoundFragment(FoundFrame lastFrame, DecodedFragment fragment)
        : base(lastFrame.Flow, lastFrame.Place)
    {
        LastFrame = lastFrame;
        Fragment = fragment;
    }

    /// <summary>The frame that completed it, which has the link addresses.</summary>
    public FoundFrame LastFrame { get; }

    /// <summary>Its function and objects. A fault among the objects is in <see cref="DecodedFragment.Fault"/>.</summary>
    public DecodedFragment Fragment { get; }
}

/// <summary>A fault below the application layer.</summary>
public sealed class FoundFault : Finding
{
    internal FoundFault(Flow flow, Place place, FaultKind kind, string message)
        : base(flow, place)
    {
        Kind = kind;
        Message = message;
    }

    /// <summary>What sort of fault it is.</summary>
    public FaultKind Kind { get; }

    /// <summary>The fault in words, such as "bad CRC in block 1: 50 FF, expected FF 50".</summary>
    public string Message { get; }

    /// <summary>A damaged frame's octets, or the first 16 octets of noise. Empty for other faults.</summary>
    public ReadOnlyMemory<byte> Octets { get; internal init; }

    /// <summary>Where each wrong CRC starts in <see cref="Octets"/>.</summary>
    internal IReadOnlyList<int> BadCrcs { get; init; } = [];
}

/// <summary>The sorts of <see cref="FoundFault"/>.</summary>
public enum FaultKind
{
    /// <summary>Octets that do not start like a frame.</summary>
    Noise,

    /// <summary>A frame with a bad CRC or length, or one that is cut short.</summary>
    DamagedFrame,

    /// <summary>The frame just found has control bits or a length that do not fit its function.</summary>
    LinkControl,

    /// <summary>Transport segments are missing or out of sequence, or do not add up to a fragment.</summary>
    Transport,

    /// <summary>Octets of a TCP stream were sent but not captured.</summary>
    NotCaptured,
}
