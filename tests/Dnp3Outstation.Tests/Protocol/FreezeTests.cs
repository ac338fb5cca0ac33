using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Protocol;

public sealed class FreezeTests : Plant
{
    // The bench's starting time plus 10, 20, 900 and 1800 seconds.
    private const string T10 = "100F675E6F01", T20 = "2036675E6F01", T900 = "A0A3745E6F01", T1800 = "405F825E6F01";

    public FreezeTests() => CounterOptions = new() { Class = EventClass.None, FrozenClass = EventClass.Class3 };

    [Fact]
    public async Task A_freeze_copies_value_and_flags_stamps_the_time_and_makes_an_event_for_every_point()
    {
        await Start();
        Outstation.Update(Counters[1], 500, Quality.CommLost);
        Bench.Advance(10_000);
        Master.Request("07 1400 06").ShouldBe("C0 81 0800");
        Feed(Counters[1], 600);
        Master.ReadAll("3C04 06 1505 06").ShouldBe($"""
            1705 17 02  00 01 00000000 {T10}  01 04 F4010000 {T10}
            1505 00 00 01  01 00000000 {T10}  04 F4010000 {T10}
            """);
    }

    [Fact]
    public async Task By_default_a_freeze_makes_no_event_and_only_frozen_points_join_class_0()
    {
        CounterOptions = new();
        await Start();
        var before = Master.ReadAll("3C01 06");
        Master.Request("07 1400 00 01 01").ShouldBe("C1 81 0000");
        Hex.Format(Master.ReadAll("3C01 06")).Replace("15 01 00 01 01 01 00 00 00 00 ", "", StringComparison.Ordinal).Should()
            .Be(Hex.Format(before));
        Master.ReadAll("3C01 06").Should().HaveCount(before.Length + 10);
        Master.ReadAll("1501 00 00 00").ShouldBe("1501 00 00 00 02 00000000");
    }

    [Fact]
    public async Task A_point_that_cannot_be_frozen_has_no_frozen_point()
    {
        await Start(builder => builder.Points.AddCounter(2, options: new() { CanFreeze = false }));
        Master.Request("07 1400 00 01 02").ShouldBe("C0 81 0804");
        Master.Request("01 1502 06").ShouldBe("C1 81 0800 1502 00 00 01 02 0000 01 0000");
    }

    [Fact]
    public async Task Freeze_and_clear_counts_a_point_once_however_often_the_request_names_it()
    {
        await Start();
        Feed(Counters[0], 7);
        Master.Request("09 1400 06 1400 00 00 00");
        Master.ReadAll("1406 00 00 00 150A 00 00 00").ShouldBe("1406 00 00 00 0000  150A 00 00 00 0700");
    }

    [Fact]
    public async Task A_read_does_not_overtake_a_clear_that_waits_for_its_handler()
    {
        var allowed = new TaskCompletionSource<bool>();
        await Start(builder => builder.OnClear((_, _) => new(allowed.Task)));
        Feed(Counters[0], 7);
        Master.Send("C0 0A 1400 00 00 00");
        Master.Ask("C1 01 150A 00 00 00").ShouldBe("");
        allowed.SetResult(true);
        (await Master.NextAsync()).ShouldBe("C1 81 0800 150A 00 00 00 0700");
    }

    [Fact]
    public async Task A_refused_clear_changes_nothing()
    {
        await Start(builder => builder.OnClear((_, _) => new(false)));
        Feed(Counters[0], 7);
        Master.Request("09 1400 06").ShouldBe("C0 81 0004");
        Outstation.Read(Counters[0]).Value.Should().Be(7);
    }

    [Fact]
    public async Task A_freeze_at_a_time_repeats_at_its_interval_until_another_replaces_it()
    {
        await Start();
        Master.Request($"0B 3202 07 01 {T10} 10270000 1400 00 00 00").ShouldBe("C0 81 0000");
        Bench.Advance(9999);
        Feed(Counters[0], 1);
        Bench.Advance(1);
        Feed(Counters[0], 2);
        Bench.Advance(10_000);
        Master.Request($"0C 3202 07 01 {T900} 00000000 1400 06").ShouldBe("");
        Bench.Advance(880_000);
        Bench.Advance(900_000);
        Master.ReadAll("1706 06").ShouldBe($"1706 17 04  00 01 0100 {T10}  00 01 0200 {T20}  00 01 0200 {T900}  01 01 0000 {T900}");
    }

