using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Sqlite.Tests;

public sealed class SqliteFollowingTests : FollowingTests;

/// <summary>The same with a store of the user's own, which knows nothing of names.</summary>
public sealed class OwnStoreFollowingTests : FollowingTests
{
    private MemoryStore Store { get; } = new();

    protected override void ChooseStore(OutstationBuilder builder) => builder.UseStore(Store);
}

public abstract class FollowingTests : ListedPlant
{
    private const string CounterEvents = "1602 06";

    [Fact]
    public async Task Every_kind_of_stored_data_moves_with_its_point()
    {
        await StartPoints(points => Declare(points, index: 0, "x"));
        Outstation.Update((AnalogInput)Outstation.Points.Find(PointType.AnalogInput, 0)!, 9);
        Count(0, 7);
        Master.Request("02 2201 17 01 00 0A00");
        Master.Request($"02 3204 17 01 00 {T0} 0F000000 03");
        Master.Request("16 3C02 06 1400 06");

        await StartPoints(points =>
        {
            Declare(points, index: 0, "inserted");
            Declare(points, index: 1, "x");
        });
        Master.ReadAll("2002 06 1602 06").ShouldBe("2002 17 01 01 01 0900  1602 17 01 01 01 0700");
        Master.ReadAll("1502 06").ShouldBe("1502 00 00 01 02 0000 01 0700");
        Master.ReadAll("2201 06").ShouldBe("2201 00 00 01 0000 0A00");
        Master.ReadAll("3204 06").ShouldBe($"3204 00 00 01 000000000000 00000000 00 {T0} 0F000000 03");
        Outstation.GetPointState(CounterAt(0), "count").Should().BeNull();
        Outstation.GetPointState(CounterAt(1), "count").Should().Equal(7);
        Outstation.Update(CounterAt(0), 1);
        Outstation.Update(CounterAt(1), 8);
        Master.ReadAll("3C02 06").ShouldBe($"1605 17 01 01 01 08000000 {T0}");
        Outstation.GetOrphanedPoints().Should().BeEmpty();

        static void Declare(PointMap points, int index, string name)
        {
            points.AddCounter(index, name);
            points.AddAnalogInput(index, name);
            points.AddTimeAndInterval(index, name);
        }
    }

    [Fact]
    public async Task Events_from_before_and_between_several_edits_keep_their_points_and_their_order()
    {
        await StartCounters("a,b");
        Count(0, 1);
        await StartCounters("b,a");
        Count(0, 2);
        await StartCounters("c,a,b");
        await StartCounters("b,c,a");
        Count(1, 3);
        await StartCounters("a,b,c");
        Master.ReadAll(CounterEvents).ShouldBe("1602 17 03  00 01 0100  01 01 0200  02 01 0300");
    }

    [Fact]
    public async Task A_new_event_is_not_given_to_an_earlier_holder_of_its_index_once_the_queues_have_been_empty()
    {
        await StartCounters("a,b");
        Count(0, 1);
        await StartCounters("b,a");
        Master.ReadAll(CounterEvents);
        Bench.Connect(2).ReadAll(CounterEvents);
        await StartCounters("b,a");
        Count(0, 2);
        await StartCounters("a,b");
        Master.ReadAll(CounterEvents).ShouldBe("1602 17 01 01 01 0200");
    }

    [Fact]
    public async Task A_gone_points_data_is_kept_not_sent_and_named_until_the_point_is_back()
    {
        await StartCounters("import");
        Count(0, 7);
        await StartCounters("export");
        await StartCounters("export");
        Master.ReadAll("1602 06 1502 06").ShouldBe("1502 00 00 00 02 0000");
        Bench.Log.Lines.Should().ContainMatch("Warning: *Counter \"import\"*events: 2, other values: 2*state.renamed*RenameStoredPoint*");
        Outstation.GetOrphanedPoints().Should().BeEquivalentTo([new { Type = PointType.Counter, Name = "import", Events = 2, Values = 2 }]);

        await StartCounters("export,import");
        Master.ReadAll("1602 06 1502 06").ShouldBe("1602 17 01 01 01 0700  1502 00 00 01 02 0000 01 0700");
    }

    [Fact]
    public async Task A_renamed_point_is_given_the_data_once_and_through_later_renames()
    {
        await StartCounters("a");
        Count(0, 7);
        await StartCounters("x,c", builder => builder.RenameStoredPoint("a", "b").RenameStoredPoint("b", "c"));
        await StartCounters("x,c,a", builder => builder.RenameStoredPoint("a", "c"));
        Master.ReadAll("1602 06 1502 06").ShouldBe("1602 17 01 01 01 0700  1502 00 00 02 02 0000 01 0700 02 0000");
        Outstation.GetPointState(CounterAt(1), "count").Should().Equal(7);
        Outstation.GetOrphanedPoints().Should().BeEmpty();
    }

