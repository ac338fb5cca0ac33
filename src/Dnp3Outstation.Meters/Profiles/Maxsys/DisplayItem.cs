using System.Globalization;
using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.Profiles.Maxsys;

/// <summary>One entry of a display list.</summary>
internal sealed record DisplayItem(Quantity Quantity, double Scale, bool IsCounter)
{
    private const int MostInList = 32;

    private static readonly double[] Scales = [1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1, 1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7];

    /// <summary>Its kind, where that does not follow from its quantity.</summary>
    public string Mark => Quantity.Standard?.Kind == (IsCounter ? QuantityKind.Counter : QuantityKind.Measurement) ? ""
        : IsCounter ? "counter:"
        : "analog:";

    public static DisplayItem[] ParseList(string setting, IReadOnlyList<string> list)
    {
        Setting.InRange($"The number of items in {setting}", CardSetup.Given(setting, list).Count, 0, MostInList);
        return [.. list.Select((text, n) => Parse($"Item {n + 1} of {setting}", text))];
    }

    private static DisplayItem Parse(string setting, string? text)
    {
        var parts = (text ?? "").Split('*', 2, StringSplitOptions.TrimEntries);
        var (isCounter, name) = parts[0].Split(':', 2, StringSplitOptions.TrimEntries) is [var word, [_, ..] rest]
            ? (IsCounting(setting, text, word), rest)
            : (default(bool?), parts[0]);
        var isStandard = Quantity.TryParse(name, out var quantity);
        if (!isStandard && isCounter is null)
        {
            var refusal = Setting.Refused(setting, text, "a standard quantity, or analog:NAME or counter:NAME");
            throw new ArgumentException(refusal.Message + QuantityCatalog.Suggest(name));
        }

        if (isStandard && quantity.Standard!.Kind is not (QuantityKind.Measurement or QuantityKind.Counter))
        {
            throw Setting.Refused(setting, text, "a measurement, an energy or a pulse count");
        }

        var scale = 1.0;
        var isNumber = parts.Length == 1 || double.TryParse(parts[1], NumberStyles.Float, CultureInfo.InvariantCulture, out scale);
        if (!isNumber || !Scales.Contains(scale))
        {
            throw Setting.Refused(setting, text, "scaled by a power of ten from 0.00000001 to 10000000");
        }

        // The meter keeps its input registers as integers, and the card scales only floats.
        scale = isStandard && quantity.Name.StartsWith("pulses.", StringComparison.Ordinal) ? 1 : scale;
        return new(isStandard ? quantity : name, scale, isCounter ?? quantity.Standard!.Kind == QuantityKind.Counter);
    }

    // The manual speaks of rates and counting items.
    private static bool? IsCounting(string setting, string? text, string word) => word.ToUpperInvariant() switch
    {
        "COUNTER" or "COUNT" => true,
        "ANALOG" or "RATE" => false,
        _ => throw Setting.Refused(setting, text, "analog:NAME or counter:NAME"),
    };
}
