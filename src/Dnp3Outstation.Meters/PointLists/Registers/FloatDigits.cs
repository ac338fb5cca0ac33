using System.Globalization;
using System.Runtime.CompilerServices;

namespace Dnp3Outstation.Meters.PointLists.Registers;

/// <summary>
/// A float32 of 229.9 is 229.899994 as a double, and ten times that is not 2299. Its shortest decimal form is what the meter meant.
/// </summary>
internal static class FloatDigits
{
    // A float times any of these is exact as a double.
    private static ReadOnlySpan<double> PowersOfTen => [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12];

    /// <summary>The double nearest to the shortest decimal that reads as this float.</summary>
    public static double AsWritten(float value)
    {
        // Floats of this size are 2 to the minus so many apart. From 0 down they are all whole, or not finite.
        var fractionBits = 150 - (int)((BitConverter.SingleToUInt32Bits(value) >> 23) & 0xFF);
        if (fractionBits <= 0 || value == 0)
        {
            return value;
        }

        // Decimals with this many places (times log10 of 2) are further apart than the floats, so at most one reads as the value, and
        // any shorter one is among them. With one more place they are closer than the floats, and the nearest is the shortest.
        var places = (fractionBits * 1233) >> 12;
        if (places + 1 >= PowersOfTen.Length)
        {
            return ThroughText(value);
        }

        var shorter = Rounded(value, places);
        return (float)shorter == value ? shorter : Rounded(value, places + 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Rounded(float value, int places) => Math.Round(value * PowersOfTen[places]) / PowersOfTen[places];

    private static double ThroughText(float value)
    {
        Span<char> text = stackalloc char[32];
        value.TryFormat(text, out var length, "R", CultureInfo.InvariantCulture);
        return double.Parse(text[..length], CultureInfo.InvariantCulture);
    }
}
