using Dnp3Outstation.Events;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace Dnp3Outstation.Tests;

public sealed class AllocationTests
{
    private const int Analogs = 600;
    private const int ChangesInARound = Analogs + 2;

    private readonly LeanMaster _master = new();
    private readonly PointMap _points = new();
    private readonly UpdateBatch _batch = new();
    private readonly AnalogInput[] _analogs;
    private readonly BinaryInput _binary;
    private readonly Counter _counter;

    public AllocationTests()
    {
        _analogs = [.. Enumerable.Range(0, Analogs).Select(index => _points.AddAnalogInput(index))];
        (_binary, _counter) = (_points.AddBinaryInput(0), _points.AddCounter(0));
    }

    [Fact]
    public void The_measure_sees_a_single_small_object() =>
        Allocations.InSteadyState(round => GC.KeepAlive($"{round}th")).Should().BePositive();

    [Theory]
    [InlineData("01 3C0206 3C0306 3C0406 3C0106", 2048)] // integrity, in two fragments
    [InlineData("01 3C0206 3C0306 3C0406 3C0106", 4096)] // and in one
    [InlineData("01 3C0206 3C0306 3C0406", 2048)] // events, with none to send
    [InlineData("01 1E02 00 05 20 0101 06 1403 06", 2048)] // a 16-bit range, packed bits and deltas
    [InlineData("01 1E01 17 02 09 03", 2048)] // indices
    public async Task A_poll_allocates_nothing(string request, int fragmentSize)
    {
        await using var outstation = await StartAsync(master => master with { MaxResponseSize = fragmentSize });
        var frames = PollFrames.Of(request);

        Allocations.InSteadyState(_ => _master.Poll(frames)).Should().Be(0);
    }

    [Fact]
    public async Task An_update_allocates_nothing()
    {
        await using var outstation = await StartAsync(master => master);

        Allocations.InSteadyState(round =>
        {
            outstation.Update(_analogs[0], round, mode: UpdateMode.ValueOnly);
            outstation.Update(_binary, round % 2 == 0);
            outstation.Update(_counter, round);
            _master.Poll(PollFrames.Events);
        }).Should().Be(0);

        outstation.Read(_analogs[0]).Value.Should().BePositive().And.Be(outstation.Read(_counter).Value);
    }

    [Theory]
    [InlineData(EventBufferPolicy.PerType)]
    [InlineData(EventBufferPolicy.PerClassOctets)]
    [InlineData(EventBufferPolicy.SharedPool)]
    public async Task An_event_allocates_nothing_from_update_to_confirm(EventBufferPolicy policy)
    {
        await using var outstation = await StartAsync(master => master with { Events = new() { Policy = policy, Capacity = 20_000 } });
        var made = 0;

        Allocations.InSteadyState(round =>
        {
            made += ChangeEverything(outstation, round);
            _master.Poll(PollFrames.Events);
        }).Should().Be(0);

        outstation.GetStatus().Masters[0].ConfirmedEvents.Should().Be(made);
    }

    [Fact]
    public async Task An_unsolicited_event_allocates_nothing()
    {
        await using var outstation = await StartAsync(master => master with { Unsolicited = new() { Enabled = true } });
        _master.ConfirmAll();
        _master.Poll(PollFrames.Of("14 3C0206 3C0306 3C0406"));
        var made = 0;

        Allocations.InSteadyState(round =>
        {
            made += ChangeEverything(outstation, round);
            _master.ConfirmAll();
        }).Should().Be(0);

        outstation.GetStatus().Masters[0].ConfirmedEvents.Should().Be(made);
    }

    [Fact]
    public async Task An_event_that_overflows_the_buffer_allocates_nothing()
    {
        await using var outstation = await StartAsync(master => master with { Events = new() { Capacity = 10 } });

        Allocations.InSteadyState(round => ChangeEverything(outstation, round)).Should().Be(0);

        outstation.GetStatus().Masters[0].LostEvents.Should().BePositive();
    }

    private int ChangeEverything(Outstation outstation, int round)
    {
        _batch.Clear();
        _batch.Set(_binary, round % 2 == 0);
        _batch.SetNumber(_counter, round);
        foreach (var analog in _analogs)
        {
            _batch.Set(analog, round);
        }

        outstation.Update(_batch);
        return ChangesInARound;
    }

    private async Task<Outstation> StartAsync(Func<MasterOptions, MasterOptions> configure)
    {
        var outstation = new OutstationBuilder(points: _points).AddChannel(_master).ConfigureMasters(configure)
            .UseTimeProvider(new FakeTimeProvider(Bench.Epoch)).UseLogging(NullLoggerFactory.Instance).Build();
        await outstation.StartAsync();
        return outstation;
    }
}
