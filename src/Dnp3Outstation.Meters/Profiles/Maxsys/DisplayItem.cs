using System.Globalization;
using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.Profiles.Maxsys;

/// <summary>One entry of a display list.</summary>
internal sealed record DisplayItem(Quantity Quantity, double Scale)
{
    private const int MostInList = 32;

    private static readonly double[] Scales = [1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1, 1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7];

    public bool IsCounter => Quantity.Standard!.Kind == QuantityKind.Counter;

    public static DisplayItem[] ParseList(string setting, IReadOnlyList<string> list)
    {
        Setting.InRange($"The number of items in {setting}", CardSetup.Given(setting, list).Count, 0, MostInList);
        return [.. list.Select((text, n) => Parse($"Item {n + 1} of {setting}", text))];
    }

    private static DisplayItem Parse(string setting, string? text)
    {
        var parts = (text ?? "").Split('*', 2, StringSplitOptions.TrimEntries);
        if (!Quantity.TryParse(parts[0], out var quantity))
        {
            var refusal = Setting.Refused(setting, text, "a standard quantity, or quantity*scale");
            throw new ArgumentException(refusal.Message + QuantityCatalog.Suggest(parts[0]));
        }

        if (quantity.Standard!.Kind is not (QuantityKind.Measurement or QuantityKind.Counter))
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
        return new(quantity, quantity.Name.StartsWith("pulses.", StringComparison.Ordinal) ? 1 : scale);
    }
}
