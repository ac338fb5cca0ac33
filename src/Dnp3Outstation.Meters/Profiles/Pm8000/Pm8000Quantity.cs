using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.Profiles.Pm8000;

/// <summary>The rules that exported and imported points share.</summary>
internal static class Pm8000Quantity
{
    public static Quantity Of(string text) => Quantity.TryParse(text, out var standard) ? standard : new(text.Trim());

    /// <summary>A name that is not standard is more likely a slip than a backend's own, unless its type is given too.</summary>
    public static void Validate(string name, string? text, bool isTyped)
    {
        if (string.IsNullOrWhiteSpace(text) || (!isTyped && !Quantity.TryParse(text, out _)))
        {
            var refusal = Setting.Refused(name, text, "a standard quantity, or any name if the type is given too");
            throw new ArgumentException(refusal.Message + QuantityCatalog.Suggest(text ?? ""));
        }
    }

    public static void ValidateScale(string name, double scale, bool isBinary)
    {
        if (isBinary ? scale != 1 : Math.Abs(scale) is not (>= 1e-9 and <= 1e9))
        {
            throw Setting.Refused(name, scale, isBinary ? "1 for a binary point" : "from 1E-09 to 1E+09, of either sign");
        }
    }
}
