using System.Net;
using System.Net.Sockets;

namespace Dnp3Outstation.Channels.Tests;

public sealed class PolledTcpServerTests() : TcpServerTests(new());

public sealed class PortableTcpServerTests() : TcpServerTests(new() { PortableSockets = true });

public abstract class TcpServerTests(TcpServerOptions options)
{
    [Fact]
    public async Task Port_zero_takes_a_free_port_and_the_peer_is_known()
    {
        var channel = new TcpServerChannel("127.0.0.1:0", options);
        await using var bench = await EchoBench.OpenAsync(channel, greet: connection => connection.Send([0xAA]));
        await using var master = await ConnectAsync(channel.LocalEndPoint);

        await master.ExpectAsync("AA");
        await master.ExpectEchoAsync();
        var peer = await bench.PeerAsync();
        peer.Connection.RemoteEndPoint.Should().Be(master.Socket.LocalEndPoint);

        master.Close();
        await peer.ClosedAsync();
        await bench.Log.ExpectAsync("disconnected: closed by the peer");
    }

    [Fact]
    public async Task A_port_in_use_is_named_and_is_free_again_after_closing()
    {
        var first = new TcpServerChannel("localhost:0", options);
        TcpServerChannel second;
        await using (await EchoBench.OpenAsync(first))
        {
            second = new TcpServerChannel(first.LocalEndPoint, options);
            var refusal = await Assert.ThrowsAsync<ChannelException>(() => EchoBench.OpenAsync(second));
            refusal.Message.Should().Be($"Cannot listen on TCP {first.LocalEndPoint}: the port is already in use.");
        }

        for (var round = 0; round < 2; round++)
        {
            var bench = await EchoBench.OpenAsync(second);
            await using var master = await ConnectAsync(second.LocalEndPoint);
            await master.ExpectEchoAsync();
            await bench.DisposeAsync();
            await master.ExpectClosedAsync();
        }
    }

    [Fact]
    public async Task A_client_outside_the_allow_list_is_refused_and_displaces_nobody()
    {
        var channel = new TcpServerChannel("127.0.0.1:0", options with { Allow = new("127.0.0.0/30"), MaxConnections = 1 });
        await using var bench = await EchoBench.OpenAsync(channel);
        await using var silentMaster = await ConnectAsync(channel.LocalEndPoint, from: "127.0.0.3");
        await bench.PeerAsync();

        await using var stranger = await ConnectAsync(channel.LocalEndPoint, from: "127.0.0.4");

        await stranger.ExpectClosedAsync();
        await bench.Log.ExpectAsync($"refused {stranger.Socket.LocalEndPoint}: it is not on the allow-list");
        await silentMaster.ExpectEchoAsync();
        bench.Peers.Should().HaveCount(1);
    }

    [Fact]
    public async Task At_the_limit_the_oldest_connection_without_a_master_gives_way()
    {
        var channel = new TcpServerChannel("127.0.0.1:0", options with { MaxConnections = 3 });
        await using var bench = await EchoBench.OpenAsync(channel);
        await using var master = await ConnectAsync(channel.LocalEndPoint);
        await master.ExpectEchoAsync();
        await using var older = await ConnectAsync(channel.LocalEndPoint);
        await using var younger = await ConnectAsync(channel.LocalEndPoint);

        await using var newcomer = await ConnectAsync(channel.LocalEndPoint);

        await older.ExpectClosedAsync();
        await Task.WhenAll(master.ExpectEchoAsync(), younger.ExpectEchoAsync(), newcomer.ExpectEchoAsync());
        await using var oneTooMany = await ConnectAsync(channel.LocalEndPoint);
        await oneTooMany.ExpectClosedAsync();
        await bench.Log.ExpectAsync("all 3 connections are in use by masters");
    }

    [Fact]
    public async Task A_host_that_opens_many_silent_connections_displaces_only_its_own()
    {
        var channel = new TcpServerChannel("127.0.0.1:0", options with { MaxConnections = 3 });
        await using var bench = await EchoBench.OpenAsync(channel);
        await using var slowMaster = await ConnectAsync(channel.LocalEndPoint);
        var silent = new List<NetworkStream>();
        for (var count = 0; count < 10; count++)
        {
            silent.Add(await ConnectAsync(channel.LocalEndPoint, from: "127.0.0.9"));
        }

        await bench.Log.ExpectAsync("a new connection needed its place", times: 8);
        await slowMaster.ExpectEchoAsync();
        silent.ForEach(stream => stream.Dispose());
    }

