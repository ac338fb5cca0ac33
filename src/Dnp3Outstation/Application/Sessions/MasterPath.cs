using Dnp3Outstation.Link;
using Dnp3Outstation.Transport;

namespace Dnp3Outstation.Application;

/// <summary>One way to a master: a connection, with the link and transport state that belong to it.</summary>
internal sealed class MasterPath
{
    private readonly Segmenter _segmenter;

    public MasterPath(LinkLayer link)
    {
        Link = link;
        _segmenter = new(link);
    }

    public LinkLayer Link { get; }

    public Reassembler Reassembler { get; } = new();

    public Connection? Connection => Link.Connection;

    /// <summary>Whether the master has sent a valid frame on the present connection.</summary>
    public bool IsHeard { get; set; }

    /// <summary>Whether a frame is from the station at the end of this path, if perhaps by another port or protocol.</summary>
    public bool LeadsTo(Connection connection, ushort source) =>
        Link.Peer == source && Connection is { } own && (own == connection || own.HasSameHostAs(connection));

    /// <inheritdoc cref="Segmenter.Send"/>
    public TimeSpan Send(ReadOnlySpan<byte> fragment, ushort destination, TimeSpan now) => _segmenter.Send(fragment, destination, now);
}
