using System.Net;

namespace Dnp3Outstation.Decoding;

/// <summary>One direction of one conversation. Each flow is decoded separately.</summary>
public sealed record Flow
{
    internal Flow(string kind, IPEndPoint? from = null, IPEndPoint? to = null)
    {
        Kind = kind;
        From = from;
        To = to;
    }

    /// <summary>"tcp" or "udp" in a capture; "&gt;", "&lt;" or "unmarked" in text; otherwise "raw".</summary>
    public string Kind { get; }

    /// <summary>The sender's network address, in a capture.</summary>
    public IPEndPoint? From { get; internal init; }

    /// <summary>The receiver's network address, in a capture.</summary>
    public IPEndPoint? To { get; internal init; }

    internal static Flow Raw { get; } = new("raw");
}

/// <summary>Where octets were found: a line of text, a packet of a capture or an offset in a stream.</summary>
public readonly record struct Place
{
    internal const string Line = "line";
    internal const string Packet = "packet";
    internal const string Offset = "offset";

    internal Place(string unit, long number, DateTimeOffset? time = null)
    {
        Unit = unit;
        Number = number;
        Time = time;
    }

    /// <summary>"line", "packet" or "offset".</summary>
    public string Unit { get; }

    /// <summary>Lines and packets count from 1, and offsets from 0.</summary>
    public long Number { get; }

    /// <summary>When the octets passed, if that is known.</summary>
    public DateTimeOffset? Time { get; }

    /// <summary>Such as "packet 12".</summary>
    public override string ToString() => $"{Unit} {Number}";

    /// <summary>The place of an octet further on in the same chunk.</summary>
    internal Place After(int octets) => Unit == Offset ? new(Unit, Number + octets, Time) : this;
}
