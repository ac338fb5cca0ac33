using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Protocol;

public sealed class UdpBesideTcpTests : Plant
{
    [Theory]
    [InlineData("127.0.0.1", "00")]
    [InlineData("127.0.0.2", "02")]
    public async Task A_selection_follows_its_master_to_another_port_but_not_to_another_host(string host, string status)
    {
        await Start();
        foreach (var selecting in new[] { Master, Udp() })
        {
            selecting.Ask($"C5 03 {Crob(0)}");
            Udp(host).Ask($"C6 04 {Crob(0)}").ShouldBe($"C6 81 0000 {Crob(0, status: status)}");
        }

        Master.Connection.CloseReason.Should().BeNull();
    }

    [Theory]
    [InlineData("127.0.0.1", 0)]
    [InlineData("127.0.0.2", 1)]
    public async Task A_confirm_counts_from_another_port_but_not_from_another_host(string host, int left)
    {
        await Start();
        Feed(Binaries[0], true);
        Udp(host).Confirm(Master.Request(ReadEvents));
        Outstation.GetStatus().Masters[0].QueuedEvents.Should().Be(left);
    }

    [Fact]
    public async Task Each_path_has_its_own_frame_count_bit_and_a_new_port_keeps_it()
    {
        await Start();
        var udp = Udp();
        Master.SendFrame(0xC0);
        udp.SendFrame(0xC0);
        Master.NextFrame().ShouldBe("00");
        foreach (var (sequence, master) in new[] { Master, Udp() }.Index())
        {
            master.SendFrame(0xF3, $"C0 C{sequence} 01");
            master.NextFrame().ShouldBe("00");
            master.Next().ShouldBe($"C{sequence} 81 0000");
        }
    }

    [Fact]
    public async Task Losing_the_other_path_does_not_end_a_selection()
    {
        await Start();
        Master.Ask("C4 01");
        var udp = Udp();
        udp.Ask($"C5 03 {Crob(0)}");
        Master.Connection.Drop();
        udp.Ask($"C6 04 {Crob(0)}").ShouldBe($"C6 81 0000 {Crob(0)}");
    }

    [Fact]
    public async Task Unsolicited_responses_go_to_no_silent_connection_while_the_master_is_heard_by_UDP()
    {
        await StartWithMaster(master => master with { Unsolicited = new() { Enabled = true } });
        Master.Next().ShouldBe("F0 82 0000");
        var udp = Udp();
        udp.Ask("C0 17").ShouldStartWith("C0 81");
        udp.Next().ShouldBe("F1 82 0000");
        Bench.Advance(5000);
        Master.Next().ShouldBe("");
        udp.Next().Should().NotBeEmpty();
    }

    [Fact]
    public async Task Among_masters_described_alike_a_new_port_stays_with_its_own()
    {
        await Start(builder => builder.AddMaster(1).AddMaster(1));
        Udp().Ask($"C6 05 {Crob(0)}");
        Udp().Ask($"C6 05 {Crob(0)}").ShouldBe($"C6 81 0000 {Crob(0)}");
        Operated.Should().HaveCount(1);
    }

    private BenchMaster Udp(string host = "127.0.0.1") => new(Bench.Channel.ConnectUdp(host));
}
