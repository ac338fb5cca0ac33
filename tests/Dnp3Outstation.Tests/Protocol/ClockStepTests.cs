using Dnp3Outstation.Link;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Protocol;

/// <summary>The machine's clock steps by a year, either way, just after each timer has started.</summary>
public sealed class ClockStepTests : Plant
{
    private SteppedTime _time = null!;

    public static TheoryData<int> Days => [365, -365];

    [Theory]
    [MemberData(nameof(Days))]
    public async Task A_select_lasts_as_long_as_ever(int days)
    {
        await StartStepped(days);
        Master.Request($"03 {Crob(0)}");
        StepAndWait(5000);
        Master.Request($"04 {Crob(0)}").ShouldBe($"C1 81 0000 {Crob(0)}");
        Master.Request($"03 {Crob(0)}");
        StepAndWait(5001);
        Master.Request($"04 {Crob(0)}").ShouldBe($"C3 81 0000 {Crob(0, status: "01")}");
    }

    [Theory]
    [MemberData(nameof(Days))]
    public async Task A_confirm_is_awaited_as_long_as_ever(int days)
    {
        await StartStepped(days);
        Feed(Binaries[0], true);
        foreach (var (wait, left) in new[] { (5000, 1), (4999, 0) })
        {
            var response = Master.Request(ReadEvents);
            StepAndWait(wait);
            Master.Confirm(response);
            Outstation.GetStatus().Masters[0].QueuedEvents.Should().Be(left);
        }
    }

    [Theory]
    [MemberData(nameof(Days))]
    public async Task Unsolicited_retries_and_the_hold_time_keep_their_length(int days)
    {
        await StartStepped(days, master => master with { Unsolicited = new() { Enabled = true } });
        Master.Next().ShouldBe("F0 82 0000");
        ExactlyAfter(5000, Master.Next).ShouldBe("F0 82 0000");
        Master.Send("D0 00");
        Master.Request("14 3C02 06");
        Feed(Binaries[0], true);
        ExactlyAfter(100, Master.Next).ShouldStartWith("F1 82");
    }

    [Theory]
    [MemberData(nameof(Days))]
    public async Task The_keep_alive_and_link_retries_keep_their_length(int days)
    {
        var link = new LinkOptions { KeepAlive = TimeSpan.FromSeconds(30), Confirms = LinkConfirms.Always };
        await StartStepped(days, master => master with { Link = link });
        ExactlyAfter(30_000, Master.NextFrame).ShouldBe("49");
        Master.Send("C0 01");
        Master.NextFrame().ShouldBe("40");
        ExactlyAfter(1000, Master.NextFrame).ShouldBe("40");
    }

    [Theory]
    [MemberData(nameof(Days))]
    public async Task A_hung_handler_is_given_up_on_as_ever(int days)
    {
        await StartStepped(days);
        Operate = (_, _) => new(new TaskCompletionSource<CommandStatus>().Task);
        Master.Send($"C0 05 {Crob(0)}");
        ExactlyAfter(4000, Master.Next).ShouldBe($"C0 81 0000 {Crob(0, status: "12")}");
    }

    [Theory]
    [MemberData(nameof(Days))]
    public async Task A_clock_that_has_been_set_runs_on_and_is_trusted_for_its_period(int days)
    {
        await StartStepped(days);
        Outstation.Configure(options => options with { TimeSyncPeriod = TimeSpan.FromMilliseconds(256) });
        StepAndWait(0);
        Outstation.Time.ToDateTimeOffset().Should().Be(Bench.Epoch.AddDays(days), "until it is set, it shows the machine's time");
        Master.Request("02 3201 07 01 000000000001");
        StepAndWait(255);
        Master.Request("01 3201 07 01").ShouldBe("C1 81 0000 3201 07 01 FF0000000001");
        StepAndWait(1);
        Master.Request("01").ShouldBe("C2 81 1000");
    }

    private Task StartStepped(int days, Func<MasterOptions, MasterOptions>? configure = null) => Start(builder =>
        builder.UseTimeProvider(_time = new(builder.TimeProvider, TimeSpan.FromDays(days))).ConfigureMasters(configure ?? (same => same)));

    private void StepAndWait(int milliseconds)
    {
        _time.Step();

        // Has the outstation look at its timers now.
        Outstation.Configure(same => same);
        Bench.Advance(milliseconds);
    }

    private byte[] ExactlyAfter(int milliseconds, Func<byte[]> next)
    {
        StepAndWait(milliseconds - 1);
        next().ShouldBe("");
        Bench.Advance(1);
        return next();
    }
}
