using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.Counting;

/// <summary>A guarded register, and whether a count adds it or takes it away.</summary>
internal readonly record struct CountTerm(Slot Slot, CountRule Rule, int Sign)
{
    public CountLimits Limits => new(Rule, Slot.IsNetEnergy);
}

/// <summary>The guarded registers behind a count: its own, or those that a total or a net energy is derived from.</summary>
internal sealed class CountTerms
{
    private CountTerm[] _terms = [];
    private Slot? _slot;

    public ReadOnlySpan<CountTerm> All => _terms;

    /// <summary>A number that changes when the count comes from other registers, or they have another scale. Never 0.</summary>
    public uint Identity { get; private set; }

    /// <summary>Follows the way in which the slot has its present value.</summary>
    public void Update(Slot slot)
    {
        var matched = 0;
        if (slot != _slot || !Matches(slot, ref matched) || matched != _terms.Length)
        {
            _slot = slot;
            _terms = [.. Find(slot, 1)];
            Identity = Identify(slot, _terms);
        }
    }

    private static IEnumerable<CountTerm> Find(Slot slot, int sign) => slot switch
    {
        { DerivedFrom: var (way, inputs) } => inputs.SelectMany((input, n) => Find(input, way.IsDifference && n > 0 ? -sign : sign)),
        { Rule: { } rule } => [new(slot, rule, sign)],
        _ => [],
    };

    // FNV-1a, since it is stored. A name that is not standard is left out: it is a point's, and points can be renamed.
    private static uint Identify(Slot slot, CountTerm[] terms)
    {
        static string NameOf(Slot slot) => slot.Info.Quantity.Standard is null ? "" : slot.Info.Quantity.Name;
        var parts = terms.Select(t => FormattableString.Invariant($"{NameOf(t.Slot)} {t.Rule.Step:G12} {t.Rule.Zero:G12} {t.Rule.Place}"));
        return string.Join(',', parts.Prepend(NameOf(slot))).Aggregate(2166136261, (hash, letter) => (hash ^ letter) * 16777619) | 1;
    }

    private bool Matches(Slot slot, ref int matched)
    {
        if (slot.DerivedFrom is not var (_, inputs))
        {
            var known = matched < _terms.Length ? _terms[matched] : default;
            matched += slot.Rule is null ? 0 : 1;
            return slot.Rule is null || (known.Slot == slot && known.Rule == slot.Rule);
        }

        foreach (var input in inputs)
        {
            if (!Matches(input, ref matched))
            {
                return false;
            }
        }

        return true;
    }
}
