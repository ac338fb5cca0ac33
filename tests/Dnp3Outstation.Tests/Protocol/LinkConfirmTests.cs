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
