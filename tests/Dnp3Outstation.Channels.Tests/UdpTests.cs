using System.Net.Sockets;

namespace Dnp3Outstation.Channels.Tests;

public sealed class PolledUdpTests() : UdpTests(new());

public sealed class PortableUdpTests() : UdpTests(new() { PortableSockets = true });

public abstract class UdpTests(UdpOptions options)
{
    [Fact]
    public async Task Each_sender_of_either_family_has_a_connection_and_each_datagram_ends_a_burst()
    {
        Assert.SkipUnless(Socket.OSSupportsIPv6, "there is no IPv6");
        var channel = new UdpChannel("*:0", options with { Allow = new("127.0.0.1", "::1") });
        await using var bench = await EchoBench.OpenAsync(channel);
        using UdpPeer four = new(), six = new("::1");

        four.Send(channel, "01");
        await four.ExpectAsync("01");
        six.Send(channel, "02");
        await six.ExpectAsync("02");
        four.Send(channel, "");
        four.Send(channel, "03");
        await four.ExpectAsync("03");

        bench.Peers.Select(peer => peer.Connection.RemoteEndPoint).Should().Equal(four.EndPoint, six.EndPoint);
        var first = await bench.PeerAsync();
        await UntilAsync(() => first.Bursts == 3);
        await Assert.ThrowsAsync<NotSupportedException>(() => first.Connection.HandOverAsync(Cancel).AsTask());
    }

    [Fact]
    public async Task A_new_allow_list_shuts_out_a_known_sender_and_lets_in_a_stranger()
    {
        var channel = new UdpChannel("127.0.0.1:0", options with { Allow = new("127.0.0.1") });
        await using var bench = await EchoBench.OpenAsync(channel);
        using UdpPeer known = new(), stranger = new("127.0.0.2");
        known.Send(channel, "01");
        await known.ExpectAsync("01");

        channel.ChangeAllowList(new("127.0.0.2"));

        known.Send(channel, "02");
        await bench.Log.ExpectAsync($"refused {known.EndPoint}: it is not on the allow-list");
        await (await bench.PeerAsync(0)).ClosedAsync();
        stranger.Send(channel, "03");
        await stranger.ExpectAsync("03");
    }

    [Fact]
    public void A_new_allow_list_cannot_exclude_the_only_peer()
    {
        var channel = new UdpChannel("127.0.0.1:0", options with { RemoteEndPoint = new(System.Net.IPAddress.Loopback, 9) });
        channel.Invoking(same => same.ChangeAllowList(new("127.0.0.2"))).Should().Throw<ArgumentException>().WithMessage("*allow-list*");
        channel.Options.Allow.Should().BeNull();
    }

    [Fact]
    public async Task Peers_are_bounded_and_a_closed_one_can_return()
    {
        var channel = new UdpChannel("127.0.0.1:0", options with { MaxPeers = 1, Allow = new("127.0.0.1") });
        await using var bench = await EchoBench.OpenAsync(channel);
        using UdpPeer silent = new(), master = new(), late = new(), stranger = new("127.0.0.2");

        silent.Send(channel, "");
        await bench.PeerAsync();
        master.Send(channel, "01");
        await master.ExpectAsync("01");
        late.Send(channel, "02");
        stranger.Send(channel, "03");

        await (await bench.PeerAsync(0)).ClosedAsync();
        await bench.Log.ExpectAsync($"refused {late.EndPoint}: all 1 connections are in use");
        await bench.Log.ExpectAsync($"refused {stranger.EndPoint}: it is not on the allow-list");
        (await bench.PeerAsync(1)).Connection.Close("the test says so");
        master.Send(channel, "04");
        await master.ExpectAsync("04");
        bench.Peers.Should().HaveCount(3);
    }

    [Fact]
    public async Task A_fixed_peer_can_be_spoken_to_first_and_gets_the_answers_whichever_port_asked()
    {
        using UdpPeer master = new(), sendingPort = new(), stranger = new("127.0.0.2");
        var channel = new UdpChannel("127.0.0.1:0", options with { RemoteEndPoint = master.EndPoint });
        await using var bench = await EchoBench.OpenAsync(channel, greet: connection => connection.Send([0xAA]));
        await master.ExpectAsync("AA");

        stranger.Send(channel, "01");
        sendingPort.Send(channel, "02");
        master.Send(channel, "03");

        await master.ExpectAsync("02");
        await master.ExpectAsync("03");
        await bench.Log.ExpectAsync("the channel's only peer is 127.0.0.1");
        bench.Peers.Should().HaveCount(1);
    }

    [Theory]
    [InlineData(292, new[] { 292, 292, 43 })]
    [InlineData(600, new[] { 594, 33 })]
    [InlineData(627, new[] { 627 })]
    public async Task Datagrams_are_cut_between_frames(int largest, int[] expectedSizes)
    {
        using var master = new UdpPeer();
        var channel = new UdpChannel("127.0.0.1:0", options with { RemoteEndPoint = master.EndPoint, MaxDatagramOctets = largest });
        await using var bench = await EchoBench.OpenAsync(channel);
        byte[] full = [0x05, 0x64, 255, .. new byte[289]];

        // Two full frames, a bare header, and a frame with 19 octets in two blocks.
        (await bench.PeerAsync()).Connection.Send([.. full, .. full, 0x05, 0x64, 5, .. new byte[7], 0x05, 0x64, 24, .. new byte[30]]);

        foreach (var size in expectedSizes)
        {
            (await master.ReceiveAsync()).Should().HaveCount(size).And.StartWith([0x05, 0x64]);
        }
    }

    [Fact]
    public async Task A_port_in_use_is_named()
    {
        var first = new UdpChannel("127.0.0.1:0", options);
        await using var bench = await EchoBench.OpenAsync(first);

        var refusal = await Assert.ThrowsAsync<ChannelException>(() => EchoBench.OpenAsync(new UdpChannel(first.LocalEndPoint, options)));

        refusal.Message.Should().Be($"Cannot listen on UDP {first.LocalEndPoint}: the port is already in use.");
    }
}
