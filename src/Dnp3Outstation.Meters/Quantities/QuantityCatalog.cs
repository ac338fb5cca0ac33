using System.Globalization;

namespace Dnp3Outstation.Meters.Quantities;

/// <summary>The standard names: a table of plain quantities, and the prefixes and numbers that make more of them.</summary>
internal static class QuantityCatalog
{
    public const string Minimum = "minimum.";
    public const string Maximum = "maximum.";
    public const string Absolute = "absolute.";
    public const string Averaged = "averaged.";
    public const string Fundamental = "fundamental.";
    public const string LeadLag = "lead-lag.";
    public const string LagLead = "lag-lead.";
    public const string PowerFactorAtMaximumDemand = "power-factor.at-maximum-demand";
    public const int Tariffs = 4;

    public static readonly string[] Phases = ["l1", "l2", "l3"];
    public static readonly string[] Lines = ["l12", "l23", "l31"];

    private static readonly string[] Flows = ["import", "export", "net", "total"];
    private static readonly string[] DemandPrefixes = ["demand.block.", "demand.sliding.", "demand.accumulated.", "demand.predicted."];
    private static readonly string[] Prefixes = [Minimum, Maximum, Absolute, Averaged, Fundamental, LeadLag, LagLead, .. DemandPrefixes];
    private static readonly (string Prefix, QuantityKind Kind)[] Numbered =
    [
        ("input.", QuantityKind.State), ("relay.", QuantityKind.Output),
        ("pulses.", QuantityKind.Counter), ("setpoint.", QuantityKind.Setpoint),
    ];

    private static readonly Dictionary<string, QuantityInfo> Table = Rows().ToDictionary(row => row.Quantity.Name);

    /// <summary>The quantities that have no prefix and no number.</summary>
    public static IReadOnlyCollection<QuantityInfo> Plain => Table.Values;

    public static string PrefixOf(DemandKind kind) => DemandPrefixes[(int)kind];

    /// <summary>Whether the quantity is the prefix applied to another, and to which.</summary>
    public static bool TryStrip(Quantity quantity, string prefix, out Quantity inner)
    {
        var matches = quantity.Name.StartsWith(prefix, StringComparison.Ordinal) && !quantity.Name.AsSpan(prefix.Length).IsWhiteSpace();
        inner = matches ? new(quantity.Name[prefix.Length..]) : default;
        return matches;
    }

    public static QuantityInfo? Describe(Quantity quantity) => Describe(quantity, prefixesLeft: 4);

    /// <summary>Whether it is a counter that may fall and be negative.</summary>
    public static bool IsNetEnergy(Quantity quantity) =>
        quantity.Name.Contains(".net", StringComparison.Ordinal) && Table.ContainsKey(quantity.Name);

    public static string Suggest(string typed) => Spelling.DidYouMean(typed, Table.Keys.Concat(Numbered.Select(n => n.Prefix + "1")));

    private static QuantityInfo? Describe(Quantity quantity, int prefixesLeft)
    {
        if (Table.TryGetValue(quantity.Name, out var plain))
        {
            return plain;
        }

        foreach (var prefix in Prefixes)
        {
            if (prefixesLeft > 0 && TryStrip(quantity, prefix, out var inner))
            {
                var of = Describe(inner, prefixesLeft - 1);
                var applies = of?.Kind == QuantityKind.Measurement && (prefix is not (LeadLag or LagLead) || IsPresentPowerFactor(inner));
                return applies ? of! with { Quantity = quantity } : null;
            }
        }

        foreach (var (prefix, kind) in Numbered)
        {
            if (TryStrip(quantity, prefix, out var number) && number.Name[0] != '0'
                && ushort.TryParse(number.Name, NumberStyles.None, CultureInfo.InvariantCulture, out _))
            {
                return new(quantity, kind);
            }
        }

        return TryStrip(quantity, "status.", out _) ? new(quantity, QuantityKind.State) : null;
    }

    private static bool IsPresentPowerFactor(Quantity quantity) =>
        TryStrip(quantity, Averaged, out var inner) || TryStrip(quantity, Fundamental, out inner)
            ? IsPresentPowerFactor(inner)
            : quantity.Name.StartsWith("power-factor.", StringComparison.Ordinal) && quantity.Name != PowerFactorAtMaximumDemand;

    private static IEnumerable<QuantityInfo> Rows() =>
    [
        new(Quantity.Frequency, QuantityKind.Measurement, "Hz"),
        .. Family("voltage", "V", [.. Phases, .. Lines, "n", "ln-average", "ll-average"]),
        .. Family("voltage", "%", ["unbalance"]),
        .. Family("current", "A", [.. Phases, "n", "n-calculated", "average"]),
        .. Family("current", "%", ["unbalance"]),
        .. Family("power.active", "W", [.. Phases, "total", "import", "export"]),
        .. Family("power.reactive", "var", [.. Phases, "total", "import", "export"]),
        .. Family("power.apparent", "VA", [.. Phases, "total"]),
        .. Family("power-factor", "", [.. Phases, "total", "at-maximum-demand"]),
        .. Family("thd.voltage", "%", [.. Phases, .. Lines]),
        .. Family("thd.current", "%", Phases),
        .. Family("tdd.current", "%", Phases),
        .. Family("k-factor", "", Phases),
        .. Energies("active", "Wh"),
        .. Energies("reactive", "varh"),
        .. Energies("apparent", "VAh"),
    ];

    private static IEnumerable<QuantityInfo> Family(string family, string unit, string[] members) =>
        members.Select(member => new QuantityInfo($"{family}.{member}", QuantityKind.Measurement, unit));

    private static IEnumerable<QuantityInfo> Energies(string power, string unit) =>
        from part in Phases.Concat(Enumerable.Range(1, Tariffs).Select(n => $"tariff{n}")).Select(part => "." + part).Prepend("")
        from flow in Flows
        select new QuantityInfo($"energy.{power}.{flow}{part}", QuantityKind.Counter, unit);
}
