using System.Net;
using System.Net.Sockets;
using Dnp3Outstation.Link;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Channels.Tests.Wire;

public sealed class NetworkWireTests
{
    private const string AnyPort = "127.0.0.1:0";

    [Theory]
    [InlineData(AnyPort)]
    [InlineData("[::1]:0")]
    public async Task A_master_polls_over_tcp_again_after_a_restart(string address)
    {
        Assert.SkipUnless(address == AnyPort || Socket.OSSupportsIPv6, "there is no IPv6");
        await using var feeder = await Feeder.StartAsync(builder => builder.ListenTcp(address));
        await using var first = await ConnectAsync(feeder.Listening);
        await new WireMaster(first).PollAsync();

        await feeder.Outstation.StopAsync(Cancel);
        await first.ExpectClosedAsync();
        await feeder.Outstation.StartAsync(Cancel);

        await using var second = await ConnectAsync(feeder.Listening);
        await new WireMaster(second).PollAsync();
    }

    [Fact]
    public async Task Two_masters_each_receive_every_event()
    {
        await using var feeder = await Feeder.StartAsync(builder => builder.ListenTcp(AnyPort).AddMaster(1).AddMaster(2));
        await using NetworkStream one = await ConnectAsync(feeder.Listening), two = await ConnectAsync(feeder.Listening);
        var expected = Enumerable.Range(100, 500).ToList();

        // Updates race with both masters' polls, but never run further ahead than the queue holds.
        var collecting = Task.WhenAll(CollectAsync(new(one, address: 1)), CollectAsync(new(two, address: 2)));
        foreach (var value in expected)
        {
            await UntilAsync(() => collecting.IsCompleted || feeder.Outstation.GetStatus().Masters.All(master => master.QueuedEvents < 30));
            feeder.Outstation.Update(feeder.Volts, value);
        }

        (await collecting.Limited()).Should().AllSatisfy(values => values.Should().Equal(expected));

        async Task<List<int>> CollectAsync(WireMaster master)
        {
            var values = new List<int>();
            for (var sequence = 0; values.Count < expected.Count; sequence = (sequence + 1) % 16)
            {
                var response = await master.AskAsync($"C{sequence:X} 01 3C02 06");
                if (response.Length > 4)
                {
                    // g32v2 with one-octet indices: index, flags and value.
                    response.ShouldStartWith($"E{sequence:X} 81 ???? 2002 17");
                    values.AddRange(response[8..].Chunk(4).Select(item => item[2] | (item[3] << 8)));
                    await master.SendAsync($"C{sequence:X} 00");
                }
            }

            return values;
        }
    }

    [Fact]
    public async Task Masters_with_one_link_address_are_told_apart_by_their_ip_addresses()
    {
        await using var feeder = await Feeder.StartAsync(builder => builder.ListenTcp(AnyPort)
            .AddMaster(1, master => master with { RemoteAddress = IPAddress.Parse("127.0.0.2") })
            .AddMaster(1, master => master with { RemoteAddress = IPAddress.Parse("127.0.0.3") }));
        feeder.Outstation.Update(feeder.Volts, 0x33);
        await using var main = await ConnectAsync(feeder.Listening, from: "127.0.0.2");
        await using var standby = await ConnectAsync(feeder.Listening, from: "127.0.0.3");
        WireMaster[] masters = [new(main), new(standby)];

        foreach (var master in masters)
        {
            (await master.AskAsync("C0 01 3C02 06")).ShouldBe("E0 81 ???? 2002 17 01 00 01 3300");
            await master.SendAsync("C0 00");
            await master.PollAsync(0x33);
        }

        await masters[0].PollAsync(0x33);
    }

