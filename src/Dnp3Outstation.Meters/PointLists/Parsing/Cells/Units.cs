using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>Relates a unit as a list writes it to a standard quantity's base unit.</summary>
internal static class Units
{
    private static readonly HashSet<string> Known =
    [
        "v", "a", "w", "va", "var", "wh", "vah", "varh", "ah", "hz", "ohm", "ω", "c", "f", "k", "degc", "degf", "deg",
        "s", "sec", "second", "seconds", "min", "minute", "minutes", "h", "hr", "hour", "hours", "d", "day", "days",
        "pa", "bar", "psi", "m", "m3", "l", "g", "j", "rpm", "ppm",
    ];

    /// <summary>Whether the text starts with a unit of measure, perhaps with a prefix such as k.</summary>
    public static bool IsKnown(string text) => text is ['%' or '°' or '℃' or '‰', ..]
        || (Cell.Key(text.Split(' ', '/', '(', ',')[0]) is [var prefix, .. var rest] key
            && (Known.Contains(Symbol(key)) || (prefix is 'k' or 'm' or 'g' or 'u' or 'µ' or 'μ' or 'h' && Known.Contains(Symbol(rest)))));

    /// <summary>How many base units the unit is; null if it is not a unit of the quantity.</summary>
    public static double? SizeOf(string unit, QuantityInfo standard)
    {
        // A setpoint or a count is in whatever unit the meter has.
        if (unit.Length == 0 || (standard.Unit.Length == 0 && standard.Kind != QuantityKind.Measurement))
        {
            return 1;
        }

        var isPercent = unit == "%" || Cell.Key(unit) == "percent";
        if (standard.Unit is "" or "%")
        {
            return isPercent ? standard.Unit == "%" ? 1 : 0.01 : standard.Unit == "" && Cell.Key(unit) is "pf" or "pu" ? 1 : null;
        }

        var (key, wanted) = (Cell.Key(unit), Cell.Key(standard.Unit));
        if (Symbol(key) == wanted)
        {
            return 1;
        }

        // Text that was put all in one case has lost the difference between m and M. No meter counts in MA or MV, nor in mWh.
        var isSmall = wanted is "a" or "v" or "hz";
        return key.Length == 0 || Symbol(key[1..]) != wanted ? null : unit[0] switch
        {
            'k' or 'K' => 1e3,
            'G' or 'g' => 1e9,
            'M' => isSmall ? null : 1e6,
            'm' => isSmall || unit.Any(char.IsUpper) ? 1e-3 : null,
            _ => null,
        };
    }

    private static string Symbol(string key) => key switch
    {
        "volt" or "volts" or "vac" or "vdc" or "vrms" => "v",
        "amp" or "amps" or "ampere" or "amperes" or "arms" or "aac" or "adc" => "a",
        "watt" or "watts" or "wac" or "wdc" => "w",
        "vars" => "var",
        "hertz" => "hz",
        "whr" or "watthour" or "watthours" => "wh",
        _ => key,
    };
}
