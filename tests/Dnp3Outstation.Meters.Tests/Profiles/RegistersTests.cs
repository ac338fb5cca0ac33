using Dnp3Outstation.Meters.Profiles;
using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.Tests.Profiles;

public class RegistersTests
{
    private const string Power = "power.active.total";

    private readonly QuantityTable _table = new();
    private readonly Store _store = new();
    private Registers _registers;
    private Moment _now = new(TimeSpan.Zero, new(2030, 1, 1, 0, 0, 0, TimeSpan.Zero));

    public RegistersTests()
    {
        _registers = new(_table) { Demand = new() { Period = TimeSpan.FromMinutes(5), Periods = 3 } };
        _registers.Load(_store);
    }

    [Fact]
    public void Demands_weigh_each_value_by_how_long_it_stood()
    {
        string[] demands = ["demand.block.", "demand.sliding.", "demand.accumulated.", "demand.predicted.", "maximum.demand.sliding."];
        Want([.. demands.Select(prefix => prefix + Power)]);

        Hold(Power, 100, minutes: 5);
        Hold(Power, 100, minutes: 1);
        Hold(Power, 600, minutes: 4); // The second period averages 500.
        Hold(Power, 300, minutes: 5);
        Hold(Power, 1000, minutes: 2);

        // Accumulated: 1000 x 2/5. Predicted: (500 + 300 + 1000) / 3.
        demands.Select(prefix => Read(prefix + Power).Value).Should().Equal(300, 300, 400, 600, 300);
        Hold(Power, 0, minutes: 3);
        demands.Select(prefix => Read(prefix + Power).Value).Should().Equal(400, 400, 0, 700.0 / 3, 400);
    }

    [Fact]
    public void A_high_load_just_before_the_first_period_ends_does_not_set_a_false_maximum()
    {
        Want("maximum.demand.block." + Power);
        Wait(minutes: 4);

        Hold(Power, 1000, minutes: 0.5);
        (Read("demand.block." + Power).Value, Read("maximum.demand.block." + Power).Value).Should().Be((1000, 0));
        Wait(minutes: 0.5);

        (Read("demand.block." + Power).Value, Read("maximum.demand.block." + Power).Value).Should().Be((1000, 200));
    }

    [Fact]
    public void Time_without_the_meter_does_not_count_and_the_demand_is_lost_meanwhile()
    {
        Want("demand.block." + Power);
        Hold(Power, 100, minutes: 1);

        _table.Lose();
        Wait(minutes: 0);
        Wait(minutes: 3);
        Read("demand.block." + Power).Should().Be(new Sample(100, ReadingQuality.CommunicationLost, true));
        Hold(Power, 300, minutes: 1);

        Read("demand.block." + Power).Should().Be(new Sample(200, ReadingQuality.Good, true));
    }

    [Theory]
    [InlineData(-60)]
    [InlineData(600)]
    public void Setting_the_clock_adds_no_energy_to_a_demand(int minutes)
    {
        Want("maximum.demand.block." + Power);
        Hold(Power, 100, minutes: 1);

        _now = _now with { Utc = _now.Utc.AddMinutes(minutes) };
        Wait(minutes: 1);

        Read("maximum.demand.block." + Power).Value.Should().Be(20);
    }

    [Fact]
    public void Ampere_demands_have_their_own_period_and_zero_makes_them_instant()
    {
        _registers.Demand = new() { VoltAmperePeriod = TimeSpan.FromMinutes(2) };
        Want("maximum.demand.block.current.l1");
        Hold("current.l1", 4, minutes: 1);
        Hold("current.l1", 2, minutes: 1);
        Read("maximum.demand.block.current.l1").Value.Should().Be(3);

        _registers.Demand = new() { VoltAmperePeriod = TimeSpan.Zero };
        Hold("current.l1", 7, minutes: 0);

        (Read("demand.block.current.l1").Value, Read("maximum.demand.block.current.l1").Value).Should().Be((7, 7));
    }

