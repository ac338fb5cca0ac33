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

    /// <summary>Whether the order is only the mark that a tool puts on every type, as in <c>&gt;f</c> and <c>floatbe</c>.</summary>
    public bool OrderIsDefault { get; init; }

    /// <summary>The 6 of <c>string[6]</c>, which counts registers in some maps and characters in others.</summary>
    public int? TextLength { get; init; }

    /// <summary>Whether the word marks registers that hold nothing, as <c>reserved[4]</c> and <c>pad</c> do.</summary>
    public static bool IsFiller(string text) => Cell.Key(text).TrimEnd("0123456789".ToCharArray()) is "reserved" or "pad" or "padding";

    public static DataType? Parse(string text)
    {
        if (text.Length > LongestWord)
        {
            return null;
        }

        if (text is ['>' or '<' or '!', var code])
        {
            return FromStruct(code) is { } type
                ? type with { Order = text[0] == '<' ? WordOrder.LowFirstBytesSwapped : WordOrder.HighFirst, OrderIsDefault = true }
                : null;
        }

        var key = Cell.Key(text);
        if (SizedText().Match(key) is { Success: true } sized && key is not ("utf8" or "char8" or "char16"))
        {
            var size = int.Parse(sized.Groups["size"].ValueSpan, CultureInfo.InvariantCulture);
            return new(RegisterEncoding.Text, null) { TextLength = size };
        }

        for (var end = key.Length; end > 0; end--)
        {
            var order = key[end..] == "sw" ? WordOrder.LowFirst : RegisterWords.Orders.Find(key[end..]);
            if ((end == key.Length || order is not null) && FromWord(key[..end]) is { } type)
            {
                return type with { Order = order, OrderIsDefault = key[end..] == "be" };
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
        "word" or "uword" or "ushort" or "unsignedshort" or "enum" or "enumeration" => new(RegisterEncoding.Unsigned, 16),
        "dword" or "udword" or "udint" or "ulong" or "unsignedlong" => new(RegisterEncoding.Unsigned, 32),
        "qword" or "lword" or "ulint" => new(RegisterEncoding.Unsigned, 64),
        "short" or "short16" or "signedshort" or "sword" or "sunssf" => new(RegisterEncoding.TwosComplement, 16),
        "dint" or "sdword" or "long" or "signedlong" => new(RegisterEncoding.TwosComplement, 32),
        "lint" => new(RegisterEncoding.TwosComplement, 64),
        "float" or "real" or "single" or "ieee754" or "floatingpoint" => new(RegisterEncoding.Float, 32),
        "double" or "lreal" => new(RegisterEncoding.Float, 64),
        "uint" or "unsigned" or "unsignedint" or "unsignedinteger" or "bitmap" or "bitfield" => new(RegisterEncoding.Unsigned, null),
        "int" or "integer" or "signed" or "signedint" or "signedinteger" => new(RegisterEncoding.TwosComplement, null),
        "4qfppf" or "4qpf" or "pf4q" => new(RegisterEncoding.FourQuadrantPowerFactor, 32),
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

    [GeneratedRegex("^(string|str|text|ascii|utf8|char)(?<size>[1-9][0-9]{0,2})$")]
    private static partial Regex SizedText();

    // uint16, INT32U, 32-bit float, 7BIT, 8SMBIT, 16BIT_FLAGS
    [GeneratedRegex("^(?<before>[a-z]*)(?<size>[0-9]{1,2})(?<bit>bits?)?(?<after>[a-z]*?)(?<bit>bits?)?$")]
    private static partial Regex Sized();
}