    [Fact]
    public async Task Outstations_share_a_port_which_stays_open_until_the_last_stops()
    {
        var channel = new TcpServerChannel(AnyPort);
        await using var first = await Feeder.StartAsync(builder => builder.AddChannel(channel), address: 11);
        await using var second = await Feeder.StartAsync(builder => builder.AddChannel(channel), address: 12);
        await using var stream = await ConnectAsync(channel.LocalEndPoint);
        var master = new WireMaster(stream) { Outstation = 11 };
        await master.PollAsync();

        await first.Outstation.StopAsync(Cancel);
        await master.SendAsync(Feeder.Poll);
        master.Outstation = 12;
        await master.PollAsync();

        await second.Outstation.StopAsync(Cancel);
        await stream.ExpectClosedAsync();
    }

    [Fact]
    public async Task Only_a_good_frame_from_an_allowed_address_replaces_the_masters_connection()
    {
        var options = new TcpServerOptions { Allow = new("127.0.0.1"), MaxConnections = 2 };
        await using var feeder = await Feeder.StartAsync(builder => builder.ListenTcp(AnyPort, options));
        await using var old = await ConnectAsync(feeder.Listening);
        var master = new WireMaster(old);
        await master.PollAsync();

        await using var refused = await ConnectAsync(feeder.Listening, from: "127.0.0.2");
        await refused.ExpectClosedAsync();
        await using var silent = await ConnectAsync(feeder.Listening);
        await using var wrongAddress = await ConnectAsync(feeder.Listening);
        await new WireMaster(wrongAddress, address: 77).SendAsync(Feeder.Poll);
        await silent.ExpectClosedAsync();
        await master.PollAsync();

        await using var fresh = await ConnectAsync(feeder.Listening);
        await wrongAddress.ExpectClosedAsync();
        await master.PollAsync();
        await new WireMaster(fresh).PollAsync();
        await old.ExpectClosedAsync();
    }

