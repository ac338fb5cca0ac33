using Dnp3Outstation.Meters.Profiles;
using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.PointLists;

/// <summary>
/// Compares a register map with the points that it is to feed. A mistyped name would otherwise show only as a point that stays offline.
/// </summary>
internal static class MapCoverage
{
    private const int MostNamed = 60;
    private const int MostSuggested = 10;

    public static IEnumerable<string> Warnings(PointList list, ProfileMap map)
    {
        var rows = list.Points.Where(row => row.Source is not null).ToList();
        var mapped = rows.Select(row => row.Quantity).ToHashSet();
        var shown = map.Rows.Where(row => row.Source is not null).Select(row => (row.Point, Inputs: InputsOf(row.Source!))).ToList();
        var unfed = shown.Where(row => row.Inputs.Count > 0 && row.Inputs.All(quantity => !IsFed(quantity, mapped))).ToList();
        if (unfed.Count > 0)
        {
            var missing = unfed.SelectMany(row => row.Inputs).Select(Origin).Distinct().ToList();
            var example = missing.Find(quantity => quantity.Standard is not null);
            var remedy = example == default ? ""
                : $" If a row holds one, say so with {list.Options.Spell($"{nameof(list.Options.Quantities)}.ROW", example.Name)}";
            yield return PlainText.Escape($"{list.Name}: No register feeds {unfed.Count} of the {map.Rows.Count} points, which will not be "
                + $"online: {Some(unfed.Select(row => $"{row.Point}"))}. They need "
                + $"{Some(missing.Select(quantity => quantity.Name))}.{remedy}");
        }

        var wanted = shown.SelectMany(row => row.Inputs).Concat(map.AlsoWanted).ToHashSet();
        var scales = rows.Select(row => row.ScaleRegister?.Source).OfType<Registers.RegisterSource>()
            .Select(source => (source.Unit, source.Table, source.Address)).ToHashSet();
        var unshown = rows.FindAll(row => row.Quantity.Standard is null && !wanted.Contains(row.Quantity)
            && !scales.Contains((row.Source!.Unit, row.Source.Table, row.Source.Address)));
        var ownNames = wanted.Where(quantity => quantity.Standard is null && !mapped.Contains(quantity)).Select(quantity => quantity.Name)
            .ToList();
        var mistyped = unshown.Where(row => ownNames.Count > 0 || row.Name.Contains('.', StringComparison.Ordinal)).Take(MostSuggested)
            .Select(row => (Row: row, Hint: Hint(row.Name, ownNames)))
            .Where(each => each.Hint.Length > 0)
            .ToList();
        foreach (var (row, hint) in mistyped)
        {
            yield return PlainText.Escape($"{list.Name}, row {row.Row}: '{row.Name}' is neither a point nor a quantity.{hint}");
        }

        var rest = unshown.Except(mistyped.Select(each => each.Row)).ToList();
        if (rest.Count > 0)
        {
            yield return PlainText.Escape($"{list.Name}{Parsing.Report.Rows(rest.Select(row => row.Row))}: No point shows "
                + $"{Some(rest.Select(row => $"'{row.Name}'"), MostSuggested)}. Such rows are still polled, unless they are left out.");
        }
    }

    private static string Hint(string name, List<string> ownNames) =>
        Spelling.DidYouMean(name, ownNames) is [_, ..] own ? own : QuantityCatalog.Suggest(name);

    private static List<Quantity> InputsOf(PointSource source) => source.Quantity == default ? [.. source.Inputs] : [source.Quantity];

    private static string Some(IEnumerable<string> names, int most = MostNamed) => names.ToList() is var all && all.Count > most
        ? $"{string.Join(", ", all.Take(most))} and {all.Count - most} more"
        : string.Join(", ", all);

    private static bool IsFed(Quantity quantity, HashSet<Quantity> mapped) => mapped.Contains(quantity)
        || (Inner(quantity) is { } inner && IsFed(inner, mapped))
        || Derivations.For(quantity).Any(way => Array.TrueForAll(way.Inputs, input => IsFed(input, mapped)));

    private static Quantity Origin(Quantity quantity) => Inner(quantity) is { } inner ? Origin(inner) : quantity;

    // The outstation keeps extremes and demands itself, from the present value.
    private static Quantity? Inner(Quantity quantity)
    {
        string[] prefixes =
        [
            QuantityCatalog.Minimum, QuantityCatalog.Maximum, QuantityCatalog.Absolute,
            .. Enum.GetValues<DemandKind>().Select(QuantityCatalog.PrefixOf),
        ];
        foreach (var prefix in quantity.Standard is null ? [] : prefixes)
        {
            if (QuantityCatalog.TryStrip(quantity, prefix, out var inner))
            {
                return inner;
            }
        }

        return quantity.Name == QuantityCatalog.PowerFactorAtMaximumDemand ? Quantity.PowerFactor(Phase.Total) : default(Quantity?);
    }
}
