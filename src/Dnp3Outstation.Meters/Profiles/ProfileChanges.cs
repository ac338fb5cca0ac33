using System.Collections.ObjectModel;
using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.Profiles;

/// <summary>What the sign of a power factor tells.</summary>
public enum PowerFactorSign
{
    /// <summary>The direction of the active power: negative while exporting.</summary>
    ActivePower,

    /// <summary>Positive when the current lags, and negative when it leads.</summary>
    LaggingPositive,

    /// <summary>Negative when the current lags, and positive when it leads.</summary>
    LaggingNegative,
}

/// <summary>How one installation's points differ from a profile's. The profile's protocol behaviour stays as it is.</summary>
public sealed record ProfileChanges
{
    internal static readonly ProfileChanges None = new();

    /// <summary>
    /// Points that take the place of the profile's with the same type and index, or are added to them. A blank cell keeps what the
    /// profile has.
    /// </summary>
    public PointList? Points { get; init; }

    /// <summary>Whether <see cref="Points"/> has all the inputs and counters. The profile's are dropped; its outputs stay.</summary>
    public bool ReplacesInputs { get; init; }

    /// <summary>Values, in base units, for quantities that the meter lacks. The inputs that show them are always online.</summary>
    public IReadOnlyDictionary<Quantity, double> Constants { get; init; } = ReadOnlyDictionary<Quantity, double>.Empty;

    /// <summary>The sign of every power factor. By default each point keeps its own.</summary>
    public PowerFactorSign? PowerFactorSign { get; init; }

    internal ProfileChanges Validated()
    {
        Setting.Defined("powerFactorSign", PowerFactorSign.GetValueOrDefault());
        if (ReplacesInputs && Points is null)
        {
            throw Setting.Refused(nameof(Points), null, "a list, if it is to replace the inputs");
        }

        foreach (var (quantity, value) in Constants ?? throw Setting.Refused("constants", null, "a dictionary"))
        {
            Setting.InRange($"The constant for {quantity}", value, double.MinValue, double.MaxValue);
        }

        return this with { Constants = Constants.ToDictionary() };
    }

    /// <summary>The constant that a quantity follows: its own, or that of which it is an average, an extreme or a demand.</summary>
    internal Quantity? ConstantFor(Quantity quantity)
    {
        if (Constants.Count == 0 || Constants.ContainsKey(quantity))
        {
            return Constants.Count == 0 ? default(Quantity?) : quantity;
        }

        string[] prefixes =
        [
            QuantityCatalog.Averaged, QuantityCatalog.LeadLag, QuantityCatalog.LagLead, QuantityCatalog.Minimum, QuantityCatalog.Maximum,
            QuantityCatalog.PrefixOf(DemandKind.Block), QuantityCatalog.PrefixOf(DemandKind.Sliding),
        ];
        return prefixes.Select(prefix => QuantityCatalog.TryStrip(quantity, prefix, out var inner) ? ConstantFor(inner) : null)
            .FirstOrDefault(found => found is not null);
    }

    /// <summary>An input's source with its constant, or with the chosen sign.</summary>
    internal PointSource Adapt(PointSource source) => ConstantFor(source.Quantity) is { } constant ? source.Fixing(Constants[constant])
        : WithSign(source.Quantity) is var signed && signed != source.Quantity ? source with { Quantity = signed }
        : source;

    private Quantity WithSign(Quantity quantity)
    {
        var at = quantity.Name.IndexOf("power-factor.", StringComparison.Ordinal);
        if (PowerFactorSign is not { } sign || at < 0 || quantity.Standard is null
            || quantity.Name.Contains(QuantityCatalog.Absolute, StringComparison.Ordinal))
        {
            return quantity;
        }

        // The sign's prefix goes inside an extreme's, and outside an average's.
        var plain = quantity.Name.Replace(QuantityCatalog.LeadLag, "", StringComparison.Ordinal)
            .Replace(QuantityCatalog.LagLead, "", StringComparison.Ordinal);
        var prefix = sign switch
        {
            Profiles.PowerFactorSign.LaggingPositive => QuantityCatalog.LeadLag,
            Profiles.PowerFactorSign.LaggingNegative => QuantityCatalog.LagLead,
            _ => "",
        };
        return Enumerable.Range(0, plain.Length).Where(place => place == 0 || plain[place - 1] == '.')
            .Select(place => new Quantity(plain.Insert(place, prefix))).FirstOrDefault(signed => signed.Standard is not null, quantity);
    }
}