    [Fact]
    public async Task An_outstation_dials_out_and_listens_at_once_and_dials_again_when_replaced()
    {
        using var centre = new DialledMaster().Listen();
        await using var feeder = await Feeder.StartAsync(builder => builder.DialTcp(centre.Address).ListenTcp(AnyPort)
            .ConfigureMasters(master => master with { Unsolicited = new() { Enabled = true } }));
        await using var dialled = await centre.AcceptAsync();
        var master = new WireMaster(dialled);

        // The outstation speaks first, with its empty unsolicited response.
        (await master.NextAsync()).ShouldBe("F0 82 9000");
        await master.SendAsync("D0 00");
        await master.PollAsync();

        await using var incoming = await ConnectAsync(feeder.Listening);
        var returning = new WireMaster(incoming);
        await returning.PollAsync();
        await dialled.ExpectClosedAsync();
        await feeder.Log.ExpectAsync("trying again in 1 s");
        feeder.Time.Pass(1000);
        await using var redialled = await centre.AcceptAsync();
        await returning.PollAsync();
        await new WireMaster(redialled).PollAsync();
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_master_that_does_not_read_is_dropped_and_costs_no_event_and_no_other_master(bool portable)
    {
        await using var feeder = await Feeder.StartAsync(builder =>
        {
            builder.ListenTcp(AnyPort, new() { PortableSockets = portable }).AddMaster(1).AddMaster(2);
            Enumerable.Range(1, 350).ToList().ForEach(index => builder.Points.AddAnalogInput(index));
        });
        feeder.Outstation.Update(feeder.Volts, 0x33);
        await using NetworkStream deaf = await ConnectAsync(feeder.Listening), attentive = await ConnectAsync(feeder.Listening);
        var asker = new WireMaster(deaf);

        await Record.ExceptionAsync(async () =>
        {
            for (var count = 0; count < 5000; count++)
            {
                await asker.SendAsync("C0 01 3C02 06 3C01 06");
            }
        });

        await feeder.Log.ExpectAsync("the peer does not read");
        await new WireMaster(attentive, address: 2).PollAsync(0x33);
        await using var again = await ConnectAsync(feeder.Listening);
        (await new WireMaster(again).AskAsync("C0 01 3C02 06")).ShouldBe("E0 81 ???? 2002 17 01 00 01 3300");
    }

    [Fact]
    public async Task An_unanswered_link_keep_alive_closes_the_socket()
    {
        var link = new LinkOptions { KeepAlive = TimeSpan.FromSeconds(30), Retries = 0 };
        await using var feeder = await Feeder.StartAsync(builder =>
            builder.ListenTcp(AnyPort).ConfigureMasters(master => master with { Link = link }));
        await using var stream = await ConnectAsync(feeder.Listening);
        var master = new WireMaster(stream);
        await master.PollAsync();

        // Asking for the status waits until the outstation has finished with the poll, and so has set its timer.
        feeder.Outstation.GetStatus().Masters[0].Connection.Should().NotBeNull();
        feeder.Time.Pass(30_000);
        (await master.NextFrameAsync()).Control.Should().Be(0x49, "that is a request for the link status");
        feeder.Time.Pass(1000);

        await stream.ExpectClosedAsync();
    }

    [Theory]
    [InlineData("127.0.0.1", AnyPort)]
    [InlineData("::1", "[::1]:0")]
    public async Task Udp_drops_a_cut_frame_with_its_datagram_and_follows_a_master_to_a_new_port(string host, string address)
    {
        Assert.SkipUnless(address == AnyPort || Socket.OSSupportsIPv6, "there is no IPv6");
        await using var feeder = await Feeder.StartAsync(builder => builder.ListenUdp(address));
        var channel = (UdpChannel)feeder.Outstation.Channels[0];
        var frames = new WireMaster(Stream.Null);
        using UdpPeer before = new(host), after = new(host);
        var cut = frames.Frame("C7 01 3C01 06");

        foreach (var peer in new[] { before, after, before })
        {
            peer.Send(channel, cut[..12]);
            peer.Send(channel, cut[12..]);
            peer.Send(channel, frames.Frame(Feeder.Poll));

            WireFrame.Take([.. await peer.ReceiveAsync()])!.Data[1..].ShouldBe("C1 81 9000 1E02 00 00 00 01 0A00");
        }
    }

    [Fact]
    public async Task A_fixed_udp_peer_gets_the_first_unsolicited_response_unasked()
    {
        using var master = new UdpPeer();

        await using var feeder = await Feeder.StartAsync(builder => builder.ListenUdp(AnyPort, new() { RemoteEndPoint = master.EndPoint })
            .ConfigureMasters(options => options with { Unsolicited = new() { Enabled = true } }));

        WireFrame.Take([.. await master.ReceiveAsync()])!.Data[1..].ShouldBe("F0 82 9000");
    }

    [Fact]
    public async Task A_control_can_hand_the_socket_to_another_protocol_until_the_next_start()
    {
        var asking = new TaskCompletionSource<Connection>(TaskCreationOptions.RunContinuationsAsynchronously);
        await using var feeder = await Feeder.StartAsync(builder =>
            builder.ListenTcp(AnyPort).OnControl(builder.Points.AddBinaryOutput(0), (command, _) =>
            {
                asking.SetResult(command.Request.Source.Connection);
                return new(CommandStatus.Success);
            }));
        await using var far = await ConnectAsync(feeder.Listening);
        const string LatchOn = "0C01 17 01 00 03 01 00000000 00000000 00";
        (await new WireMaster(far).AskAsync($"C0 05 {LatchOn}")).ShouldBe($"C0 81 9000 {LatchOn}");

        await using var near = await (await asking.Task).HandOverAsync(Cancel);
        await feeder.Outstation.StopAsync(Cancel);
        await feeder.Outstation.StartAsync(Cancel);

        await far.SendAsync("01 03 0000 0001 840A");
        await near.ExpectAsync("01 03 0000 0001 840A");
        await using var fresh = await ConnectAsync(feeder.Listening);
        await new WireMaster(fresh).PollAsync();
    }
}
