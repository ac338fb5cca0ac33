using Dnp3Outstation.Link;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Protocol;

public sealed class LinkConfirmTests : Plant
{
    private const string Reset = "40", StatusRequest = "49", Answer = "81 0000 0102 00 00 00 01";
    private const int Ack = 0x80, Nack = 0x81, Status = 0x8B;

    private Task StartLink(LinkOptions link) => StartWithMaster(master => master with { Link = link });

    private async Task StartAndReset()
    {
        await StartLink(new() { Confirms = LinkConfirms.Always });
        Master.Send($"C0 {ReadBinary0}");
        Master.NextFrame().ShouldBe(Reset);
        Master.NextFrame().ShouldBe("");
        Master.SendFrame(Ack);
        Master.NextFrame().ShouldBe($"73 C0 C0 {Answer}"); // FCB 1
    }

    [Fact]
    public async Task Confirmed_data_follows_one_reset_and_alternates_its_FCB()
    {
        await StartAndReset();
        Master.SendFrame(Ack);
        Master.Send($"C1 {ReadBinary0}");
        Master.NextFrame().ShouldBe($"53 C1 C1 {Answer}");
    }

    [Fact]
    public async Task When_the_retries_run_out_the_link_counts_as_not_reset()
    {
        await StartAndReset();
        for (var retry = 0; retry < 2; retry++)
        {
            Bench.Advance(999);
            Master.NextFrame().ShouldBe("");
            Bench.Advance(1);
            Master.NextFrame().ShouldBe($"73 C0 C0 {Answer}");
        }

        Bench.Advance(1000);
        Master.NextFrame().ShouldBe("");
        Master.Send($"C1 {ReadBinary0}");
        Master.NextFrame().ShouldBe(Reset);
    }

    [Fact]
    public async Task A_NACK_brings_a_reset_and_then_the_frame_again()
    {
        await StartAndReset();
        Master.SendFrame(Nack);
        Master.NextFrame().ShouldBe(Reset);
        Master.SendFrame(Ack);
        Master.NextFrame().ShouldBe($"73 C0 C0 {Answer}");
    }

    [Fact]
    public async Task A_dropped_connection_leaves_the_link_not_reset_in_both_directions()
    {
        await StartAndReset();
        Master.SendFrame(0xC0);
        Master.Connection.Drop();
        var again = Bench.Connect();
        again.SendFrame(0xF3, $"C0 C1 {ReadBinary0}");
        again.NextFrame().ShouldBe("");
        again.Send($"C2 {ReadBinary0}");
        again.NextFrame().ShouldBe(Reset);
    }

    [Fact]
    public async Task Multi_frame_mode_confirms_only_fragments_of_several_frames_one_frame_at_a_time()
    {
        AnalogCount = 100;
        await StartLink(new() { Confirms = LinkConfirms.MultiFrame });
        Master.Ask($"C0 {ReadBinary0}").ShouldBe($"C0 {Answer}");
        Master.Send("C1 01 1E02 06");
        Master.NextFrame().ShouldBe(Reset);
        Master.SendFrame(Ack);
        Master.NextFrame().ShouldStartWith("73 41 C1 81");
        Master.NextFrame().ShouldBe("");
        Master.SendFrame(Ack);
        Master.NextFrame().ShouldStartWith("53 82");
    }

    [Theory]
    [InlineData(false, 4999, 0)]
    [InlineData(false, 5000, 1)]
    [InlineData(true, 4999, 0)]
    public async Task The_confirm_wait_starts_when_the_last_frame_has_been_acknowledged(bool isUnsolicited, int wait, int eventsLeft)
    {
        await StartWithMaster(master => master with
        {
            Link = new() { Confirms = LinkConfirms.Always, Timeout = TimeSpan.FromSeconds(4) },
            Unsolicited = new() { Enabled = isUnsolicited, HoldCount = 1, Retries = 0, InitialClasses = [Points.EventClass.Class1] },
        });
        Feed(Binaries[0], true);
        if (isUnsolicited)
        {
            Acknowledge(Reset);
            Acknowledge("73 C0 F0 82");
            Master.Send("D0 00");
            Bench.Advance(3000);
            Acknowledge("53 C1 F1 82");
        }
        else
        {
            Master.Send($"C1 {ReadEvents}");
            Acknowledge(Reset);
            Acknowledge("73 C0 E1 81");
        }

        Bench.Advance(wait);
        Master.Send(isUnsolicited ? "D1 00" : "C1 00");
        Outstation.GetStatus().Masters[0].QueuedEvents.Should().Be(eventsLeft);

        void Acknowledge(string start)
        {
            Master.NextFrame().ShouldStartWith(start);
            Bench.Advance(900);
            Master.SendFrame(Ack);
        }
    }

    [Fact]
    public async Task When_the_link_gives_up_the_confirm_wait_still_ends()
    {
        await StartLink(new() { Confirms = LinkConfirms.Always, Retries = 0 });
        Feed(Binaries[0], true);
        Master.Send($"C1 {ReadEvents}");
        Bench.Advance(1000);
        Bench.Advance(5000);
        Bench.Log.Lines.Should().Contain(line => line.Contains("did not confirm", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_silent_master_is_asked_for_its_status_and_its_connection_closed_when_it_never_answers()
    {
        await StartLink(new() { KeepAlive = TimeSpan.FromSeconds(60), Retries = 1 });
        Bench.Advance(59_000);
        Master.Request(ReadBinary0);
        Bench.Advance(59_000);
        Master.NextFrame().ShouldBe("");
        Bench.Advance(1000);
        Master.NextFrame().ShouldBe(StatusRequest);
        Master.SendFrame(Status);

        Bench.Advance(60_000);
        Master.NextFrame().ShouldBe(StatusRequest);
        Bench.Advance(1000);
        Master.NextFrame().ShouldBe(StatusRequest);
        Master.Connection.CloseReason.Should().BeNull();
        Bench.Advance(1000);
        Master.Connection.CloseReason.Should().Contain("keep-alive");
    }
}
