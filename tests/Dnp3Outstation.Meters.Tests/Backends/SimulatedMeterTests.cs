using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.Tests.Backends;

public class SimulatedMeterTests
{
    [Fact]
    public async Task Every_plain_quantity_is_good_from_the_first_moment()
    {
        var plain = QuantityCatalog.Plain.Where(info => info.Quantity.Name != QuantityCatalog.PowerFactorAtMaximumDemand).ToArray();
        await using var run = new RunningFeed(new SimulatedMeter(), plain);
        await run.Started;

        plain.Where(info => run[info.Quantity.Name].Quality != ReadingQuality.Good).Should().BeEmpty();
    }

    [Theory]
    [InlineData(0)]
    [InlineData(7)]
    [InlineData(-12345)]
    public async Task Powers_power_factors_and_energies_agree_and_fit_a_five_ampere_meter(int seed)
    {
        await using var run = new RunningFeed(new SimulatedMeter(new() { Seed = seed }));
        await run.Started;
        for (var step = 0; step < 60; step++)
        {
            var (power, energy) = (run["power.active.total"].Value, run["energy.active.import"].Value);
            await run.PollAfterAsync(61);

            (run["energy.active.import"].Value - energy).Should().BeApproximately(power * 61 / 3600, 1e-6);
            Sum("energy.active.import.", "l1", "l2", "l3").Should().BeApproximately(run["energy.active.import"].Value, 1e-4);
            Sum("energy.apparent.total.tariff", "1", "2", "3", "4").Should().BeApproximately(run["energy.apparent.total"].Value, 1e-4);
            foreach (var phase in QuantityCatalog.Phases)
            {
                var apparent = run[$"voltage.{phase}"].Value * run[$"current.{phase}"].Value;
                run[$"power.apparent.{phase}"].Value.Should().BeApproximately(apparent, 1e-9);
                run[$"power.active.{phase}"].Value.Should().BeApproximately(apparent * run[$"power-factor.{phase}"].Value, 1e-9);
                run[$"current.{phase}"].Value.Should().BeInRange(3.5, 5.5);
                run[$"fundamental.power-factor.{phase}"].Value.Should().BeInRange(run[$"power-factor.{phase}"].Value, 1);
            }

            run["voltage.l12"].Value.Should().BeApproximately(230 * Math.Sqrt(3), 6);
        }

        double Sum(string prefix, params string[] parts) => parts.Sum(part => run[prefix + part].Value);
    }

    [Fact]
    public async Task The_seed_decides_the_values()
    {
        static async Task<double> CurrentAsync(int seed)
        {
            await using var run = new RunningFeed(new SimulatedMeter(new() { Seed = seed }));
            await run.Started;
            await run.PollAfterAsync(30);
            return run["current.l1"].Value;
        }

        (await CurrentAsync(1)).Should().Be(await CurrentAsync(1)).And.NotBe(await CurrentAsync(2));
    }

    [Theory]
    [InlineData("Feeder 3", "Hz", 49, 51)]
    [InlineData("Feeder 3", "A", 3, 6)]
    [InlineData("PhaseAVoltage", "", 225, 235)]
    [InlineData("line_current_a", "", 3, 6)]
    [InlineData("Total kW", "", 90, 150)]
    [InlineData("Oil temperature", "", 19, 29)]
    [InlineData("ai7", "", 80, 120)]
    public async Task A_name_of_a_point_list_gets_a_plausible_moving_value(string name, string unit, double lowest, double highest)
    {
        await using var run = new RunningFeed(new SimulatedMeter(), new QuantityInfo(name, QuantityKind.Measurement, unit));
        await run.Started;
        var first = run[name].Value;

        await run.PollAfterAsync(10);

        run[name].Value.Should().BeInRange(lowest, highest).And.NotBe(first);
    }

    [Fact]
    public async Task Counters_rise_states_change_and_outputs_hold_what_they_were_told()
    {
        QuantityInfo[] wanted = [new("trips", QuantityKind.Counter), new("door", QuantityKind.State), new("pump", QuantityKind.Output)];
        await using var run = new RunningFeed(new SimulatedMeter(new() { Interval = TimeSpan.FromSeconds(60) }), wanted);
        await run.Started;
        List<double> counts = [], states = [];
        for (var minute = 0; minute < 30; minute++)
        {
            await run.PollAfterAsync(60);
            counts.Add(run["trips"].Value);
            states.Add(run["door"].Value);
        }

        counts.Should().BeInAscendingOrder().And.OnlyHaveUniqueItems();
        states.Distinct().Should().BeEquivalentTo([0, 1]);
        run["pump"].Should().Be(new Sample(0, ReadingQuality.Good, true));
        await run.ExecuteAsync(new OutputCommand("pump", OutputAction.LatchOn));
        run["pump"].Value.Should().Be(1);
    }
}
