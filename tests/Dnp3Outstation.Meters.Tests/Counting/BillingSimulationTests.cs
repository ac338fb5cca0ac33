using Dnp3Outstation.Meters.Profiles;
using Dnp3Outstation.Meters.Tests.Profiles;
using Dnp3Outstation.Meters.Tests.Support;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;
using Microsoft.Extensions.Time.Testing;

namespace Dnp3Outstation.Meters.Tests.Counting;

/// <summary>
/// A meter that shows zeros, dips, markers and leaps, wraps, falls silent and is replaced; two masters that freeze, clear and read deltas;
/// and a gateway that is killed and comes back with its points in another order. At every good interval the master has been given
/// exactly what the meter counted, and an interval is flagged only with a cause. BILLING_SEEDS sets the number of runs.
/// </summary>
public sealed class BillingSimulationTests
{
    private const int Seconds = 2500;

    private static readonly int Seeds = int.TryParse(Environment.GetEnvironmentVariable("BILLING_SEEDS"), out var seeds) ? seeds : 12;

    [Fact]
    public async Task Good_intervals_add_up_to_what_the_meter_counted_and_every_other_is_flagged()
    {
        List<Ledger> ledgers = [];
        for (var seed = 0; seed < Seeds; seed++)
        {
            ledgers.AddRange(await new Site(seed, isGuarded: true).RunAsync());
        }

        ledgers.Sum(ledger => ledger.GoodIntervals).Should().BeGreaterThan(100 * Seeds);
        ledgers.Sum(ledger => ledger.FlaggedIntervals).Should().BeGreaterThan(100 * Seeds);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public Task The_simulation_catches_a_gateway_that_believes_every_reading(int seed) =>
        Assert.ThrowsAsync<InvalidDataException>(new Site(seed, isGuarded: false).RunAsync);

    private sealed record Row(string Name, string Quantity, int Unit, Ledger Intervals, Ledger[] Deltas);

    private sealed class Site
    {
        private readonly Random _random;
        private readonly bool _isGuarded;
        private readonly FakeTimeProvider _time = new(Bench.Epoch);
        private readonly ModelRegister[] _registers;
        private readonly Row[] _rows;

        public Site(int seed, bool isGuarded)
        {
            _random = new(seed);
            _isGuarded = isGuarded;
            ModelRegister import = new("energy.active.import", 32, 1L << 32, seed % 2 == 0 ? (1L << 32) - 9000 : 700_000, _random);
            ModelRegister export = new("energy.active.export", 32, 1_000_000, seed % 3 == 0 ? 500_000 : 990_000, _random);
            ModelRegister pulses = new("pulses.1", 16, 65_536, _random.Next(30_000, 65_000), _random);
            _registers = [import, export, pulses];
            _rows =
            [
                RowOf("Wh", import.Name, 1, import), RowOf("kWh", import.Name, 1000, import), RowOf("Export", export.Name, 1, export),
                RowOf("Total", "energy.active.total", 1, import, export), RowOf("Pulses", pulses.Name, 1, pulses),
            ];

            Row RowOf(string name, string quantity, int unit, params ModelRegister[] registers)
            {
                Ledger Open(string kind) => new($"Seed {seed}, {kind} of {name}", unit, registers);
                return new(name, quantity, unit, Open("interval"), [Open("first master's delta"), Open("second master's delta")]);
            }
        }

        public async Task<IEnumerable<Ledger>> RunAsync()
        {
            var store = new MemoryStore();
            for (var left = Seconds; left > 0;)
            {
                var life = _random.Next(20, 500);
                left -= life;
                store = await LiveAsync(store, life);
                for (var down = _random.Next(1, 150); down > 0; down--)
                {
                    PassSecond(isWatched: false);
                }

                _random.Shuffle(_rows);
            }

            return _rows.SelectMany(row => row.Deltas.Append(row.Intervals));
        }

        private async Task<MemoryStore> LiveAsync(MemoryStore store, int seconds)
        {
            var meter = new ManualMeter();
            await using var bench = await Bench.StartAsync(
                builder => builder.UseProfile(new CustomProfile(Define), meter).UseStore(store).AddMaster(1).AddMaster(2), _time);
            BenchMaster[] masters = [bench.Master, bench.Connect(2)];
            foreach (var register in _isGuarded ? _registers : [])
            {
                meter.Context.GuardCount(register.Name, new() { Bits = register.Bits, RollOver = register.Range });
            }

            for (; seconds > 0; seconds--)
            {
                PassSecond(isWatched: true);
                meter.Context.Publish([.. _registers.Select(register => register.Reading)]);
                var master = _random.Next(masters.Length);
                await ActAsync(masters[master], master);
            }

            // What the outstation writes as it stops does not reach the copy.
            return store.Copy();
        }

        private async Task ActAsync(BenchMaster master, int number)
        {
            var first = _random.Next(_rows.Length);
            var range = $"00 {first:X2} {_random.Next(first, _rows.Length):X2}";
            switch (_random.Next(20))
            {
                case 0 or 1:
                    await RequestAsync("09 1400 " + range);
                    WirePoint.Decode(master.ReadAll("1501 " + range)).ForEach(frozen => _rows[frozen.Index].Intervals.Enter(frozen));
                    break;
                case 2:
                    await RequestAsync("07 1400 " + range);
                    break;
                case 3 or 4:
                    WirePoint.Decode(master.ReadAll("1403 " + range)).ForEach(delta => _rows[delta.Index].Deltas[number].Enter(delta));
                    break;
            }

            async Task RequestAsync(string request) => _ = master.Request(request) is [] ? await master.NextAsync() : [];
        }

        private void Define(ProfileMap map)
        {
            foreach (var (index, row) in _rows.Index())
            {
                map.Add(PointType.Counter, index, row.Name, new(row.Quantity, 1.0 / row.Unit), new() { Class = EventClass.None });
            }
        }

        private void PassSecond(bool isWatched)
        {
            _time.Advance(TimeSpan.FromSeconds(1));
            Array.ForEach(_registers, register => register.PassSecond(isWatched));
        }
    }
}
