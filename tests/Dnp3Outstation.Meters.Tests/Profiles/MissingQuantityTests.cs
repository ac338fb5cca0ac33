using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Profiles.Pm172eh;
using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Meters.Tests.Support;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Meters.Tests.Profiles;

public sealed class MissingQuantityTests
{
    private static readonly string[] Shown = ["frequency", "voltage.l1", "power.active.import", "maximum.demand.block.current.l1"];

    private readonly ManualMeter _meter = new();

    [Fact]
    public async Task What_a_polled_meter_does_not_have_is_not_online_and_makes_no_event()
    {
        await using var bench = await StartAsync(new FrequencyMeter());

        Flags(bench).Should().Equal(Quality.Online, Quality.None, Quality.None, Quality.None);
        bench.Read("2001 06").Select(point => point.Index).Should().Equal(0);
    }

    [Fact]
    public async Task What_is_still_expected_stays_flagged_restart_and_so_does_what_follows_from_it()
    {
        await using var bench = await StartAsync(_meter);

        _meter.Context.ExpectOnly("voltage.l1", "power.active.l1", "power.active.l2", "power.active.l3");
        Flags(bench).Should().AllBeEquivalentTo(Quality.Restart);
        _meter.Set("frequency", 50);
        Flags(bench).Should().Equal(Quality.Online, Quality.Restart, Quality.Restart, Quality.None);

        _meter.Set("current.l1", 5);
        Flags(bench)[3].Should().Be(Quality.Online);
    }

    [Fact]
    public async Task A_PM172EH_still_works_out_what_it_can_when_the_meter_lacks_it()
    {
        await using var bench = await ProfileBench.StartAsync(new Pm172ehProfile(), _meter);

        _meter.Context.ExpectOnly();
        _meter.Set(("current.l1", 5), ("thd.current.l1", 0));

        (WirePoint Tdd, WirePoint Battery, WirePoint Relay) read = (bench.Read(30, 1, 40), bench.Read(1, 2, 48), bench.Read(10, 2, 80));
        (read.Tdd.Quality, read.Battery.Value, read.Relay.Quality).Should().Be((Quality.Online, 1, Quality.Online));
    }

    [Fact]
    public async Task A_reset_is_refused_while_a_count_that_exists_is_unknown()
    {
        await using var bench = await ProfileBench.StartAsync(new Pm172ehProfile(), _meter);
        _meter.Context.ExpectOnly("energy.active.export");
        _meter.Set("energy.active.import", 5000);

        (await ClearEnergiesAsync(bench)).Should().Be(CommandStatus.DownstreamFail);
        _meter.Context.Publish(Reading.Unavailable("energy.active.export"));
        (await ClearEnergiesAsync(bench)).Should().Be(CommandStatus.DownstreamFail);
        bench.Read(20, 1, 0).Value.Should().Be(5);

        _meter.Set("energy.active.export", 2000);
        (await ClearEnergiesAsync(bench)).Should().Be(CommandStatus.Success);
        bench.Read("1401 00 0001").Select(point => point.Value).Should().Equal(0, 0);
    }

    [Fact]
    public async Task A_reset_is_refused_until_a_counter_that_an_earlier_run_cleared_has_been_read()
    {
        var store = new MemoryStore();
        await using (var earlier = await ProfileBench.StartAsync(new Pm172ehProfile(), _meter, builder => builder.UseStore(store)))
        {
            _meter.Set("energy.active.import", 5000);
            (await ClearEnergiesAsync(earlier)).Should().Be(CommandStatus.Success);
        }

        await using var bench = await ProfileBench.StartAsync(new Pm172ehProfile(), new ManualMeter(), builder => builder.UseStore(store));

        (await ClearEnergiesAsync(bench)).Should().Be(CommandStatus.DownstreamFail);
    }

    private static Task<CommandStatus> ClearEnergiesAsync(Bench bench) => bench.OperateAsync(0, code: 1);

    private static Task<Bench> StartAsync(IMeterBackend meter) => ProfileBench.StartAsync(
        new CustomProfile(map =>
        {
            foreach (var (index, name) in Shown.Index())
            {
                map.Add(PointType.AnalogInput, index, name, new(name));
            }
        }),
        meter);

    private static Quality[] Flags(Bench bench) => [.. bench.Read("1E01 06").Select(point => point.Quality)];

    private sealed class FrequencyMeter : PolledMeter
    {
        protected override ValueTask PollAsync(ICollection<Reading> readings, CancellationToken cancellationToken)
        {
            readings.Add(new(Quantity.Frequency, 50));
            return default;
        }
    }
}
