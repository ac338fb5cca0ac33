using Dnp3Outstation.Meters.Profiles.Maxsys;
using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Meters.Tests.Maxsys;

public sealed class EventTests
{
    private const string ToClass1 = "16 3C02 06 0200 06 1600 06 1700 06 2000 06 2100 06";

    [Theory]
    [InlineData(0x0000, "3C02", "")]
    [InlineData(0x0001, "3C04", "1701 28 0100 0000 01 07000000  2101 28 0100 0000 01 E6000000")]
    [InlineData(0x0008, "3C02", "0201 28 0100 0000 81")]
    [InlineData(0x0010, "3C03", "2001 28 0100 0000 01 E6000000")]
    [InlineData(0x0020, "3C04", "1601 28 0100 0000 01 07000000")]
    public async Task Each_storage_bit_turns_on_its_own_events_in_their_class(int flag, string eventClass, string expected)
    {
        await using var card = await Card.StartAsync(0x0400 | flag);
        ChangeEverything(card);

        card.Master.ReadAll($"{eventClass} 06").ShouldBe(expected);
        card.Master.ReadAll(Card.AllEvents).ShouldBe("");
    }

    [Theory]
    [InlineData(0x0000, new int[0])]
    [InlineData(0x0039, new[] { 2, 32, 22, 23, 33 })]
    public async Task Assigning_a_class_moves_events_but_gives_no_storage_to_those_without(int flag, int[] groups)
    {
        await using var card = await Card.StartAsync(0x0400 | flag);
        card.Master.Request(ToClass1).ShouldBe("C0 81 8000");
        ChangeEverything(card);

        card.Bench.Read("3C02 06").Select(point => point.Group).Should().Equal(groups);
    }

    [Fact]
    public async Task Assigning_a_class_with_a_variation_chooses_that_variation()
    {
        await using var card = await Card.StartAsync(0x0010);
        card.Master.Request("16 3C04 06 2004 06");
        card.Meter.Set(Card.Volts, 230);

        card.Master.ReadAll("3C04 06").ShouldBe("2004 28 0100 0000 01 E600 00E8665E6F01");
    }

    [Theory]
    [InlineData(0, new[] { 1000.0, 1000, 1001 }, new[] { 1000.0, 1001 })]
    [InlineData(50, new[] { 1000.0, 1050, 950, 1051, 1103, 998 }, new[] { 1000.0, 1051, 998 })]
    [InlineData(50, new[] { -1000.0, -1050, -949 }, new[] { -1000.0, -949 })]
    [InlineData(255, new[] { 1000.0, 1255, 1256 }, new[] { 1000.0, 1256 })]
    public async Task An_analog_must_move_by_more_than_the_percentage_of_its_last_event(int tenths, double[] values, double[] events)
    {
        var table = new MaxsysTable32 { OutputType = tenths, List = ["power.active.total"] };
        await using var card = await Card.StartAsync(new MaxsysOptions { Table32 = table });
        Array.ForEach(values, value => card.Meter.Set("power.active.total", value));

        card.Values("2000 06").Should().Equal(events);
    }

    [Fact]
    public async Task Relative_times_follow_a_synchronised_common_time_even_while_the_card_needs_the_time()
    {
        await using var card = await Card.StartAsync(Card.Tables(0x0408) with
        {
            Table50 = new() { TimeSyncRequest = MaxsysTimeSync.Days },
        });
        card.Meter.Set("input.1", 1);
        card.Bench.Advance(25);
        card.Meter.Set("input.1", 0);

        card.Master.Ask("C0 01 0203 06").ShouldBe("E0 81 9000 3301 07 01 00E8665E6F01 0203 28 0200  0000 81 0000  0000 01 1400");
    }

    // With every kind on, 11 binaries, an analog, a counter and their 2 frozen points hold 5 events each.
    [Theory]
    [InlineData(0x0010, 5000)]
    [InlineData(0x0439, 5000 - (14 * 5))]
    public async Task A_busy_point_gets_the_pool_less_the_shares_of_the_others(int flag, int kept)
    {
        await using var card = await Card.StartAsync(flag);
        Chatter(card, kept);
        card.Indications.Should().NotHaveFlag(Indications.EventBufferOverflow);
        card.Meter.Set(Card.Volts, 1);

        card.Indications.Should().HaveFlag(Indications.EventBufferOverflow);
        card.Values("2000 06").Should().HaveCount(kept).And.EndWith(1);
    }

    [Fact]
    public async Task A_quiet_point_keeps_its_events_however_busy_another_is()
    {
        await using var card = await Card.StartAsync(0x0030);
        for (var count = 1; count <= 7; count++)
        {
            card.Meter.Set(Card.Energy, count);
        }

        Chatter(card, 6000);

        card.Values("1600 06").Should().Equal(3, 4, 5, 6, 7);
    }

    [Fact]
    public async Task Fragments_have_2048_octets_and_their_confirm_is_awaited_for_three_seconds()
    {
        await using var card = await Card.StartAsync(0x0010);
        Chatter(card, 1000);

        var first = card.Master.Request("01 3C03 06");
        first.Length.Should().Be(4 + 5 + (291 * 7));
        card.Bench.Advance(2999);
        card.Master.Confirm(first);
        var second = card.Master.Next();
        second.ShouldStartWith("21 81");
        card.Bench.Advance(3000);
        card.Master.Confirm(second);
        card.Master.Next().ShouldBe("");
    }

    private static void ChangeEverything(Card card)
    {
        card.Meter.Set("input.1", 1);
        card.Meter.Set(Card.Volts, 230);
        card.Meter.Set(Card.Energy, 7);
        card.Master.Request("07 1400 06 1E00 06");
    }

    private static void Chatter(Card card, int events)
    {
        for (var n = 0; n < events; n++)
        {
            card.Meter.Set(Card.Volts, n % 2 == 0 ? 100 : 200);
        }
    }
}
