using Dnp3Outstation.Options;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;
using static Dnp3Outstation.Objects.Qualifier;

namespace Dnp3Outstation.Tests.Protocol;

/// <summary>What class 0 holds is worked out once. Each test polls, changes something that it depends on, and polls again.</summary>
public sealed class Class0LayoutTests : IAsyncDisposable
{
    private const string Class0 = "3C01 06";
    private const string Count = "1401 00 00 00 01 07000000";
    private const string Levels = "1E02 00 00 01 01 0100 01 0200";

    private static readonly PointOptions Short = new() { Variation = 2 };

    private readonly PointMap _points = new();
    private readonly AnalogInput _first;
    private readonly AnalogInput _second;
    private readonly Counter _counter;
    private Bench _bench = null!;

    public Class0LayoutTests()
    {
        _first = _points.AddAnalogInput(0, "first", Short);
        _second = _points.AddAnalogInput(1, "second", Short);
        _counter = _points.AddCounter(0, "count", new() { FrozenVariation = 1 });
    }

    private Outstation Outstation => _bench.Outstation;

    public ValueTask DisposeAsync() => _bench.DisposeAsync();

    [Fact]
    public async Task Updates_and_forces_show_in_the_next_poll()
    {
        await StartAsync();

        Outstation.Update(_first, 5);
        Poll().ShouldBe($"{Count} 1E02 00 00 01 01 0500 01 0200");

        Outstation.Force(_second, 9, TimeSpan.FromSeconds(10), "a test");
        Poll().ShouldBe($"{Count} 1E02 00 00 01 01 0500 11 0900");

        _bench.Advance(10_000);
        Poll().ShouldBe($"{Count} 1E02 00 00 01 01 0500 01 0200");
    }

    [Fact]
    public async Task New_options_of_a_point_change_its_membership_variation_and_scale()
    {
        await StartAsync();

        Configure(_first, Short with { InClass0 = false });
        Poll().ShouldBe($"{Count} 1E02 00 01 01 01 0200");

        Configure(_first, Short with { Variation = 1 });
        Poll().ShouldBe($"{Count} 1E01 00 00 00 01 01000000 1E02 00 01 01 01 0200");

        Configure(_first, Short with { Scale16 = new(0, 1) });
        Poll().ShouldBe($"{Count} 1E02 00 00 01 01 FF7F 01 0200");
    }

    [Fact]
    public async Task A_counter_joins_with_its_first_freeze_and_leaves_when_it_cannot_freeze()
    {
        await StartAsync();
        _bench.Master.ReadAll("1500 06");
        Poll().ShouldBe($"{Count} {Levels}");

        _bench.Master.Request("07 1400 06");
        Poll().ShouldBe($"{Count} 1501 00 00 00 01 07000000 {Levels}");

        Configure(_counter, new() { CanFreeze = false });
        Poll().ShouldBe($"{Count} {Levels}");
    }

    [Fact]
    public async Task New_options_of_the_outstation_change_the_list_and_the_default_variations()
    {
        await StartAsync();

        Outstation.Configure(options => options with { Class0 = [new(30, 4, 1, 1)] });
        Poll().ShouldBe("1E04 00 01 01 0200");

        Outstation.Configure(options => options with { Class0 = [new(30, 0, 0, 1)] });
        Poll().ShouldBe("1E02 00 00 00 01 0100");

        Configure(_first, new());
        Poll().ShouldBe("1E05 00 00 00 01 0000803F");

        Outstation.Configure(options => options with { SubsetLevel = SubsetLevel.Level2 });
        Poll().ShouldBe("1E01 00 00 00 01 01000000");
    }

    [Fact]
    public async Task A_list_that_is_changed_in_place_or_taken_away_is_followed()
    {
        await StartAsync();
        List<Class0Range> listed = [new(30, 4, 1, 1)];
        Outstation.Configure(options => options with { Class0 = listed });
        Poll().ShouldBe("1E04 00 01 01 0200");

        listed[0] = new(30, 4, 0, 1);
        Poll().ShouldBe("1E04 00 00 00 0100");

        listed.Clear();
        Poll().Should().BeEmpty();

        Outstation.Configure(options => options with { Class0 = null });
        Poll().ShouldBe($"{Count} {Levels}");
    }

