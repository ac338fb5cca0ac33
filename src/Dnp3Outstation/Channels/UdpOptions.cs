using System.Net;
using Dnp3Outstation.Link;

namespace Dnp3Outstation.Channels;

/// <summary>The settings of a <see cref="UdpChannel"/>.</summary>
public sealed record UdpOptions
{
    /// <summary>The channel's name. By default it is made from the address.</summary>
    public string? Name { get; init; }

    /// <summary>Whose datagrams are read. Null, the default, allows everyone.</summary>
    public AllowList? Allow { get; init; }

    /// <summary>
    /// The only peer. Everything is sent to this end point, unsolicited responses even before it has spoken, and only datagrams from its
    /// address, on any port, are read. By default each sender is answered where it sent from.
    /// </summary>
    public IPEndPoint? RemoteEndPoint { get; init; }

    /// <summary>The most senders that are remembered, 16 by default. At the limit one without a master gives way to a newcomer.</summary>
    public int MaxPeers { get; init; } = 16;

    /// <summary>The largest datagram that is sent. Frames are never split. The default, 292, is one full frame.</summary>
    public int MaxDatagramOctets { get; init; } = Frame.MaxSize;

    /// <summary>Keeps IPv4 masters off a channel that listens on <c>[::]</c>, which otherwise serves both families.</summary>
    public bool IPv6Only { get; init; }

    /// <summary>Lets tests on Linux take the path of the other systems.</summary>
    internal bool PortableSockets { get; init; }

    internal void Validate(IPEndPoint local)
    {
        Setting.InRange(MaxPeers, 1, 10_000, nameof(MaxPeers));
        Setting.InRange(MaxDatagramOctets, Frame.MaxSize, 65_507, nameof(MaxDatagramOctets));
        if (RemoteEndPoint is not { } remote)
        {
            return;
        }

        Setting.InRange(remote.Port, 1, IPEndPoint.MaxPort, "The port of RemoteEndPoint");
        var isDual = local.Address.Equals(IPAddress.IPv6Any) && !IPv6Only;
        if (!isDual && NetworkAddress.Plain(remote.Address).AddressFamily != local.AddressFamily)
        {
            throw Setting.Refuse(nameof(RemoteEndPoint), remote, $"of the same IP version as {local}");
        }

        if (Allow?.Contains(remote.Address) == false)
        {
            throw Setting.Refuse(nameof(RemoteEndPoint), remote, $"on the allow-list, {Allow}");
        }
    }
}
