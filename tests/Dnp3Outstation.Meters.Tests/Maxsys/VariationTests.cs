using Dnp3Outstation.Meters.Profiles.Maxsys;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Meters.Tests.Maxsys;

public sealed class VariationTests
{
    private const int AllEventsAndRelays = 0x083B;

    private static readonly int[] Groups = [1, 2, 10, 20, 21, 22, 23, 30, 31, 32, 33];

    // Sections 4.1 to 4.12, in the order of the groups above.
    [Theory]
    [InlineData(0x0000, new[] { 1, 1, 2, 5, 1, 1, 1, 3, 1, 1, 1 })]
    [InlineData(0x4000, new[] { 1, 1, 2, 6, 2, 2, 2, 3, 1, 1, 1 })]
    [InlineData(0x8000, new[] { 1, 1, 2, 5, 1, 1, 1, 4, 2, 2, 2 })]
    [InlineData(0xC000, new[] { 1, 1, 2, 6, 2, 2, 2, 4, 2, 2, 2 })]
    public async Task The_size_bits_choose_the_default_variations(int sizes, int[] expected) =>
        (await DefaultsAsync(sizes, new())).Should().Equal(expected);

    [Fact]
    public async Task Table_50_overrides_every_default_variation()
    {
        var table = new MaxsysTable50
        {
            Object1 = 2,
            Object2 = 3,
            Object10 = 2,
            Object20 = 1,
            Object21 = 12,
            Object22 = 7,
            Object23 = 8,
            Object30 = 2,
            Object31 = 5,
            Object32 = 3,
            Object33 = 4,
            Object40 = 1,
        };

        (await DefaultsAsync(0xC000, table)).Should().Equal(2, 3, 2, 1, 12, 7, 8, 2, 5, 3, 4);
    }

    [Fact]
    public async Task Deltas_count_from_the_last_read_the_last_event_and_the_last_freeze()
    {
        await using var card = await Card.StartAsync(0x0021);
        card.Meter.Set(Card.Energy, 1000);
        card.Master.Request("07 1400 06");
        card.Master.ReadAll(Card.AllEvents);
        card.Meter.Set(Card.Energy, 1010);
        card.Master.ReadAll("1403 06").ShouldBe("1403 00 0000 01 0A000000");
        card.Meter.Set(Card.Energy, 1015);
        card.Master.Request("07 1403 06");

        card.Master.ReadAll("1604 06 1707 06 1408 06 150C 06").ShouldBe("""
            1604 28 0200  0000 01 0A00  0000 01 0500
            1707 28 0100  0000 01 0F000000 00E8665E6F01
            1408 00 0000 0500
            150C 00 0000 0F00
            """);
    }

    [Fact]
    public async Task A_frozen_analog_keeps_its_value_and_the_time_of_the_freeze()
    {
        await using var card = await Card.StartAsync(0x0001);
        card.Meter.Set(Card.Volts, 230.9);
        card.Bench.Advance(259);
        card.Master.Ask("C0 07 1E04 00 0000").ShouldBe("C0 81 8800");
        card.Meter.Set(Card.Volts, 100);

        card.Master.ReadAll("3C04 06 1F00 06 1F04 06").ShouldBe("""
            2101 28 0100 0000 01 E6000000
            1F01 00 0000 01 E6000000
            1F04 00 0000 01 E600 FAE8665E6F01   // 250 ms: the clock has steps of 10
            """);
    }

    [Fact]
    public async Task Freeze_with_time_starts_at_its_time_and_repeats_at_its_interval()
    {
        await using var card = await Card.StartAsync(0x0001);
        card.Meter.Set((Card.Volts, 1), (Card.Energy, 2));
        card.Master.Ask("C0 0B 3202 07 01 E8EB665E6F01 D0070000  1400 06 1E00 06").ShouldBe("C0 81 8000"); // At 1 s, then every 2 s.
        card.Bench.Advance(1000);
        card.Meter.Set((Card.Volts, 3), (Card.Energy, 4));
        card.Bench.Advance(2000);

        card.Master.ReadAll("1706 06").ShouldBe("1706 28 0200  0000 01 0200 E8EB665E6F01  0000 01 0400 B8F3665E6F01");
        card.Master.ReadAll("2104 06").ShouldBe("2104 28 0200  0000 01 0100 E8EB665E6F01  0000 01 0300 B8F3665E6F01");
    }

    [Fact]
    public async Task Freeze_and_clear_restarts_the_count_and_leaves_the_meter_alone()
    {
        await using var card = await Card.StartAsync(0, "energy.active.import*0.001");
        card.Meter.Set(Card.Energy, 42_600);
        (await card.Bench.RequestAsync("09 1400 06")).ShouldBe("C0 81 8000");
        card.Meter.Set(Card.Energy, 43_000);

        card.Values("1500 06 1400 06").Should().Equal(42, 1);
        card.Meter.Commands.Should().BeEmpty();
    }

    // The examples of section 7.7.5, over a day.
    [Theory]
    [InlineData(20, 72, new[] { 20, 40, 60 })]
    [InlineData(720, 2, new[] { 720, 1440 })]
    [InlineData(240, 6, new[] { 240, 480 })]
    [InlineData(0, 0, new int[0])]
    public async Task Freeze_minutes_freeze_the_counters_on_the_even_marks(int minutes, int count, int[] firstMarks)
    {
        await using var card = await Card.StartAsync(Card.Tables(0x0001) with { Table50 = new() { FreezeMinutes = minutes } });
        card.Meter.Set((Card.Volts, 1), (Card.Energy, 2));
        for (var minute = 0; minute < 1440; minute++)
        {
            card.Bench.Advance(60_000);
        }

        var marks = card.Bench.Read("1705 06 2103 06")
            .Select(e => (int)(e.Time!.Value.ToDateTimeOffset() - Bench.Epoch).TotalMinutes).ToList();

        marks.Should().HaveCount(count);
        marks.Take(firstMarks.Length).Should().Equal(firstMarks);
    }

    private static async Task<int[]> DefaultsAsync(int sizes, MaxsysTable50 table)
    {
        await using var card = await Card.StartAsync(Card.Tables(AllEventsAndRelays | sizes) with
        {
            Table0 = new() { MaxOutputs = 1 },
            Table50 = table,
        });
        card.Meter.Set((Card.Volts, 1), (Card.Energy, 1), ("relay.1", 1));
        card.Master.Request("07 1400 06 1E00 06");
        return [.. Groups.Select(group => card.Bench.Read($"{group:X2}00 06").Single().Variation)];
    }
}
