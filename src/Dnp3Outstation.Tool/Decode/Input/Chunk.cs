using System.Net;

namespace Dnp3Outstation.Tool.Decode.Input;

/// <summary>One direction of one conversation. Its octets are framed apart from all others.</summary>
internal sealed record Flow(string Kind, IPEndPoint? From = null, IPEndPoint? To = null);

/// <summary>Where octets were found: a line of text, a packet of a capture or an offset in a file.</summary>
internal readonly record struct Place(string Unit, long Number, DateTimeOffset? Time = null)
{
    public const string Line = "line";
    public const string Packet = "packet";
    public const string Offset = "offset";

    /// <summary>The place of an octet further on in the same chunk.</summary>
    public Place After(int octets) => Unit == Offset ? this with { Number = Number + octets } : this;

    public override string ToString() => $"{Unit} {Number}";
}

/// <summary>The next octets of a flow.</summary>
internal sealed record Chunk(Flow Flow, Place Place, byte[] Octets)
{
    /// <summary>How many octets before these were sent but not captured.</summary>
    public long Missing { get; init; }

    /// <summary>True for the start of a new connection between the same addresses.</summary>
    public bool Restarts { get; init; }
}
