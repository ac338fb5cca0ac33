using System.Globalization;
using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.Tests.Quantities;

public class DerivationTests
{
    private readonly QuantityTable _table = new();

    [Theory]
    [InlineData("voltage.ln-average", 230, "voltage.l1=220 voltage.l2=230 voltage.l3=240")]
    [InlineData("voltage.unbalance", 5, "voltage.l12=420 voltage.l23=390 voltage.l31=390")]
    [InlineData("current.unbalance", 100, "current.l1=0 current.l2=3 current.l3=3")]
    [InlineData("current.unbalance", 0, "current.l1=0 current.l2=0 current.l3=0")]
    [InlineData("power.active.export", 50, "power.active.l1=100 power.active.l2=-200 power.active.l3=50")]
    [InlineData("power.active.import", 0, "power.active.total=-50")]
    [InlineData("power.apparent.l2", 500, "power.active.l2=300 power.reactive.l2=-400 voltage.l2=1 current.l2=1")]
    [InlineData("power.apparent.l2", 460, "voltage.l2=230 current.l2=2")]
    [InlineData("power.apparent.total", 6, "power.apparent.l1=1 power.apparent.l2=2 power.apparent.l3=3")]
    [InlineData("power-factor.total", -0.6, "power.active.total=-300 power.reactive.total=400")]
    [InlineData("power-factor.l1", 1, "power.active.l1=0 power.reactive.l1=0")]
    [InlineData("fundamental.power-factor.l1", 0.8, "fundamental.power.active.l1=4 fundamental.power.reactive.l1=3")]
    [InlineData("lead-lag.power-factor.total", 0.6, "power.active.total=300 power.reactive.total=400")]
    [InlineData("lead-lag.power-factor.total", -0.6, "power.active.total=-300 power.reactive.total=400")]
    [InlineData("lead-lag.power-factor.total", 0.6, "power.active.total=-300 power.reactive.total=-400")]
    [InlineData("lead-lag.averaged.power-factor.l2", -0.5, "power.active.l2=300 power.reactive.l2=-400 averaged.power-factor.l2=0.5")]
    [InlineData("lead-lag.power-factor.l1", -0.7, "power-factor.l1=-0.7")]
    [InlineData("averaged.frequency", 50, "frequency=50")]
    [InlineData("averaged.frequency", 49, "frequency=50 averaged.frequency=49")]
    [InlineData("energy.reactive.net", -30, "energy.reactive.import=10 energy.reactive.export=40")]
    [InlineData("energy.active.total.tariff2", 50, "energy.active.import.tariff2=10 energy.active.export.tariff2=40")]
    [InlineData("energy.active.import", 6, "energy.active.import.l1=1 energy.active.import.l2=2 energy.active.import.l3=3")]
    [InlineData("power.active.total", 9, "power.active.total=9 power.active.l1=1 power.active.l2=1 power.active.l3=1")]
    public void What_the_meter_does_not_give_follows_from_what_it_does(string wanted, double expected, string supplied)
    {
        var slot = _table.Require(wanted);

        Supply(supplied);

        slot.Sample.Quality.Should().Be(ReadingQuality.Good);
        slot.Sample.Value.Should().BeApproximately(expected, 1e-9);
    }

    [Theory]
    [InlineData(10, 10, 10, 0)]
    [InlineData(10, 10, 0, 10)]
    [InlineData(15, 10, 10, 5)]
    public void The_neutral_current_is_the_sum_of_the_phasors(double a, double b, double c, double neutral)
    {
        var slot = _table.Require("current.n-calculated");

        foreach (var (phase, current) in QuantityCatalog.Phases.Zip([a, b, c]))
        {
            Supply($"current.{phase}={current} power.active.{phase}={200 * current} power.reactive.{phase}={100 * current}");
        }

        slot.Sample.Value.Should().BeApproximately(neutral, 1e-9);
    }

    [Theory]
    [InlineData("power.active.total", "power.active.l1=1 power.active.l2=1", ReadingQuality.Pending)]
    [InlineData("voltage.l12", "voltage.l1=230 voltage.l2=230", ReadingQuality.Pending)]
    [InlineData("power-factor.l1", "power.active.l1=5 power.apparent.l1=0", ReadingQuality.Unavailable)]
    [InlineData("frequency", "frequency=NaN", ReadingQuality.Unavailable)]
    public void What_cannot_be_known_is_never_a_good_zero(string wanted, string supplied, ReadingQuality quality)
    {
        var slot = _table.Require(wanted);

        Supply(supplied);

        slot.Sample.Quality.Should().Be(quality);
    }

    [Fact]
    public void A_derived_value_takes_the_worst_quality_and_the_latest_time_of_its_inputs()
    {
        var net = _table.Require("energy.active.net");
        var (early, late) = (DateTimeOffset.UnixEpoch, DateTimeOffset.UnixEpoch.AddHours(1));

        _table.Supply([new("energy.active.import", 5, Time: late), new("energy.active.export", 2, Time: early)]);
        net.Sample.Should().Be(new Sample(3, ReadingQuality.Good, true, late));

        _table.Supply([new("energy.active.import", 9), Reading.Lost("energy.active.export")]);
        net.Sample.Should().Be(new Sample(3, ReadingQuality.CommunicationLost, true));
    }

    private void Supply(string text) => _table.Supply(
    [
        .. from pair in text.Split(' ')
           let parts = pair.Split('=')
           select new Reading(parts[0], double.Parse(parts[1], CultureInfo.InvariantCulture)),
    ]);
}