    [Fact]
    public async Task Each_master_has_its_own_variations_and_its_own_limit()
    {
        await StartAsync();

        Outstation.AddMaster(2, master => master with { DefaultVariations = new Dictionary<int, int> { [30] = 4 } });
        _bench.Connect(2).ReadAll(Class0).ShouldBe($"{Count} 1E04 00 00 01 0100 0200");
        Poll().ShouldBe($"{Count} {Levels}");

        Outstation.Configure(options => options with { Requests = new([new(60, 1, [Objects.FunctionCode.Read], [All, Count8])], []) });
        _bench.Master.ReadAll("3C01 07 02").ShouldBe($"{Count} 1E02 00 00 00 01 0100");
        Poll().ShouldBe($"{Count} {Levels}");
    }

    [Fact]
    public async Task Points_that_are_added_or_removed_show_with_their_later_values()
    {
        await StartAsync();
        var change = new PointMapChange().Remove(_first);
        var added = change.Added.AddAnalogInput(2, "added", Short);

        Outstation.ChangePoints(change);
        Poll().ShouldBe($"{Count} 1E02 00 01 02 01 0200 02 0000");

        Outstation.Update(added, 3);
        Outstation.Update(_second, 4);
        Poll().ShouldBe($"{Count} 1E02 00 01 02 01 0400 01 0300");
    }

    [Fact]
    public async Task Points_added_beside_a_device_s_list_follow_it_until_they_are_listed_or_leave_class_0()
    {
        await StartAsync(builder => builder.AsDevice(_points, _ => { }));
        Outstation.Configure(options => options with { Class0 = [new(30, 0, 0, 1)] });
        Poll().ShouldBe("1E02 00 00 00 01 0100");
        var change = new PointMapChange();
        var added = change.Added.AddAnalogInput(2, "added", Short);

        Outstation.ChangePoints(change);
        Outstation.Update(added, 3);
        Poll().ShouldBe("1E02 00 00 00 01 0100 1E02 00 02 02 01 0300");

        Outstation.Configure(options => options with { Class0 = [new(30, 4, 2, 1)] });
        Poll().ShouldBe("1E04 00 02 02 0300");

        Outstation.Configure(options => options with { Class0 = [new(30, 0, 0, 1)] });
        Poll();
        Configure(added, Short with { InClass0 = false });
        Poll().ShouldBe("1E02 00 00 00 01 0100");
    }

    [Theory]
    [InlineData("16 3C01 06 1E00 06")] // assign class 0
    [InlineData("16 3C02 06 1E00 00 00 00")] // assign class 1
    [InlineData("0D")]
    [InlineData("0E")]
    public async Task Assigning_classes_and_restarting_leave_every_point_there_and_live(string request)
    {
        await StartAsync();

        _bench.Master.Request(request)[3].Should().Be(0);
        Outstation.Update(_first, 5);

        Poll().ShouldBe($"{Count} 1E02 00 00 01 01 0500 01 0200");
    }

    [Fact]
    public async Task A_stop_and_a_start_leave_the_values_live()
    {
        await StartAsync();

        await Outstation.StopAsync(Patience.Cancel);
        Outstation.Update(_first, 5);
        await Outstation.StartAsync(Patience.Cancel);

        _bench.Connect().ReadAll(Class0).ShouldBe($"{Count} 1E02 00 00 01 01 0500 01 0200");
    }

    [Fact]
    public async Task Outstations_that_share_a_map_have_their_own_values_and_layouts()
    {
        await StartAsync();
        await using var other = await Bench.StartAsync(builder => builder.Points = _points);

        Configure(_first, Short with { InClass0 = false });

        other.Master.ReadAll(Class0).ShouldBe("1401 00 00 00 02 00000000 1E02 00 00 01 02 0000 02 0000");
        Poll().ShouldBe($"{Count} 1E02 00 01 01 01 0200");
    }

    private async Task StartAsync(Action<OutstationBuilder>? describe = null)
    {
        _bench = await Bench.StartAsync(describe ?? (builder => builder.Points = _points));
        Outstation.Update(_first, 1);
        Outstation.Update(_second, 2);
        Outstation.Update(_counter, 7);
        Poll().ShouldBe($"{Count} {Levels}");
    }

    private byte[] Poll() => _bench.Master.ReadAll(Class0);

    private void Configure(Point point, PointOptions options)
    {
        var batch = new UpdateBatch();
        batch.Configure(point, options);
        Outstation.Update(batch);
    }
}
