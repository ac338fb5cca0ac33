using Dnp3Outstation.Meters.Backends.Ime;
using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Meters.Profiles.Ime;
using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Modbus.Tests.Ime;

/// <summary>
/// Each record that a <see cref="WanderingModule"/> logs, and that can be read at all, arrives in order, rightly scaled and signed, with
/// its own time. Only a kill may make one come again. IME_SIMULATION_SCALE multiplies the number of seeds.
/// </summary>
public sealed class WanderingClockSimulation
{
    private static readonly int Scale = int.TryParse(Environment.GetEnvironmentVariable("IME_SIMULATION_SCALE"), out var scale) ? scale : 1;

    public static TheoryData<int> ReaderSeeds => [.. Enumerable.Range(1, 120 * Scale)];

    public static TheoryData<int> BridgeSeeds => [.. Enumerable.Range(1, 16 * Scale)];

    [Theory]
    [MemberData(nameof(ReaderSeeds))]
    public void A_reader_that_is_restarted_from_its_stored_place_gives_each_record_once(int seed)
    {
        var (random, isEnergy) = (new Random(seed), seed % 3 == 0);
        LogBench line = null!;
        var module = new WanderingModule(seed, form => (line = new LogBench(form)).Device);
        using var connection = line;
        module.StartFailing();
        var place = ImeLogPlace.Beginning;
        List<ImeLogEntry> entries = [];
        for (var turn = 0; turn < 8; turn++)
        {
            module.Log(random.Next(12));
            var expected = module.Reachable(isEnergy);
            ImeLogPlace.TryParse(place.ToString(), out var stored).Should().BeTrue();
            var reader = new ImeLogReader(line.Module, isEnergy ? ImeLog.Energy : ImeLog.RealTime, stored!, TimeZoneInfo.Utc);
            line.Time.Run(ReadAsync(reader, expected.Count));
            entries.Select(entry => (int)entry.Record.Counts.First().Value).Should().Equal(expected, "the module is {0}", module.Form);
            place = entries.LastOrDefault()?.Place ?? place;
        }

        // Records that cannot be reached are never passed over in silence.
        var numbers = module.Reachable(isEnergy);
        numbers.Where((n, i) => i > 0 && n != numbers[i - 1] + 1 && !entries[i].MayFollowGap).Should().BeEmpty();

        // Several refusals in a row look like the end of the log, so the reader is given a few looks.
        async Task ReadAsync(ImeLogReader reader, int count)
        {
            for (int looks = 0, reads = 0; looks < (entries.Count < count ? 5 : 1) && reads < 5000; reads++)
            {
                try
                {
                    entries.AddRange(await reader.ReadAsync().ConfigureAwait(false));
                    looks += reader.IsAtEnd ? 1 : 0;
                }
                catch (ModbusException)
                {
                    await Task.Delay(TimeSpan.FromSeconds(1), line.Time).ConfigureAwait(false);
                }
            }
        }
    }

    [Theory]
    [MemberData(nameof(BridgeSeeds))]
    public void Two_masters_with_small_buffers_get_every_record_through_kills_and_restarts(int seed)
    {
        var random = new Random(seed);
        LogBench line = null!;
        var module = new WanderingModule(seed, form => (line = new LogBench(form)).Device);
        using var connection = line;
        var store = new MemoryStore();
        Account[] accounts = [new(module), new(module)];
        int[] buffers = [random.Next(35, 80), random.Next(35, 200)];
        for (var run = 0; run < 4; run++)
        {
            module.Log(random.Next(2, 10));
            module.RefuseRatios(run == 0 ? 0 : random.Next(8));
            var bench = Start(line, store, buffers);
            BenchMaster[] masters = [bench.Master, bench.Connect(2)];
            for (var turn = 0; turn < 3; turn++)
            {
                // The first turn has no faults, so that the meter has given its ratios once. The others may end with records in flight.
                var isLast = (run, turn) == (3, 2);
                var polls = isLast || (run, turn) == (0, 0) ? int.MaxValue : random.Next(40);
                Poll(line, masters, accounts, polls, random);
                module.StartFailing();
                module.Log(isLast ? 0 : random.Next(6));
            }

            bench.Outstation.GetStatus().Masters.Should().OnlyContain(master => master.LostEvents == 0);
            store.IsCut = random.Next(3) > 0;
            Array.ForEach(accounts, account => account.AllowRepeats(store.IsCut));
            var end = line.Device.Wire.Requests.Count + (store.IsCut ? 20 : 0);
            line.Time.RunUntil(() => line.Device.Wire.Requests.Count >= end);
            line.Time.Run(bench.DisposeAsync().AsTask());
        }
    }

