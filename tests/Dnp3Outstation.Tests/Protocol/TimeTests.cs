using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Protocol;

public sealed class TimeTests : Plant
{
    private const string ReadTime = "01 3201 07 01";

    [Fact]
    public async Task The_time_is_asked_for_until_written_and_again_after_the_period()
    {
        await StartWith(options => options with { TimeSyncPeriod = TimeSpan.FromDays(1) });
        Master.Request(ReadTime).ShouldBe($"C0 81 1000 3201 07 01 {T0}");
        Master.Request("17").ShouldBe("C1 81 1000 3402 07 01 0000");
        Master.Request("02 3201 07 01 000000000001").ShouldBe("C2 81 0000");
        Bench.Advance(255);
        Master.Request(ReadTime).ShouldBe("C3 81 0000 3201 07 01 FF0000000001");
        Bench.Advance(86_400_000 - 255);
        Master.Request("01").ShouldBe("C4 81 1000");
    }

    [Fact]
    public async Task The_last_recorded_time_refers_to_the_moment_that_was_marked()
    {
        await Start();
        Master.Request("02 3203 07 01 000000000001").ShouldBe("C0 81 0004");
        Master.Request("18").ShouldBe("C1 81 0000");
        Bench.Advance(16);
        Master.Request("02 3203 07 01 000000000001").ShouldBe("C2 81 0000");
        Master.Request(ReadTime).ShouldBe("C3 81 0000 3201 07 01 100000000001");
        Master.Request("02 3203 07 01 000000000001").ShouldBe("C4 81 0004");
    }

    [Fact]
    public async Task A_time_that_the_application_refuses_changes_nothing_of_its_request()
    {
        await Start(builder => builder.Configure(options => options with { ReportRestart = true })
            .OnTimeWrite((_, time, _) => new(time.Milliseconds > 1)));
        Master.Request("02 5001 00 07 07 00 3201 07 01 010000000000").ShouldBe("C0 81 8004");
        Master.Request("02 3201 07 02 020000000000 020000000000").ShouldBe("C1 81 8004");
        Master.Request(ReadTime).ShouldBe($"C2 81 8000 3201 07 01 {T0}");
        Master.Request("02 5001 00 07 07 00 3201 07 01 020000000000").ShouldBe("C3 81 0000");
        Outstation.Time.Milliseconds.Should().Be(2);
    }

    [Fact]
    public async Task An_indexed_time_and_interval_is_read_and_written()
    {
        await Start(builder => builder.Points.AddTimeAndInterval(4));
        Master.Request($"02 3204 28 0100 0400 {T0} 0F000000 03").ShouldBe("C0 81 0000");
        Master.ReadAll("3204 06").ShouldBe($"3204 00 04 04 {T0} 0F000000 03");
    }
}