    [Theory]
    [InlineData(false, 7)]
    [InlineData(true, 9)]
    public async Task A_late_rename_adds_the_old_events_and_does_not_undo_a_newer_freeze(bool wasFrozenSince, byte expected)
    {
        await StartCounters("old");
        Count(0, 7);
        await StartCounters("new");
        Count(0, 9, wasFrozenSince);
        await StartCounters("new", builder => builder.RenameStoredPoint("old", "new"));
        Master.ReadAll("1602 06 1502 06").ShouldBe($"1602 17 02 00 01 0700 00 01 0900  1502 00 00 00 01 {expected:X2}00");
        Outstation.GetPointState(CounterAt(0), "count").Should().Equal(expected);
    }

    [Fact]
    public async Task A_rename_to_a_name_that_no_point_has_is_refused_and_loses_nothing()
    {
        await StartCounters("a");
        Count(0, 7);
        await FluentActions.Awaiting(() => StartCounters("b", builder => builder.RenameStoredPoint("a", "B")))
            .Should().ThrowAsync<ArgumentException>().WithMessage("*Counter \"a\"*\"B\"*no point has that name.");
        await StartCounters("a");
        Master.ReadAll(CounterEvents).ShouldBe("1602 17 01 00 01 0700");
    }

    [Fact]
    public async Task Discarding_deletes_the_data_of_a_gone_point_and_never_that_of_a_declared_one()
    {
        await StartCounters("a,b");
        Count(0, 7);
        Count(1, 8);
        await StartCounters("b", builder => builder.DiscardStoredPoint("a").DiscardStoredPoint("b"));
        Bench.Log.Lines.Should().NotContainMatch("Warning*");
        await StartCounters("a,b");
        Master.ReadAll("1602 06 1502 06").ShouldBe("1602 17 01 01 01 0800  1502 00 00 01 02 0000 01 0800");
        Outstation.GetPointState(CounterAt(0), "count").Should().BeNull();
        Bench.Log.Lines.Should().NotContainMatch("Warning*");
    }

    [Fact]
    public async Task An_unnamed_point_goes_by_its_index_and_can_be_given_a_name()
    {
        await StartCounters("a,");
        Count(1, 7);
        await StartCounters(",,a");
        Master.ReadAll("1502 00 01 01").ShouldBe("1502 00 01 01 01 0700");
        await StartCounters("named,a", builder => builder.RenameStoredPoint("Counter 1", "named"));
        Master.ReadAll(CounterEvents).ShouldBe("1602 17 01 00 01 0700");
    }

    [Fact]
    public async Task Namesakes_go_by_their_order_and_are_not_guessed_at_when_their_number_changes()
    {
        await StartCounters("spare,spare");
        Count(0, 7);
        await StartCounters("a,spare,spare");
        Master.ReadAll("1502 06").ShouldBe("1502 00 00 02 02 0000 01 0700 02 0000");
        await StartCounters("spare,spare,spare");
        Master.ReadAll(CounterEvents).Should().BeEmpty();
        Outstation.GetOrphanedPoints().Select(gone => gone.Name).Should().Equal("spare (1 of 2)");
    }

    [Fact]
    public async Task Any_text_can_be_a_name()
    {
        var odd = "Zähler/1 '\"; \0\n" + (char)0xD800 + new string('x', 3000);
        await StartCounters(odd);
        Count(0, 7);
        await StartCounters("a," + odd);
        Master.ReadAll(CounterEvents).ShouldBe("1602 17 01 01 01 0700");
    }

    [Fact]
    public async Task A_rebuild_keeps_a_points_own_values_and_later_events_are_stored_by_the_new_map()
    {
        var module = new CountersModule { Names = ["a", "b"] };
        await StartPoints(_ => { }, builder => builder.Use(module));
        Count(0, 7);
        module.Names = ["b", "a"];
        Outstation.Rebuild();
        Outstation.GetPointState(CounterAt(1), "count").Should().Equal(7);
        Outstation.Update(CounterAt(1), 8);

        await StartCounters("a,b");
        Master.ReadAll("1602 06 1502 06").ShouldBe("1602 17 01 00 01 0800  1502 00 00 01 02 0000 02 0000");
    }

    [Fact]
    public async Task A_rebuild_discards_the_events_of_a_gone_point_too()
    {
        await StartCounters("gone");
        Outstation.Update(CounterAt(0), 7);
        await StartPoints(_ => { }, builder => builder.Use(new CountersModule { Names = ["a"] }));
        Outstation.Rebuild();
        Outstation.GetOrphanedPoints().Should().BeEmpty();
        await StartCounters("gone");
        Master.ReadAll(CounterEvents).Should().BeEmpty();
    }

    private void Count(int index, byte count, bool freeze = true)
    {
        var batch = new UpdateBatch();
        batch.Set(CounterAt(index), count, Quality.Online);
        batch.SetPointState(CounterAt(index), "count", [count]);
        if (freeze)
        {
            batch.Freeze(CounterAt(index));
        }

        Outstation.Update(batch);
    }

    private sealed class CountersModule : IOutstationModule
    {
        public string[] Names { get; set; } = [];

        public void Configure(OutstationBuilder builder) =>
            Array.ForEach(Names, name => builder.Points.AddCounter(builder.Points.Count, name));

        public ValueTask StartAsync(Outstation outstation, CancellationToken cancellationToken) => default;

        public Task RunAsync(Outstation outstation, CancellationToken stopping) => Task.CompletedTask;
    }
}
