using System.Globalization;

namespace Dnp3Outstation.Meters.Quantities;

public readonly partial record struct Quantity
{
    /// <summary><c>frequency</c>, in Hz.</summary>
    public static Quantity Frequency => new("frequency");

    /// <summary><c>voltage.l1</c>, <c>voltage.l12</c>, <c>voltage.n</c> and so on, in V.</summary>
    public static Quantity Voltage(Phase phase) => Of("voltage", phase);

    /// <summary><c>current.l1</c>, <c>current.n</c> and so on, in A.</summary>
    public static Quantity Current(Phase phase) => Of("current", phase);

    /// <summary><c>power.active.l1</c> to <c>power.active.total</c>, in W; import is positive.</summary>
    public static Quantity ActivePower(Phase phase) => Of("power.active", phase);

    /// <summary><c>power.reactive.l1</c> to <c>power.reactive.total</c>, in var; import is positive.</summary>
    public static Quantity ReactivePower(Phase phase) => Of("power.reactive", phase);

    /// <summary><c>power.apparent.l1</c> to <c>power.apparent.total</c>, in VA.</summary>
    public static Quantity ApparentPower(Phase phase) => Of("power.apparent", phase);

    /// <summary><c>power-factor.l1</c> to <c>power-factor.total</c>, from -1 to 1.</summary>
    public static Quantity PowerFactor(Phase phase) => Of("power-factor", phase);

    /// <summary><c>energy.active.import</c> and so on, in Wh.</summary>
    public static Quantity ActiveEnergy(EnergyFlow flow) => Of("energy.active", flow);

    /// <summary><c>energy.reactive.import</c> and so on, in varh.</summary>
    public static Quantity ReactiveEnergy(EnergyFlow flow) => Of("energy.reactive", flow);

    /// <summary><c>energy.apparent.total</c> and so on, in VAh.</summary>
    public static Quantity ApparentEnergy(EnergyFlow flow) => Of("energy.apparent", flow);

    /// <summary><c>input.1</c> and so on: a status input, 1 when closed.</summary>
    public static Quantity Input(int number) => Numbered("input", number);

    /// <summary><c>relay.1</c> and so on: a relay output, 1 when operated.</summary>
    public static Quantity Relay(int number) => Numbered("relay", number);

    /// <summary><c>pulses.1</c> and so on: a pulse counter.</summary>
    public static Quantity Pulses(int number) => Numbered("pulses", number);

    /// <summary><c>setpoint.1</c> and so on: an analog output.</summary>
    public static Quantity Setpoint(int number) => Numbered("setpoint", number);

    /// <summary>The lowest value of this quantity since it was last reset: <c>minimum.NAME</c>.</summary>
    public Quantity Minimum() => new(QuantityCatalog.Minimum + Name);

    /// <summary>The highest value of this quantity since it was last reset: <c>maximum.NAME</c>.</summary>
    public Quantity Maximum() => new(QuantityCatalog.Maximum + Name);

    /// <summary>The demand of this quantity: <c>demand.sliding.NAME</c> and so on.</summary>
    public Quantity Demand(DemandKind kind) => new(QuantityCatalog.PrefixOf(kind) + Name);

    private static Quantity Of(string family, Phase phase) =>
        Checked($"{family}.{(phase == Phase.Neutral ? "n" : phase.ToString())}", nameof(phase));

    private static Quantity Of(string family, EnergyFlow flow) => Checked($"{family}.{flow}", nameof(flow));

    private static Quantity Numbered(string family, int number) =>
        Checked(string.Create(CultureInfo.InvariantCulture, $"{family}.{number}"), nameof(number));

    private static Quantity Checked(string name, string parameter) =>
        TryParse(name, out var quantity) ? quantity : throw new ArgumentException($"There is no quantity {name}.", parameter);
}
