using Dnp3Outstation.Link;
using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Protocol;

/// <summary>The queues that a master could otherwise make grow without end.</summary>
public sealed class LimitTests : Plant
{
    [Fact]
    public async Task A_control_behind_64_that_are_waiting_is_refused_at_once()
    {
        await Start();
        Operate = (_, _) => new(new TaskCompletionSource<CommandStatus>().Task);
        for (var n = 0; n < 64; n++)
        {
            Master.Request($"05 {Crob(0)}").ShouldBe("");
        }

        Master.Request($"05 {Crob(0)}").ShouldBe($"C0 81 0000 {Crob(0, status: "0B")}");
        Bench.Advance(4000);
        Operated.Should().ContainSingle("those that waited out their time must not fire late");
    }

    [Fact]
    public async Task A_timed_freeze_beyond_32_or_more_often_than_every_100_ms_is_refused()
    {
        AnalogCount = 33;
        await Start();
        Master.Request(FreezeEvery(99, index: 0)).ShouldBe("C0 81 0004");
        for (var index = 0; index < 32; index++)
        {
            Master.Request(FreezeEvery(100, index)).ShouldBe("?? 81 0000");
        }

        Master.Request(FreezeEvery(100, index: 32)).ShouldBe("?? 81 0004");

        static string FreezeEvery(int milliseconds, int index) =>
            $"0B 3202 07 01 000000000000 {milliseconds:X2}000000 1E00 17 01 {index:X2}";
    }

    [Fact]
    public async Task The_link_fails_when_more_than_512_frames_wait_for_a_master_that_acknowledges_none()
    {
        await StartWithMaster(master => master with { Link = new() { Confirms = LinkConfirms.Always } });
        for (var n = 0; n < 512; n++)
        {
            Master.Send("C0 01");
        }

        Bench.Log.Lines.Should().NotContainMatch("*did not acknowledge*");
        Master.Send("C0 01");
        Bench.Log.Lines.Should().ContainMatch("*did not acknowledge*");
    }

    [Fact]
    public async Task Notices_beyond_ten_thousand_that_the_application_has_not_taken_are_dropped_and_logged()
    {
        var (notices, delivery) = (0, (Action?)null);
        await Start(builder => builder.OnRequest(_ => notices++).Services = builder.Services with { Dispatch = work => delivery = work });
        for (var n = 0; n <= 10_000; n++)
        {
            Master.Request("08 1400 06");
        }

        delivery!();
        notices.Should().Be(10_000);
        Bench.Log.Lines.Should().ContainSingle(line => line.Contains("A notification was dropped"));
    }
}
