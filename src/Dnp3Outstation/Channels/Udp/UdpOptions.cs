using System.Net;
using System.Net.Sockets;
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
    /// The only peer. Everything is sent to this end point, including unsolicited responses before the master's first request. Only
    /// datagrams from its IP address, on any port, are read. By default each response goes to the request's sender.
    /// </summary>
    public IPEndPoint? RemoteEndPoint { get; init; }

    /// <summary>
    /// Whether the port of <see cref="RemoteEndPoint"/> is used only until a master sends. After that, everything goes to its latest source
    /// port.
    /// </summary>
    public bool FollowPort { get; init; }

    /// <summary>
    /// A multicast group whose datagrams are read too, for masters that send their broadcasts to one. The channel must listen on every
    /// interface, or on the group's own address.
    /// </summary>
    public IPAddress? MulticastGroup { get; init; }

    /// <summary>
    /// This machine's address on the network where an IPv4 group is joined. By default the system chooses. An IPv6 group names its
    /// interface as a scope, as in <c>ff02::114%eth0</c>.
    /// </summary>
    public IPAddress? MulticastInterface { get; init; }

    /// <summary>
    /// The maximum number of senders that are tracked, 16 by default. At the limit, a new sender replaces one that is not an active master.
    /// </summary>
    public int MaxPeers { get; init; } = 16;

    /// <summary>The largest datagram that is sent. Frames are never split. The default, 292, is one full frame.</summary>
    public int MaxDatagramOctets { get; init; } = Frame.MaxSize;

    /// <summary>Accepts only IPv6 on a channel that listens on <c>[::]</c>, which otherwise serves IPv4 too.</summary>
    public bool IPv6Only { get; init; }

    /// <summary>Lets tests on Linux take the path of the other systems.</summary>
    internal bool PortableSockets { get; init; }

    internal void Validate(IPEndPoint local)
    {
        Setting.InRange(nameof(MaxPeers), MaxPeers, 1, 10_000);
        Setting.InRange(nameof(MaxDatagramOctets), MaxDatagramOctets, Frame.MaxSize, 65_507);
        Setting.Require(!FollowPort || RemoteEndPoint is not null, nameof(RemoteEndPoint), RemoteEndPoint, "given where FollowPort is on");
        ValidateMulticast(local);
        if (RemoteEndPoint is not { } remote)
        {
            return;
        }

        Setting.InRange("The port of RemoteEndPoint", remote.Port, 1, IPEndPoint.MaxPort);
        if (!CanReach(local, remote.Address))
        {
            throw Setting.Refused(nameof(RemoteEndPoint), remote, $"of the same IP version as {local}");
        }

        if (Allow?.Contains(remote.Address) == false)
        {
            throw Setting.Refused(nameof(RemoteEndPoint), remote, $"on the allow-list, {Allow}");
        }
    }

    private bool CanReach(IPEndPoint local, IPAddress other) =>
        (local.Address.Equals(IPAddress.IPv6Any) && !IPv6Only) || NetworkAddress.Plain(other).AddressFamily == local.AddressFamily;

    private void ValidateMulticast(IPEndPoint local)
    {
        var isIPv4 = MulticastGroup?.AddressFamily == AddressFamily.InterNetwork;
        Setting.Require(
            MulticastInterface is null || (isIPv4 && MulticastInterface.AddressFamily == AddressFamily.InterNetwork),
            nameof(MulticastInterface),
            MulticastInterface,
            "an IPv4 address, beside an IPv4 MulticastGroup");
        if (MulticastGroup is not { } group)
        {
            return;
        }

        var isGroup = isIPv4 ? group.GetAddressBytes()[0] is >= 224 and <= 239 : group.IsIPv6Multicast;
        Setting.Require(isGroup, nameof(MulticastGroup), group, "a multicast address, such as 239.192.0.1");
        Setting.Require(CanReach(local, group), nameof(MulticastGroup), group, $"of the same IP version as {local}");

        // A socket that is bound to one of the machine's addresses gets only what is sent to that address.
        var hearsGroup = local.Address.Equals(IPAddress.Any) || local.Address.Equals(IPAddress.IPv6Any) || local.Address.Equals(group);
        Setting.Require(hearsGroup, "The address of a channel with a MulticastGroup", local, "every interface, or the group's own");
    }
}
