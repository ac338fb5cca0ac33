using System.Globalization;
using Dnp3Outstation.Meters.PointLists.Registers;

namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>Reads the register contents by which a meter says that it has no reading.</summary>
internal static class InvalidValues
{
    public const string Advice = "register contents such as 0x8000 or -32768, with spaces between several";

    private const int Modulus = 10_000;

    public static bool AreWellFormed(string text) => Split(text).All(word => Marker.Parse(word) is not null);

    /// <summary>The row's own markers, or else those of the whole map that suit its data type.</summary>
    public static ulong[] Read(Row row, RegisterSource? source)
    {
        if (source is null || source.IsInBitTable || source.Encoding == RegisterEncoding.Text)
        {
            return [];
        }

        if (!row.Has(Column.InvalidValue))
        {
            var isExempt = Cell.Key(row.Raw(Column.InvalidValue)) == "none" || source.Encoding == RegisterEncoding.Boolean;
            var markers = Split(isExempt ? "" : row.Options.InvalidValues ?? "").Select(Marker.Parse);
            return [.. markers.Where(marker => marker!.Suits(source)).Select(marker => marker!.Bits(source)).OfType<ulong>()];
        }

        List<ulong> contents = [];
        foreach (var word in Split(row[Column.InvalidValue]))
        {
            var marker = Marker.Parse(word);
            if (marker?.Bits(source) is { } bits)
            {
                contents.Add(bits);
            }
            else if (marker is null || !double.IsNaN(marker.Real))
            {
                row.Refuse(Column.InvalidValue, $"is not something that the row's {source.Bits} bits can hold. Write {Advice}.");
                break;
            }
        }

        return [.. contents];
    }

    // A comma with no space after it may be a decimal mark or stand between thousands, so it separates only hexadecimal numbers.
    private static IEnumerable<string> Split(string text) => text
        .Replace(",0x", " 0x", StringComparison.OrdinalIgnoreCase)
        .Split([' ', ';', '|', '/'], StringSplitOptions.RemoveEmptyEntries)
        .Select(word => word.TrimEnd(','))
        .Where(word => word is not ("" or "or"));

    /// <summary>One marker as it was written: <c>0x8000</c>, <c>8000h</c>, <c>-32768</c> or <c>int16:0x8000</c>.</summary>
    private sealed record Marker(DataType? Only, Int128? Whole, double Real, int HexDigits)
    {
        public static Marker? Parse(string word)
        {
            var colon = word.IndexOf(':', StringComparison.Ordinal);
            var only = colon < 0 ? null : DataType.Parse(word[..colon]);
            if (colon >= 0 && only is null)
            {
                return null;
            }

            var text = word[(colon + 1)..].Replace('\u2212', '-');
            var digits = text is ['0', 'x' or 'X', ..] ? text[2..] : text is [.., 'h' or 'H'] ? text[..^1] : "";
            if (ulong.TryParse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var bits))
            {
                return new(only, bits, bits, digits.Length);
            }

            if (Int128.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var whole))
            {
                return new(only, whole, (double)whole, 0);
            }

            return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var real) ? new(only, null, real, 0) : null;
        }

        // 0xFFFF is an ordinary count in 32 bits, and 65535 is not what an int16 reads.
        public bool Suits(RegisterSource source)
        {
            if (Only is not null)
            {
                return Only.Encoding == source.Encoding && (Only.Bits ?? source.Bits) == source.Bits;
            }

            return HexDigits > 0 ? HexDigits * 4 == source.Bits : source.Encoding switch
            {
                RegisterEncoding.Unsigned => Real >= 0,
                RegisterEncoding.TwosComplement => Whole < Int128.One << (source.Bits - 1),
                _ => true,
            };
        }

        public ulong? Bits(RegisterSource source)
        {
            if (HexDigits == 0 && source.Encoding is RegisterEncoding.Float or RegisterEncoding.FourQuadrantPowerFactor)
            {
                return source.Bits == 32 ? BitConverter.SingleToUInt32Bits((float)Real) : BitConverter.DoubleToUInt64Bits(Real);
            }

            var span = Int128.One << source.Bits;
            if (Whole is not { } whole || whole >= span || whole < -span / 2)
            {
                return null;
            }

            return source.Encoding switch
            {
                RegisterEncoding.Modulo10000 or RegisterEncoding.SignedModulo10000 when HexDigits == 0 => InFours(whole, source.Length),
                RegisterEncoding.SignAndMagnitude when whole < 0 => (ulong)(-whole | (span / 2)),
                _ => (ulong)(whole & (span - 1)),
            };
        }

        private static ulong? InFours(Int128 number, int registers)
        {
            ulong bits = 0;
            for (var i = 0; i < registers; i++)
            {
                bits |= (ulong)(ushort)(number % Modulus) << (16 * i);
                number /= Modulus;
            }

            return number == 0 ? bits : null;
        }
    }
}
