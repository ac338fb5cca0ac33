using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.Tests.Quantities;

public class QuantityTests
{
    [Theory]
    [InlineData(" Voltage.L12 ", QuantityKind.Measurement, "V")]
    [InlineData("energy.reactive.export.tariff4", QuantityKind.Counter, "varh")]
    [InlineData("maximum.demand.sliding.power.active.import", QuantityKind.Measurement, "W")]
    [InlineData("relay.12", QuantityKind.Output, "")]
    [InlineData("status.battery-ok", QuantityKind.State, "")]
    public void A_standard_name_has_a_kind_and_a_unit(string text, QuantityKind kind, string unit) =>
        Quantity.Parse(text).Standard.Should().Be(new QuantityInfo(text.Trim().ToLowerInvariant(), kind, unit));

    [Theory]
    [InlineData("")]
    [InlineData("voltage")]
    [InlineData("relay.0")]
    [InlineData("relay.01")]
    [InlineData("relay.")]
    [InlineData("maximum.relay.1")]
    [InlineData("maximum. ")]
    public void Other_names_are_not_standard(string text) => Quantity.TryParse(text, out _).Should().BeFalse();

    [Fact]
    public void A_mistyped_name_is_answered_with_the_nearest() =>
        FluentActions.Invoking(() => Quantity.Parse("frequncy")).Should().Throw<FormatException>()
            .WithMessage("'frequncy' is not a standard quantity. Did you mean 'frequency'?");

    [Fact]
    public void The_factories_spell_the_names_and_refuse_those_that_do_not_exist()
    {
        Quantity[] made =
        [
            Quantity.Current(Phase.Neutral), Quantity.ReactiveEnergy(EnergyFlow.Net), Quantity.Input(3),
            Quantity.ApparentPower(Phase.Total).Demand(DemandKind.Block).Maximum(),
        ];

        made.Select(q => q.Name).Should().Equal("current.n", "energy.reactive.net", "input.3", "maximum.demand.block.power.apparent.total");
        FluentActions.Invoking(() => Quantity.Current(Phase.L12)).Should().Throw<ArgumentException>();
    }
}