    [Fact]
    public void With_external_synchronisation_only_the_signal_ends_a_period()
    {
        _registers.Demand = new() { ExternalSynchronization = true };
        Want("maximum.demand.block." + Power);
        Hold(Power, 900, minutes: 1);
        _registers.EndDemandPeriod();
        Hold(Power, 100, minutes: 20);
        Hold(Power, 400, minutes: 10);

        _registers.EndDemandPeriod();
        Wait(minutes: 0);

        (Read("demand.block." + Power).Value, Read("maximum.demand.block." + Power).Value).Should().Be((200, 200));
    }

    [Fact]
    public void The_power_factor_at_maximum_demand_is_that_of_the_highest_window()
    {
        _registers.Demand = new();
        Want("power-factor.at-maximum-demand");
        _table.Supply([new("power.reactive.total", 400)]);

        Hold(Power, 300, minutes: 15);
        Hold(Power, 100, minutes: 15);

        Read("power-factor.at-maximum-demand").Value.Should().BeApproximately(0.6, 1e-12);
    }

    [Fact]
    public void Extremes_survive_a_restart_and_start_again_from_the_present_value_at_a_reset()
    {
        string[] names = ["minimum.absolute.power-factor.total", "maximum.power-factor.total"];
        Want(names);
        Hold("power-factor.total", -0.5, minutes: 1);
        Hold("power-factor.total", 0.9, minutes: 1);
        Hold("power-factor.total", 0.7, minutes: 1);

        Restart(names);
        names.Select(name => Read(name).Value).Should().Equal(0.5, 0.9);
        Reset(names);

        names.Select(name => Read(name).Value).Should().Equal(0.7, 0.7);
    }

    [Fact]
    public void A_maximum_that_the_meter_gives_and_cannot_reset_is_set_aside_until_it_changes()
    {
        Want("maximum.voltage.l1");
        Hold("voltage.l1", 230, minutes: 0);
        Hold("maximum.voltage.l1", 250, minutes: 0);
        Read("maximum.voltage.l1").Value.Should().Be(250);

        Reset("maximum.voltage.l1");
        Read("maximum.voltage.l1").Value.Should().Be(230);
        Hold("maximum.voltage.l1", 255, minutes: 0);

        Read("maximum.voltage.l1").Value.Should().Be(255);
    }

    [Fact]
    public void The_power_factor_at_a_maximum_that_the_meter_set_unseen_is_not_made_up()
    {
        Want("power-factor.at-maximum-demand");
        _table.Supply([new("power.reactive.total", 400), new("maximum.demand.sliding.power.apparent.total", 9000)]);

        Hold(Power, 300, minutes: 15);

        Read("power-factor.at-maximum-demand").Quality.Should().Be(ReadingQuality.Unavailable);
    }

    private void Want(params string[] names) => Array.ForEach(names, name => _registers.Resolve(name));

    private Sample Read(string name) => _registers.Read(_registers.Resolve(name));

    private void Reset(params string[] names)
    {
        Array.ForEach(names, name => _registers.Reset(_registers.Resolve(name)));
        Wait(minutes: 0);
    }

    private void Restart(params string[] names)
    {
        _registers = new(_table);
        Want(names);
        _registers.Load(_store);
        Wait(minutes: 0);
    }

    private void Hold(string name, double value, double minutes)
    {
        _table.Supply([new(name, value)]);
        Wait(minutes: 0);
        Wait(minutes);
    }

    private void Wait(double minutes)
    {
        _now = new(_now.Elapsed + TimeSpan.FromMinutes(minutes), _now.Utc.AddMinutes(minutes));
        _registers.Update(_now);
    }

    private sealed class Store : Dictionary<string, double[]>, IRegisterStore
    {
        public double[] Load(string key) => this.GetValueOrDefault(key, []);

        public void Save(string key, bool canWait, params ReadOnlySpan<double> values)
        {
            Remove(key);
            if (!values.IsEmpty)
            {
                Add(key, values.ToArray());
            }
        }
    }
}