    [Fact]
    public async Task Output_for_a_slow_reader_arrives_whole_and_in_order()
    {
        var channel = new TcpServerChannel("127.0.0.1:0", options with { MaxQueuedOctets = 4_000_000 });
        await using var bench = await EchoBench.OpenAsync(channel);
        await using var master = await ConnectAsync(channel.LocalEndPoint);
        var peer = await bench.PeerAsync();
        var octets = new byte[3_000_000];
        new Random(1).NextBytes(octets);

        var reading = master.TakeAsync(octets.Length);
        foreach (var chunk in octets.Chunk(2399))
        {
            peer.Connection.Send(chunk);
        }

        (await reading).AsSpan().SequenceEqual(octets).Should().BeTrue();
        await master.ExpectEchoAsync();
    }

    [Fact]
    public async Task A_peer_that_does_not_read_is_closed_when_its_queue_is_full()
    {
        var channel = new TcpServerChannel("127.0.0.1:0", options with { MaxQueuedOctets = 8192 });
        await using var bench = await EchoBench.OpenAsync(channel);
        await using var deaf = await ConnectAsync(channel.LocalEndPoint);
        var peer = await bench.PeerAsync();

        for (var count = 0; count < 2000; count++)
        {
            peer.Connection.Send(new byte[2048]);
        }

        await bench.Log.ExpectAsync("the peer does not read, and more than 8192 octets are waiting");
        peer.TimesClosed.Should().Be(1);
    }

    [Fact]
    public async Task Handing_over_sends_what_is_queued_stops_listening_and_leaves_the_stream_open()
    {
        var channel = new TcpServerChannel("127.0.0.1:0", options with { MaxQueuedOctets = 2_000_000 });
        var bench = await EchoBench.OpenAsync(channel);
        await using var master = await ConnectAsync(channel.LocalEndPoint);
        await master.ExpectEchoAsync();
        await using var other = await ConnectAsync(channel.LocalEndPoint);
        await other.ExpectEchoAsync();
        var connection = (await bench.PeerAsync()).Connection;

        connection.Send(new byte[1_000_000]);
        var handingOver = connection.HandOverAsync(Cancel).AsTask();
        await master.SendAsync("01 03 00 00");
        (await master.TakeAsync(1_000_000)).AsSpan().ContainsAnyExcept((byte)0).Should().BeFalse();
        await using var stream = await handingOver.Limited();

        await other.ExpectClosedAsync();
        await Assert.ThrowsAsync<SocketException>(() => ConnectAsync(channel.LocalEndPoint));
        await bench.DisposeAsync();
        await stream.ExpectAsync("01 03 00 00");
        await stream.SendAsync("01 83 02");
        await master.ExpectAsync("01 83 02");
        await Assert.ThrowsAsync<IOException>(() => connection.HandOverAsync(Cancel).AsTask());
        stream.Close();
        await master.ExpectClosedAsync();
    }

    [Fact]
    public async Task The_IPv6_wildcard_serves_both_families_unless_told_not_to()
    {
        Assert.SkipUnless(Socket.OSSupportsIPv6, "there is no IPv6");
        var loopbackOnly = options with { Allow = new("127.0.0.1", "::1") };
        var dual = new TcpServerChannel("[::]:0", loopbackOnly);
        using var reservedForIPv4 = new DialledMaster();
        var single = new TcpServerChannel($"[::]:{reservedForIPv4.Port}", loopbackOnly with { IPv6Only = true });
        await using var bench = await EchoBench.OpenAsync(dual);
        await using var singleBench = await EchoBench.OpenAsync(single);

        await using var four = await ConnectAsync(new(IPAddress.Loopback, dual.LocalEndPoint.Port));
        await four.ExpectEchoAsync();
        await using var six = await ConnectAsync(new(IPAddress.IPv6Loopback, dual.LocalEndPoint.Port));
        await six.ExpectEchoAsync();

        bench.Peers.Select(peer => peer.Connection.RemoteEndPoint!.Address).Should().Equal(IPAddress.Loopback, IPAddress.IPv6Loopback);
        await Assert.ThrowsAsync<SocketException>(() => ConnectAsync(new(IPAddress.Loopback, reservedForIPv4.Port)));
    }
}
