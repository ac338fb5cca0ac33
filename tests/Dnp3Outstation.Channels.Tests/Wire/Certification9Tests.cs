using System.Net;
using System.Net.Sockets;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;

namespace Dnp3Outstation.Channels.Tests.Wire;

public sealed class Level2Certification9Tests() : Certification9Tests(SubsetLevel.Level2);

public sealed class Level3Certification9Tests() : Certification9Tests(SubsetLevel.Level3);

/// <summary>
/// Section 9.5 of the certification procedure, on loopback and on free ports. Where our source describes several steps only together,
/// they are tested together.
/// </summary>
public abstract class Certification9Tests(SubsetLevel level)
{
    private const string AnyPort = "127.0.0.1:0";
    private const string Polled = "C1 81 ???? 1E02 00 00 00 01 ????";
    private const string ClearRestart = "C0 02 5001 00 07 07 00", EnableClass1 = "C2 14 3C02 06";
    private const int Everyone = 0xFFFF;

    public static TheoryData<string, string, string> AllowLists { get; } = new()
    {
        { "127.0.0.2", "127.0.0.2", "127.0.0.3" },
        { "127.0.1.0/24", "127.0.1.77", "127.0.2.77" },
    };

    [Fact]
    public async Task Section_9_5_1_1_to_4_TCP_is_served_on_the_chosen_port_and_by_default_on_20000()
    {
        var chosen = FreeAddress();
        await using var feeder = await StartAsync(builder => builder.ListenTcp($"{chosen}"));
        await using var stream = await ConnectAsync(chosen);
        await new WireMaster(stream).PollAsync();
        new TcpServerChannel("127.0.0.1").LocalEndPoint.Port.Should().Be(20000);
    }

    [Theory]
    [MemberData(nameof(AllowLists))]
    public async Task Section_9_5_1_1_to_4_TCP_is_served_only_from_an_allowed_address_or_range(string allow, string inside, string outside)
    {
        await using var feeder = await StartAsync(builder => builder.ListenTcp(AnyPort, new() { Allow = new(allow) }));
        await using var refused = await ConnectAsync(feeder.Listening, from: outside);
        await refused.ExpectClosedAsync();
        await using var allowed = await ConnectAsync(feeder.Listening, from: inside);
        await new WireMaster(allowed).PollAsync();
    }

    [Fact]
    public async Task Section_9_5_1_5_a_broadcast_by_UDP_shows_in_the_next_poll_on_the_open_TCP_connection()
    {
        var udp = new UdpChannel(AnyPort);
        using var sender = new UdpMaster();
        await ExpectBroadcastBesideTcpAsync(udp, () => sender.Send(udp, ClearRestart, Everyone));
    }

