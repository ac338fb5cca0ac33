using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Protocol;

/// <summary>Central European time, whose summer of 2020 ran from 29 March to 25 October, both at 01:00 UTC.</summary>
public sealed class TimeZoneTests
{
    private static readonly TimeZoneInfo Zone = TimeZoneInfo.CreateCustomTimeZone("CET", TimeSpan.FromHours(1), null, null, null,
    [
        TimeZoneInfo.AdjustmentRule.CreateAdjustmentRule(
            new(2000, 1, 1),
            new(2099, 12, 31),
            TimeSpan.FromHours(1),
            TimeZoneInfo.TransitionTime.CreateFloatingDateRule(new(1, 1, 1, 2, 0, 0), 3, 5, DayOfWeek.Sunday),
            TimeZoneInfo.TransitionTime.CreateFloatingDateRule(new(1, 1, 1, 3, 0, 0), 10, 5, DayOfWeek.Sunday)),
    ]);

    [Theory]
    [InlineData("2020-03-29T00:59:00Z", null, "03-29 01:59", "03-29 03:01")]
    [InlineData("2020-10-25T00:59:00Z", null, "10-25 02:59", "10-25 02:01")]
    [InlineData("2020-01-01T00:00:00Z", "2020-03-29T01:59:00Z", "03-29 01:59", "03-29 03:01")]
    [InlineData("2020-07-01T00:00:00Z", "2020-03-29T01:59:00Z", "03-29 01:59", "03-29 03:01")]
    [InlineData("2020-10-25T00:59:00Z", "2020-10-25T02:59:00Z", "10-25 02:59", "10-25 02:01")]
    [InlineData("2020-10-25T01:59:00Z", "2020-10-25T02:59:00Z", "10-25 02:59", "10-25 03:01")]
    public async Task The_clock_keeps_daylight_saving_whether_it_has_been_set_or_not(
        string machine, string? written, string before, string after)
    {
        await using var bench = await Bench.StartAsync(InZone, new(DateTimeOffset.Parse(machine, null)));
        if (written is not null)
        {
            bench.Outstation.Time = DateTimeOffset.Parse(written, null);
        }

        Shown(bench).Should().Be(before);
        bench.Advance(120_000);
        Shown(bench).Should().Be(after);
    }

    [Fact]
    public async Task It_follows_the_machines_steps_until_it_is_set()
    {
        SteppedTime machine = null!;
        await using var bench = await Bench.StartAsync(builder =>
        {
            machine = new(builder.TimeProvider, TimeSpan.FromHours(72));
            InZone(builder.UseTimeProvider(machine));
        });
        Shown(bench).Should().Be("01-01 01:00");
        machine.Step();
        Shown(bench).Should().Be("01-04 01:00");

        bench.Master.Request("02 3201 07 01 00E8665E6F01");
        machine.Step();
        Shown(bench).Should().Be("01-01 00:00");
    }

    [Theory]
    [InlineData("000000000000")]
    [InlineData("FFFFFFFFFFFF")]
    [InlineData("40DC1F247101")] // 2020-03-29 02:30, which the zone skips
    public async Task Any_time_that_is_written_is_read_back(string time)
    {
        await using var bench = await Bench.StartAsync(InZone);
        bench.Master.Request($"02 3201 07 01 {time}");
        bench.Master.ReadAll("3201 07 01").ShouldBe($"3201 07 01 {time}");
    }

    private static void InZone(OutstationBuilder builder) =>
        builder.Configure(options => options with { TimeZone = Zone, TimeSyncPeriod = null });

    private static string Shown(Bench bench) => bench.Outstation.Time.ToDateTimeOffset().ToString("MM-dd HH:mm", null);
}
