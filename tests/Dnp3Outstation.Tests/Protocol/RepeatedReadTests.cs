using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Protocol;

/// <summary>A read is repeated while its answer is on the way. The master confirms that answer, and discards the second.</summary>
public sealed class RepeatedReadTests : Plant
{
    [Theory]
    [InlineData(0)]
    [InlineData(6000)]
    public async Task The_confirm_does_not_remove_an_event_that_came_between(int delay)
    {
        await Start();
        Feed(Binaries[0], true);
        Master.Ask("C3 01 3C02 06 0102 00 01 01").ShouldBe("E3 81 0000 0201 17 01 00 81  0102 00 01 01 01");
        Bench.Advance(delay);
        Feed(Binaries[1], true);

        Master.Ask("C3 01 3C02 06 0102 00 01 01").ShouldBe("E3 81 0200 0201 17 01 00 81  0102 00 01 01 81"); // static data is current
        Master.Send("C3 00");
        Master.Ask("C3 01 3C02 06 0102 00 01 01").ShouldBe("E3 81 0000 0201 17 01 01 81  0102 00 01 01 81");
    }

    [Fact]
    public async Task The_confirm_does_not_use_up_counts_that_came_between()
    {
        await Start();
        Feed(Counters[0], 5);
        Master.Ask("C3 01 1404 00 00 00").ShouldBe("E3 81 0800 1404 00 00 00 01 0500");
        Feed(Counters[0], 8);
        Master.Ask("C3 01 1404 00 00 00").ShouldBe("E3 81 0800 1404 00 00 00 01 0500");
        Master.Send("C3 00");
        Master.Ask("C4 01 1404 00 00 00").ShouldBe("E4 81 0800 1404 00 00 00 01 0300");
    }

    [Fact]
    public async Task The_confirm_neither_clears_an_overflow_that_came_between_nor_removes_the_event_that_moved_up()
    {
        await StartWithMaster(master => master with { Events = new() { Capacity = 2 } });
        Feed(Binaries[0], true, false);
        Master.Ask("C3 01 0201 07 01").ShouldBe("E3 81 0200 0201 17 01 00 81");
        Feed(Binaries[1], true);
        Master.Ask("C3 01 0201 07 01").ShouldBe("A3 81 0208");
        Master.Ask("C3 00").ShouldBe("64 81 0208 0201 17 01 00 01");
    }

    [Fact]
    public async Task Repeats_stay_empty_until_a_confirm_when_the_first_answers_events_have_been_pushed_out()
    {
        await StartWithMaster(master => master with { Events = new() { Capacity = 1 } });
        Feed(Binaries[0], true);
        Master.Ask("C3 01 3C02 06").ShouldBe("E3 81 0000 0201 17 01 00 81");
        Feed(Binaries[1], true);
        Master.Ask("C3 01 3C02 06").ShouldBe("E3 81 0208");
        Master.Ask("C3 01 3C02 06").ShouldBe("E3 81 0208");
        Master.Send("C3 00");
        Master.Ask("C3 01 3C02 06").ShouldBe("E3 81 0008 0201 17 01 01 81");
    }

    [Fact]
    public async Task After_an_answer_that_needed_no_confirm_the_repeat_has_the_new_events()
    {
        await Start();
        Master.Ask("C3 01 3C02 06").ShouldBe("C3 81 0000");
        Feed(Binaries[0], true);
        Master.Ask("C3 01 3C02 06").ShouldBe("E3 81 0000 0201 17 01 00 81");
    }
}