    [Theory]
    [InlineData("0.0.0.0:0")]
    [InlineData("*:0")]
    public async Task Section_9_5_1_6_a_broadcast_by_multicast_shows_in_the_next_poll_on_the_open_TCP_connection(string address)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "not every system has multicast on its loopback interface");
        var group = IPAddress.Parse("239.192.18.15");
        var options = new UdpOptions { MulticastGroup = group, MulticastInterface = IPAddress.Loopback, Allow = new("127.0.0.1") };
        var udp = new UdpChannel(address, options);
        using var frames = new UdpMaster();
        using var sender = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        sender.Client.SetSocketOption(SocketOptionLevel.IP, SocketOptionName.MulticastInterface, IPAddress.Loopback.GetAddressBytes());
        sender.Client.SetSocketOption(SocketOptionLevel.IP, SocketOptionName.MulticastTimeToLive, 0);
        var frame = frames.Frame(ClearRestart, Everyone);
        await ExpectBroadcastBesideTcpAsync(udp, () => sender.Send(frame, new IPEndPoint(group, udp.LocalEndPoint.Port)));
    }

    [Fact]
    public async Task Section_9_5_2_1_to_4_UDP_is_answered_at_the_senders_port_and_by_default_listens_on_20000()
    {
        var udp = new UdpChannel(AnyPort);
        await using var feeder = await StartAsync(builder => builder.AddChannel(udp));
        using UdpMaster first = new(), second = new();
        (await first.AskAsync(udp, Feeder.Poll)).ShouldBe(Polled);
        (await second.AskAsync(udp, Feeder.Poll)).ShouldBe(Polled);
        new UdpChannel("127.0.0.1").LocalEndPoint.Port.Should().Be(20000);
    }

    [Theory]
    [MemberData(nameof(AllowLists))]
    public async Task Section_9_5_2_1_to_4_UDP_is_served_only_from_an_allowed_address_or_range(string allow, string inside, string outside)
    {
        var udp = new UdpChannel(AnyPort, new() { Allow = new(allow) });
        await using var feeder = await StartAsync(builder => builder.AddChannel(udp));
        using UdpMaster refused = new(outside), allowed = new(inside);
        refused.Send(udp, ClearRestart);
        await feeder.Log.ExpectAsync($"refused {refused.Port.EndPoint}");
        (await allowed.AskAsync(udp, Feeder.Poll)).ShouldStartWith("C1 81 9000");
    }

    [Fact]
    public async Task Section_9_5_2_5_UDP_answers_go_to_the_fixed_port_whichever_port_asked()
    {
        using UdpMaster listening = new(), asking = new();
        var udp = new UdpChannel(AnyPort, new() { RemoteEndPoint = listening.Port.EndPoint });
        await using var feeder = await StartAsync(builder => builder.AddChannel(udp));
        asking.Send(udp, Feeder.Poll);
        (await listening.NextAsync()).ShouldBe(Polled);
    }

    [Fact]
    public async Task Section_9_5_3_1_to_3_and_5_unsolicited_responses_go_to_the_fixed_port_from_the_first_on()
    {
        using UdpMaster listening = new(), asking = new();
        var udp = new UdpChannel(AnyPort, new() { RemoteEndPoint = listening.Port.EndPoint });
        await using var feeder = await StartAsync(builder => builder.AddChannel(udp), isUnsolicited: true);
        (await listening.NextAsync()).ShouldBe("F0 82 9000");
        asking.Send(udp, "D0 00");
        asking.Send(udp, EnableClass1);
        (await listening.NextAsync()).ShouldBe("C2 81 9000");

        feeder.Outstation.Update(feeder.Volts, 0x33);

        (await listening.NextAsync()).ShouldBe("F1 82 9000 2002 17 01 00 01 3300");
    }

    [Fact]
    public async Task Section_9_5_3_4_after_the_first_message_UDP_follows_the_port_that_the_master_used()
    {
        using UdpMaster configured = new(), moved = new(), broadcaster = new();
        var udp = new UdpChannel(AnyPort, new() { RemoteEndPoint = configured.Port.EndPoint, FollowPort = true });
        await using var feeder = await StartAsync(builder => builder.AddChannel(udp), isUnsolicited: true);
        (await configured.NextAsync()).ShouldBe("F0 82 9000");
        moved.Send(udp, "D0 00");
        (await moved.AskAsync(udp, EnableClass1)).ShouldBe("C2 81 9000");

        broadcaster.Send(udp, ClearRestart, Everyone);
        await UntilAsync(() => !HasRestarted(feeder));
        feeder.Outstation.Update(feeder.Volts, 0x33);

        (await moved.NextAsync()).ShouldBe("F1 82 1100 2002 17 01 00 01 3300");
        configured.Send(udp, "D1 00");
        (await configured.AskAsync(udp, Feeder.Poll)).ShouldBe(Polled);
    }

    [Fact]
    public async Task Section_9_5_4_unsolicited_responses_go_by_TCP_while_UDP_requests_are_answered_by_UDP()
    {
        var udp = new UdpChannel(AnyPort);
        await using var feeder = await StartAsync(builder => builder.ListenTcp(AnyPort).AddChannel(udp), isUnsolicited: true);
        await using var stream = await ConnectAsync(feeder.Listening);
        var byTcp = new WireMaster(stream);
        using var byUdp = new UdpMaster();
        (await byTcp.NextAsync()).ShouldBe("F0 82 9000");
        await byTcp.SendAsync("D0 00");
        await byTcp.AskAsync(EnableClass1);
        (await byUdp.AskAsync(udp, Feeder.Poll)).ShouldBe(Polled);

        feeder.Outstation.Update(feeder.Volts, 0x33);

        (await byTcp.NextAsync()).ShouldBe("F1 82 9000 2002 17 01 00 01 3300");
        await byTcp.SendAsync("D1 00");
        (await byUdp.AskAsync(udp, Feeder.Poll)).ShouldBe(Polled);
        await byTcp.PollAsync(0x33);

        // With the connection gone, UDP takes over.
        await stream.DisposeAsync();
        await UntilAsync(() => byUdp.Port.EndPoint.Equals(feeder.Outstation.GetStatus().Masters[0].Connection?.RemoteEndPoint));
        feeder.Outstation.Update(feeder.Volts, 0x34);
        (await byUdp.NextAsync()).ShouldBe("F2 82 9000 2002 17 01 00 01 3400");
    }

    private static bool HasRestarted(Feeder feeder) =>
        feeder.Outstation.GetStatus().Masters[0].Indications.HasFlag(Indications.DeviceRestart);

    private async Task ExpectBroadcastBesideTcpAsync(UdpChannel udp, Action broadcast)
    {
        await using var feeder = await StartAsync(builder => builder.ListenTcp(AnyPort).AddChannel(udp));
        await using var stream = await ConnectAsync(feeder.Listening);
        var master = new WireMaster(stream);
        (await master.AskAsync(Feeder.Poll)).ShouldStartWith("C1 81 9000");

        broadcast();
        await UntilAsync(() => !HasRestarted(feeder));

        (await master.AskAsync(Feeder.Poll)).ShouldStartWith("C1 81 1100");
    }

    // These tests run on real time, and on a busy machine a retry would come between the responses that they expect.
    private Task<Feeder> StartAsync(Action<OutstationBuilder> addChannels, bool isUnsolicited = false) =>
        Feeder.StartAsync(builder => addChannels(builder
            .Configure(options => options with { SubsetLevel = level })
            .ConfigureMasters(master => master with
            {
                Unsolicited = new() { Enabled = isUnsolicited, HoldCount = 1, ConfirmTimeout = Limit },
            })));
}
