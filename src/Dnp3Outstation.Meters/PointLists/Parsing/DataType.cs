using System.Globalization;
using System.Text.RegularExpressions;
using Dnp3Outstation.Meters.PointLists.Registers;

namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>What a register map's data type says.</summary>
/// <param name="Encoding">How the bits make a value.</param>
/// <param name="Bits">How many there are; null where the word does not say, as with <c>int</c> and <c>string</c>.</param>
/// <param name="Order">The word order, where the word says it, as <c>&gt;f</c> and <c>float32 CDAB</c> do.</param>
internal sealed partial record DataType(RegisterEncoding Encoding, int? Bits, WordOrder? Order = null)
{
    public const string Advice = "uint16, int16, uint32, int32, uint64, int64, float32, float64, bool or string";

    private const int LongestWord = 40;

    public static DataType? Parse(string text)
    {
        if (text.Length > LongestWord)
        {
            return null;
        }

        if (text is ['>' or '<' or '!', var code])
        {
            return FromStruct(code) is { } type
                ? type with { Order = text[0] == '<' ? WordOrder.LowFirstBytesSwapped : WordOrder.HighFirst }
                : null;
        }

        var key = Cell.Key(text);
        for (var end = key.Length; end > 0; end--)
        {
            var order = RegisterWords.Orders.Find(key[end..]);
            if ((end == key.Length || order is not null) && FromWord(key[..end]) is { } type)
            {
                return type with { Order = order };
            }
        }

        return null;
    }

    // The codes of Python's struct module, in which letter case counts.
    private static DataType? FromStruct(char code) => FromWord(code switch
    {
        'h' => "int16",
        'H' => "uint16",
        'i' or 'l' => "int32",
        'I' or 'L' => "uint32",
        'q' => "int64",
        'Q' => "uint64",
        'f' => "float32",
        'd' => "float64",
        _ => "",
    });

    private static DataType? FromWord(string key) => key switch
    {
        "bool" or "boolean" or "bit" or "coil" => new(RegisterEncoding.Boolean, 1),
        "byte" or "usint" => new(RegisterEncoding.Unsigned, 8),
        "word" or "ushort" or "unsignedshort" or "enum" => new(RegisterEncoding.Unsigned, 16),
        "dword" or "udint" or "ulong" or "unsignedlong" => new(RegisterEncoding.Unsigned, 32),
        "qword" or "lword" or "ulint" => new(RegisterEncoding.Unsigned, 64),
        "short" => new(RegisterEncoding.TwosComplement, 16),
        "dint" or "long" or "signedlong" => new(RegisterEncoding.TwosComplement, 32),
        "lint" => new(RegisterEncoding.TwosComplement, 64),
        "float" or "real" or "single" or "ieee754" or "floatingpoint" => new(RegisterEncoding.Float, 32),
        "double" or "lreal" => new(RegisterEncoding.Float, 64),
        "uint" or "unsigned" or "unsignedint" or "unsignedinteger" => new(RegisterEncoding.Unsigned, null),
        "int" or "integer" or "signed" or "signedint" or "signedinteger" => new(RegisterEncoding.TwosComplement, null),
        "mod10k" or "mod10000" => new(RegisterEncoding.Modulo10000, null),
        "string" or "str" or "text" or "ascii" or "utf8" or "char" => new(RegisterEncoding.Text, null),
        _ => Sized().Match(key) is { Success: true } match ? FromSized(match) : null,
    };

    private static DataType? FromSized(Match match)
    {
        var size = int.Parse(match.Groups["size"].ValueSpan, CultureInfo.InvariantCulture);
        RegisterEncoding? encoding = (match.Groups["before"].Value + match.Groups["after"].Value) switch
        {
            "" when size <= 16 && match.Groups["bit"].Success => RegisterEncoding.Unsigned,
            "u" or "uint" or "intu" or "unsigned" or "unsignedint" or "unsignedinteger" => RegisterEncoding.Unsigned,
            "flags" or "bitmap" or "bitfield" or "enum" or "acc" => RegisterEncoding.Unsigned,
            "s" or "i" or "int" or "sint" or "ints" or "signed" or "signedint" or "signedinteger" => RegisterEncoding.TwosComplement,
            "sm" => RegisterEncoding.SignAndMagnitude,
            "f" or "fp" or "float" or "real" when size is 32 or 64 => RegisterEncoding.Float,
            _ => null,
        };

        // INT2 and U4 count octets, so an odd size must say that it is in bits.
        var isWidth = size is 8 or 16 or 32 or 48 or 64 || (size is >= 1 and < 16 && match.Groups["bit"].Success);
        return encoding is { } known && isWidth ? new(known, size) : null;
    }

    // uint16, INT32U, 32-bit float, 7BIT, 8SMBIT, 16BIT_FLAGS
    [GeneratedRegex("^(?<before>[a-z]*)(?<size>[0-9]{1,2})(?<bit>bits?)?(?<after>[a-z]*?)(?<bit>bits?)?$")]
    private static partial Regex Sized();
}