    private static Bench Start(LogBench line, MemoryStore store, int[] buffers)
    {
        var options = new ImeOptions { Backfill = null, TimeZone = TimeZoneInfo.Utc, PollInterval = TimeSpan.FromSeconds(10) };
        return line.Time.Run(Bench.StartAsync(
            builder => builder.UseProfile(new ImeProfile(), new ImeMeter(line.NewModule(), options)).UseStore(store)
                .AddMaster(1, master => master with { Events = new() { Capacity = buffers[0] } })
                .AddMaster(2, master => master with { Events = new() { Capacity = buffers[1] } }),
            line.Time));
    }

    // Patience is counted in requests to the module, because simulated time runs on while the bridge waits for a thread.
    private static void Poll(LogBench line, BenchMaster[] masters, Account[] accounts, int polls, Random random)
    {
        var next = line.Time.GetUtcNow();
        var progressAt = line.Device.Wire.Requests.Count;
        line.Time.RunUntil(() =>
        {
            if (line.Time.GetUtcNow() < next)
            {
                return false;
            }

            next = line.Time.GetUtcNow().AddSeconds(1);
            var which = random.Next(masters.Length);
            var events = WirePoint.Decode(masters[which].ReadAll("3C0206 3C0306 3C0406"));
            progressAt = accounts[which].Take(events) ? line.Device.Wire.Requests.Count : progressAt;
            Assert.True(line.Device.Wire.Requests.Count - progressAt < 20_000, "the logs have stalled");
            return --polls <= 0 || accounts.All(account => account.IsComplete);
        });
    }

    /// <summary>What one master has received, checked event by event against what the module logged.</summary>
    private sealed class Account(WanderingModule module)
    {
        private readonly Series[] _series =
        [
            new(22, 0, IsEnergy: true, n => (double)n * WanderingModule.WattHoursInCount),
            new(32, 35, IsEnergy: true, n => n / 100.0),
            new(32, 10, IsEnergy: false, n => WanderingModule.IsExport(n) ? -(n + 1) : n + 1),
        ];

        public bool IsComplete => _series.All(series => series.Received == module.Reachable(series.IsEnergy).Count);

        public void AllowRepeats(bool allow) => Array.ForEach(_series, series => series.MayRepeat |= allow);

        /// <summary>True when a record was among the events. Those of the line's coming and going bear the present time.</summary>
        public bool Take(List<WirePoint> events)
        {
            var records = events.Where(each => each.Group != 2 && each.Time!.Value.ToDateTimeOffset().Year < 2026).ToList();
            foreach (var series in _series)
            {
                records.FindAll(each => (each.Group, each.Index) == (series.Group, series.Index)).ForEach(each => Take(series, each));
            }

            return records.Count > 0;
        }

        private void Take(Series series, WirePoint point)
        {
            var (numbers, stamps) = (module.Reachable(series.IsEnergy), series.IsEnergy ? module.EnergyStamps : module.RealTimeStamps);
            var at = numbers.FindIndex(n =>
                Math.Abs(series.ValueOf(n) - point.Value) < 1e-4 && stamps[n] == point.Time!.Value.ToDateTimeOffset().UtcDateTime);
            Assert.True(at >= 0 && point.Quality == Quality.Online, $"wrong value: {point} is no record of {module.Form}");
            Assert.True(at <= series.Received, $"lost: record {at} came when {series.Received} was due, from {module.Form}");
            Assert.True(at == series.Received || series.MayRepeat, $"repeated: record {at} came again, from {module.Form}");
            series.Received = at + 1;
            series.MayRepeat = false;
        }
    }

    private sealed record Series(int Group, int Index, bool IsEnergy, Func<int, double> ValueOf)
    {
        public int Received { get; set; }

        public bool MayRepeat { get; set; }
    }
}