    [Theory]
    [InlineData("1400 06")] // no time
    [InlineData("3202 07 01 010000000000 00000000 1400 06")] // a time that has passed, and no interval
    [InlineData("3202 07 01 100F675E6F01 01000000 1400 06")] // every millisecond
    [InlineData("3202 07 01 100F675E6F01 00000000")] // no points
    public async Task A_freeze_at_a_time_that_cannot_be_kept_is_refused(string objects)
    {
        await Start();
        Master.Request($"0B {objects}").ShouldBe("C0 81 0004");
        Bench.Advance(60_000);
        Master.Request("01").ShouldBe("C1 81 0000");
    }

    [Fact]
    public async Task The_local_schedule_follows_the_clock_and_a_small_correction_neither_repeats_nor_skips_a_freeze()
    {
        await StartWith(options => options with { FreezeSchedule = new() { Interval = TimeSpan.FromMinutes(15) } });
        Bench.Advance(900_000);
        Outstation.Time = Bench.Epoch.AddSeconds(898);
        Bench.Advance(5000);
        Bench.Advance(895_000);
        Outstation.Time = Bench.Epoch.AddSeconds(1800.5);
        Master.ReadAll("1706 06").ShouldBe($"1706 17 04  00 01 0000 {T900}  01 01 0000 {T900}  00 01 0000 {T1800}  01 01 0000 {T1800}");
    }

    [Fact]
    public async Task A_time_write_that_steps_over_scheduled_freezes_gives_one_late_freeze()
    {
        await StartWith(options => options with { FreezeSchedule = new() { Interval = TimeSpan.FromMinutes(7.5) } });
        Master.Request($"02 3201 07 01 {T900}");
        Master.ReadAll("1706 06").ShouldBe($"1706 17 02  00 01 0000 {T900}  01 01 0000 {T900}");
    }

    [Fact]
    public async Task A_stopped_outstation_freezes_nothing_and_takes_up_its_schedule_when_it_starts()
    {
        await StartWith(options => options with { FreezeSchedule = new() { Interval = TimeSpan.FromMinutes(15) } });
        await Outstation.StopAsync(TestContext.Current.CancellationToken);
        Bench.Advance(1_000_000);
        await Outstation.StartAsync(TestContext.Current.CancellationToken);
        Bench.Advance(800_000);
        Bench.Connect().ReadAll("1706 06").ShouldBe($"1706 17 02  00 01 0000 {T1800}  01 01 0000 {T1800}");
    }

    [Fact]
    public async Task A_delta_counter_counts_from_the_last_confirmed_read_across_a_roll_over()
    {
        await Start();
        Feed(Counters[0], 0x7000_0000, 0xE000_0000, 0xFFFF_FFFE);
        Master.ReadAll("1407 00 00 00").ShouldBe("1407 00 00 00 FEFFFFFF");
        Feed(Counters[0], 3);
        Master.Ask("C5 01 1403 00 00 00").ShouldBe("E5 81 0000 1403 00 00 00 01 05000000");
        Feed(Counters[0], 4);
        Master.ReadAll("1404 00 00 00").ShouldBe("1404 00 00 00 01 0600"); // the unconfirmed five are still in it
        Master.ReadAll("1408 00 00 00").ShouldBe("1408 00 00 00 0000");
    }

    [Fact]
    public async Task A_frozen_delta_is_the_count_between_two_freezes_whether_or_not_they_clear()
    {
        await Start();
        Feed(Counters[0], 10);
        Master.Request("07 1400 00 00 00");
        Feed(Counters[0], 25);
        Master.Request("09 1400 00 00 00");
        Feed(Counters[0], 4);
        Master.Request("07 1400 00 00 00");
        Master.ReadAll("1704 06").ShouldBe("1704 17 03  00 01 0A00  00 01 0F00  00 01 0400");
    }
}
