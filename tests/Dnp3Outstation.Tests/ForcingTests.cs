using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Tests;

public sealed class ForcingTests
{
    private static readonly TimeSpan Minute = TimeSpan.FromMinutes(1);

    private readonly OutstationBuilder _builder = new(10);
    private readonly AnalogInput _level;
    private readonly BinaryInput _door;

    public ForcingTests()
    {
        _level = _builder.Points.AddAnalogInput(0, "level", new() { Variation = 4, EventVariation = 2, Deadband = 1000 });
        _door = _builder.Points.AddBinaryInput(0, "door");
    }

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task A_force_goes_out_flagged_and_ends_by_itself_with_the_newest_true_value()
    {
        await using var bench = await StartAsync();
        bench.Outstation.Force(_level, 300, Minute, "a test");
        bench.Outstation.Update(_level, 7);

        // g30v4 has no flags, so the value goes out as g30v2: flags 11 are ONLINE and LOCAL_FORCED, and 012C is 300.
        var read = await bench.Master.RequestAsync("01 1E 00 06", Cancel);
        Convert.ToHexString(read.Fragments[0].ObjectOctets.Span).Should().Be("1E02000000112C01");
        bench.Outstation.GetForcedInputs().Should().ContainSingle().Which.TrueValue.Value.Should().Be(7);

        bench.Time.Advance(Minute);

        (await EventsAsync(bench)).Should().Equal((300, Quality.Online | Quality.LocalForced), (7, Quality.Online));
        bench.Outstation.GetForcedInputs().Should().BeEmpty();
    }

    [Fact]
    public async Task A_source_that_is_lost_during_a_force_is_lost_after_it()
    {
        await using var bench = await StartAsync();
        bench.Outstation.Force(_level, 300, Minute, "a test");
        bench.Outstation.Force(_level, 400, Minute, "a test");
        var batch = new UpdateBatch();
        batch.SetQuality(_level, Quality.CommLost);
        bench.Outstation.Update(batch);

        bench.Outstation.EndForce(_level, "a test").Should().BeTrue();

        bench.Outstation.Read(_level).Should().Be(new PointValue<double>(5, Quality.CommLost));
        bench.Outstation.EndForce(_level, "a test").Should().BeFalse();
    }

    [Fact]
    public async Task A_freeze_during_a_force_takes_the_true_value()
    {
        var demand = _builder.Points.AddAnalogInput(1, "demand", new() { FrozenVariation = 2 });
        await using var bench = await StartAsync();
        bench.Outstation.Force(demand, 300, Minute, "a test");
        bench.Outstation.Update(demand, 7);

        await bench.Master.RequestAsync("07 1E 00 00 01 01", Cancel);

        var read = await bench.Master.RequestAsync("01 1F 02 00 01 01", Cancel);
        Convert.ToHexString(read.Fragments[0].ObjectOctets.Span).Should().Be("1F02000101010700");
        bench.Outstation.Read(demand).Value.Should().Be(300);
    }

    [Fact]
    public async Task Stopping_ends_every_force_and_queues_the_true_values()
    {
        await using var bench = await StartAsync();
        bench.Outstation.Force(_level, 300, Minute, "a test");
        bench.Outstation.Force(_door, 1, Minute, "a test");

        await bench.Outstation.StopAsync(Cancel);

        bench.Outstation.GetRecentEvents().Select(item => (item.Value, item.Quality, item.IsQueued)).Skip(2)
            .Should().BeEquivalentTo([(5.0, Quality.Online, true), (0.0, Quality.Restart, true)]);
        bench.Outstation.Invoking(each => each.Force(_door, 1, Minute, "a test")).Should().Throw<InvalidOperationException>();
    }

    [Fact]
    public async Task A_change_of_the_points_ends_a_force_and_keeps_the_ages()
    {
        await using var bench = await StartAsync();
        bench.Time.Advance(Minute);
        bench.Outstation.Update(_door, true);
        bench.Outstation.Force(_level, 300, 2 * Minute, "a test");
        bench.Time.Advance(Minute);
        var change = new PointMapChange();
        change.Added.AddAnalogInput(1);

        bench.Outstation.ChangePoints(change);

        bench.Outstation.GetPointStates().Select(state => (state.Value, state.Quality, state.Age!.Value.TotalSeconds))
            .Should().Equal((1, Quality.Online, 60), (5, Quality.Online, 0), (0, Quality.Restart, 0));
    }

    [Fact]
    public async Task Counters_outputs_the_local_switch_and_impossible_values_are_refused()
    {
        var counter = _builder.Points.AddCounter(0);
        var relay = _builder.Points.AddBinaryOutput(0);
        var lockOut = _builder.Points.AddBinaryInput(1);
        _builder.Configure(options => options with { LocalSwitch = new() { Index = 1 } });
        await using var bench = await StartAsync();

        foreach (var (point, value) in ((Point, double)[])[(counter, 1), (relay, 1), (lockOut, 0), (_door, 2), (_level, double.NaN)])
        {
            bench.Outstation.Invoking(each => each.Force(point, value, Minute, "a test")).Should().Throw<ArgumentException>();
        }

        bench.Outstation.Invoking(each => each.Force(_door, 1, Timeout.InfiniteTimeSpan, "a test")).Should().Throw<ArgumentException>();
        bench.Outstation.GetForcedInputs().Should().BeEmpty();
    }

    [Fact]
    public async Task A_forced_input_that_becomes_the_local_switch_does_not_unlock_controls()
    {
        await using var bench = await StartAsync();
        bench.Outstation.Update(_door, true);
        bench.Outstation.Force(_door, 0, Minute, "a test");

        bench.Outstation.Configure(options => options with { LocalSwitch = new() { Index = 0 } });

        bench.Outstation.IsLocal.Should().BeTrue();
    }

    private static async Task<IEnumerable<(double, Quality)>> EventsAsync(TestBench bench) =>
        (await bench.Master.ReadEventsAsync(Cancel)).Events.Select(item => (item.Value!.Value, item.Quality!.Value));

    private async Task<TestBench> StartAsync()
    {
        var bench = await TestBench.StartAsync(_builder, cancellationToken: Cancel);
        bench.Outstation.KeepHistory();
        bench.Outstation.Update(_level, 5, mode: UpdateMode.Initial);
        return bench;
    }
}
