using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Profiles.Maxsys;
using Dnp3Outstation.Meters.Tests.Support;
using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Meters.Tests.Maxsys;

public sealed class ClockTests
{
    private const int Noon = 43_200;

    [Theory]
    [InlineData(Noon, 32_767, true)]
    [InlineData(Noon, 32_768, false)]
    [InlineData(Noon, -32_768, true)]
    [InlineData(Noon, -32_769, false)]
    [InlineData(86_390, 9, true)]
    [InlineData(86_390, 10, false)]
    [InlineData(10, -10, true)]
    [InlineData(10, -11, false)]
    public async Task The_clock_steps_by_a_16_bit_number_of_seconds_and_never_across_midnight(int secondOfDay, int step, bool isTaken)
    {
        await using var card = await Card.StartAsync(0);
        card.Bench.Advance(secondOfDay * 1000.0);
        var (before, wanted) = (Bench.Epoch.AddSeconds(secondOfDay), Bench.Epoch.AddSeconds(secondOfDay + step));

        (await WriteAsync(card, wanted)).ShouldBe(isTaken ? "C0 81 8000" : "C0 81 8004");

        card.Master.ReadAll("3200 08 0100").ShouldBe($"3201 07 01 {Octets(isTaken ? wanted : before)}");
        card.Meter.Commands.Should().Equal(isTaken ? [new SetClockCommand(wanted)] : []);
        card.Bench.Log.Lines.Count(line => line.Contains("never across midnight", StringComparison.Ordinal)).Should().Be(isTaken ? 0 : 1);
    }

    [Theory]
    [InlineData(MaxsysTimeSync.Minutes, 1, 1)]
    [InlineData(MaxsysTimeSync.Hours, 2, 120)]
    [InlineData(MaxsysTimeSync.Days, 3, 3 * 1440)]
    [InlineData(MaxsysTimeSync.Weeks, 2, 14 * 1440)]
    [InlineData(MaxsysTimeSync.Months, 255, 255 * 28 * 1440)]
    public async Task The_card_asks_for_the_time_at_its_start_and_after_each_period(MaxsysTimeSync unit, int period, int minutes)
    {
        await using var card = await Card.StartAsync(Card.Tables(0) with
        {
            Table50 = new() { TimeSyncRequest = unit, TimeSyncPeriod = period },
        });
        card.Indications.Should().HaveFlag(Indications.NeedTime);
        await WriteAsync(card, Bench.Epoch);

        card.Bench.Advance((minutes * 60_000.0) - 1);
        card.Indications.Should().NotHaveFlag(Indications.NeedTime);
        card.Bench.Advance(1);
        card.Indications.Should().HaveFlag(Indications.NeedTime);
    }

    [Fact]
    public async Task In_a_time_zone_the_clock_starts_at_local_time_and_still_asks_to_be_set()
    {
        await using var card = await Card.StartAsync(Card.Tables(0) with
        {
            Table50 = new() { TimeSyncRequest = MaxsysTimeSync.Days },
            TimeZone = TimeZoneInfo.CreateCustomTimeZone("west", TimeSpan.FromHours(-5), null, null),
        });

        card.Master.Request("01 3201 07 01").ShouldBe($"C0 81 9000 3201 07 01 {Octets(Bench.Epoch.AddHours(-5))}");
        (await WriteAsync(card, Bench.Epoch.AddHours(-5).AddSeconds(2))).ShouldBe("C1 81 8000");
        card.Meter.Commands.Should().Equal(new SetClockCommand(Bench.Epoch.AddSeconds(2)));
    }

    [Fact]
    public async Task With_time_sync_off_a_clock_in_a_time_zone_follows_a_step_of_the_machines()
    {
        SteppedTime machine = null!;
        var zone = TimeZoneInfo.CreateCustomTimeZone("west", TimeSpan.FromHours(-5), null, null);
        await using var bench = await ProfileBench.StartAsync(
            new MaxsysProfile(Card.Tables(0) with { TimeZone = zone }),
            new ManualMeter(),
            builder =>
            {
                machine = new(builder.TimeProvider, TimeSpan.FromHours(72));
                builder.UseTimeProvider(machine);
            });
        machine.Step();
        bench.Outstation.Time.ToDateTimeOffset().Should().Be(Bench.Epoch.AddHours(72 - 5));
    }

    private static Task<byte[]> WriteAsync(Card card, DateTimeOffset time) => card.Bench.RequestAsync($"02 3201 07 01 {Octets(time)}");

    private static string Octets(DateTimeOffset time) =>
        Hex.Format(Enumerable.Range(0, 6).Select(n => (byte)(time.ToUnixTimeMilliseconds() >> (8 * n))));
}
