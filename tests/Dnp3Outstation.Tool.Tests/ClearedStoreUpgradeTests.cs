using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;
using Dnp3Outstation.Tool.Tests.Support;

namespace Dnp3Outstation.Tool.Tests;

/// <summary>
/// The fixture was written by the tool of release 0.1.0, serving this list from Modbus. A master cleared every counter when the meter
/// showed a yield of 5000, an import of 700,000 and an export of 1000.
/// </summary>
public sealed class ClearedStoreUpgradeTests : IDisposable
{
    private const Quality Good = Quality.Online, Held = Quality.None, Broken = Quality.Online | Quality.ReferenceError;

    private static readonly string[] Names = ["yield", "energy.active.import", "energy.active.export", "energy.active.net"];

    private readonly Scratch _scratch = new();

    public ClearedStoreUpgradeTests() => File.Copy(
        Path.Combine(SharedFolder.RepositoryRoot, "tests", "Dnp3Outstation.Sqlite.Tests", "Fixtures", "format-1-cleared.db"),
        _scratch.PathOf("outstation.db"));

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task The_open_intervals_run_on_and_then_follow_their_points(bool isGuarded)
    {
        (await RunAsync(Names, isGuarded, [5007, 700_020, 1005])).Should().Equal((7, Good), (20, Good), (5, Good), (15, Good));

        (await RunAsync([.. Names.AsEnumerable().Reverse()], isGuarded, [5008, 700_030, 1005]))
            .Should().Equal((25, Good), (5, Good), (30, Good), (8, Good));
    }

    [Fact]
    public async Task A_meter_that_shows_zero_during_the_upgrade_costs_nothing_even_if_the_gateway_restarts_again()
    {
        (await RunAsync(Names, isGuarded: true, [0, 0, 0])).Should().Equal((0, Held), (0, Held), (0, Held), (0, Held));

        (await RunAsync(Names, isGuarded: true, [0, 0, 0], [5007, 700_020, 1005]))
            .Should().Equal((7, Good), (20, Good), (5, Good), (15, Good));
    }

    [Fact]
    public async Task A_meter_that_was_replaced_during_the_upgrade_is_flagged() =>
        (await RunAsync(Names, isGuarded: true, [1, 10, 1], [2, 20, 2], [3, 30, 3]))
            .Should().Equal((3, Broken), (30, Broken), (3, Broken), (27, Broken));

    public void Dispose() => _scratch.Dispose();

    private async Task<List<(double, Quality)>> RunAsync(string[] names, bool isGuarded, params double[][] polls)
    {
        var list = PointList.FromRows([["type", "name"], .. names.Select(name => new[] { "counter", name })], "list");
        var meter = new Replay(isGuarded, polls);
        await using var bench =
            await Bench.StartAsync(b => b.UseProfile(new PointListProfile(list), meter).UseSqliteStore(_scratch.Folder));
        meter.Play();
        return WirePoint.Decode(bench.Master.ReadAll("1401 06")).ConvertAll(point => (point.Value, point.Quality));
    }

    private sealed class Replay(bool isGuarded, double[][] polls) : IMeterBackend
    {
        private MeterContext? _context;

        public SupervisionOptions Supervision { get; } = new() { StartupWait = TimeSpan.FromMinutes(1) };

        public Task RunAsync(MeterContext context, CancellationToken cancellationToken)
        {
            _context = context;
            Array.ForEach(isGuarded ? Names[..3] : [], name => context.GuardCount(name, new() { Bits = 32 }));
            context.Publish();
            return Task.Delay(Timeout.Infinite, cancellationToken);
        }

        public void Play() => Array.ForEach(polls, poll => _context!.Publish([.. poll.Select((value, n) => new Reading(Names[n], value))]));
    }
}
