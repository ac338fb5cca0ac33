using System.Globalization;
using System.Text.RegularExpressions;
using Dnp3Outstation.Meters.PointLists.Registers;

namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>What an address cell says.</summary>
/// <param name="Address">The address on the wire.</param>
/// <param name="Table">The table, if the address names it.</param>
/// <param name="Length">The number of registers, if the cell is a range.</param>
/// <param name="Bit">The first bit, if the cell has one.</param>
internal sealed record RegisterAddress(int Address, RegisterTable? Table, int? Length, int? Bit)
{
    /// <summary>Whether the cell is like 100.0, which is a number in some files and bit 0 in others.</summary>
    public bool EndsInZeroFraction { get; init; }

    /// <summary>The table that a Modicon number for the same address names, in another column.</summary>
    public RegisterTable? TableBeside { get; init; }
}

/// <summary>Reads addresses, and asks for the convention where one could be read in two ways.</summary>
internal sealed partial class AddressReader
{
    private readonly bool _allHex;
    private readonly bool _includesZero;
    private readonly bool _includesSixDigits;
    private readonly bool _mayBeHex;
    private readonly AddressConvention? _byHeading;

    public AddressReader(Layout layout)
    {
        var heading = Cell.Key(layout.Label(Column.Address));
        bool Says(params string[] words) => words.Any(word => heading.Contains(word, StringComparison.Ordinal));
        _allHex = SaysHex(layout.Label(Column.Address));
        _byHeading = Says("protocol", "pdu", "0based", "zerobased", "base0") ? AddressConvention.ZeroBased
            : Says("1based", "onebased", "base1") ? AddressConvention.OneBased
            : Says("modicon") ? AddressConvention.Modicon
            : null;
        _includesZero = layout.Cells(Column.Address).Any(cell => Form().Match(cell).Groups["first"].Value is ['0', ..] and var first
            && first.All(digit => digit == '0'));
        _includesSixDigits = !_allHex && layout.Cells(Column.Address).Any(cell => FirstNumber(cell, "") > 100_000);
        _mayBeHex = !_allHex && !layout.IsSet(Column.Address) && layout.Place(Column.Address) >= 0 && !Says("dec")
            && !layout.Unused.Any(place => layout.Outranked(place) == Column.Address);
    }

    /// <summary>Whether a heading is such as <c>Address (hex)</c> or <c>Address(H)</c>.</summary>
    public static bool SaysHex(string heading) => HexMark().IsMatch(heading) || (Cell.Key(heading) is var key
        && key.Contains("hex", StringComparison.Ordinal)
        && !key.Replace("hexadec", "", StringComparison.Ordinal).Contains("dec", StringComparison.Ordinal));

    /// <summary>The number that a cell starts with, by no convention; null if it is not written like an address.</summary>
    public static int? FirstNumber(string cell, string heading) => Form().Match(cell) is { Success: true } match
        ? Number(match.Groups["first"].Value, match.Groups["hex"].Success || SaysHex(heading))
        : null;

    /// <summary>The address, or null after a fault that leaves nothing more to check.</summary>
    public RegisterAddress? Read(Row row)
    {
        var match = Form().Match(row[Column.Address]);
        var hex = _allHex || match.Groups["hex"].Success;
        var first = match.Success ? Number(match.Groups["first"].Value, hex) : Grouped(row);
        var last = match.Groups["last"].Success ? Number(match.Groups["last"].Value, hex) : first;
        if (match.Success && !hex && CheckHex(row, match.Groups["first"].Value))
        {
            return null;
        }

        if (first is null || last is null || last < first)
        {
            row.Refuse(Column.Address, "is not an address. "
                + "Write one such as 100, 40101 or 0x0064, a range as 100-101, or a bit as 100.b3.");
            return null;
        }

        var convention = _byHeading ?? row.Options.Addresses;
        var sixDigits = match.Groups["first"].Length == 6;
        convention = hex && convention != AddressConvention.OneBased ? AddressConvention.ZeroBased
            : convention ?? Evident(first.Value, sixDigits);
        if (convention is null)
        {
            AskForConvention(row, IsModicon(first.Value));
        }

        // Without a convention the rest of the row is still checked, so that all its faults are told at once.
        var (table, address) = convention switch
        {
            AddressConvention.Modicon => FromModicon(first.Value, sixDigits),
            AddressConvention.OneBased => (null, first.Value - 1),
            _ => (null, first.Value),
        };
        address += table is null && convention == AddressConvention.Modicon ? 0 : row.Options.AddressShift;
        if (address is < 0 or > ushort.MaxValue && convention is not null)
        {
            row.Refuse(Column.Address, convention switch
            {
                _ when row.Options.AddressShift != 0 => $"is not an address once it is moved by {row.Options.AddressShift}.",
                AddressConvention.Modicon => "is not a Modicon address. Those start at 00001, 10001, 30001 and 40001.",
                AddressConvention.OneBased => "is not an address counted from 1. Write 1 to 65536.",
                _ => "is not an address counted from 0. Write 0 to 65535.",
            });
            return null;
        }

        var bit = match.Groups["bit"].Success ? Number(match.Groups["bit"].Value, hex: false) : null;
        return new(address, table, match.Groups["last"].Success ? last - first + 1 : null, bit)
        {
            EndsInZeroFraction = match.Groups["zero"].Success,
            TableBeside = row.SpareAddresses.Select(cell => TableOf(FirstNumber(cell, ""), address)).FirstOrDefault(t => t is not null),
        };
    }

    // Makers differ on whether 30001 or 30000 goes with address 0.
    private static RegisterTable? TableOf(int? number, int address) =>
        number > 10_000 && FromModicon(number.Value, sixDigits: false) is var (table, place) && address - place is 0 or 1 ? table : null;

    private static bool IsModicon(int number) => number is (> 10_000 and < 20_000) or (> 30_000 and < 50_000);

    private static void AskForConvention(Row row, bool couldBeModicon)
    {
        string Option(AddressConvention convention) => row.Spell(nameof(row.Options.Addresses), convention);
        var (zero, one) = (Option(AddressConvention.ZeroBased), Option(AddressConvention.OneBased));
        row.Ask(Column.Address, "The map does not say how its addresses are counted. " + (couldBeModicon
            ? $"If 40001 is sent as 40000, give {one} or, if it is sent as 40001, {zero} or, if it is the first holding register, "
                + Option(AddressConvention.Modicon)
            : $"If the first register is numbered 1, give {one} or, if they are sent as written, {zero}"));
    }

    private static (RegisterTable? Table, int Address) FromModicon(int number, bool sixDigits)
    {
        var (digit, place) = Math.DivRem(number, sixDigits || number >= 100_000 ? 100_000 : 10_000);
        return digit switch
        {
            0 => (RegisterTable.Coils, place - 1),
            1 => (RegisterTable.DiscreteInputs, place - 1),
            3 => (RegisterTable.InputRegisters, place - 1),
            4 => (RegisterTable.HoldingRegisters, place - 1),
            _ => (null, -1),
        };
    }

    private static int? Number(string digits, bool hex) =>
        int.TryParse(digits, hex ? NumberStyles.AllowHexSpecifier : NumberStyles.None, CultureInfo.InvariantCulture, out var n) ? n : null;

    // Where one address is 000A, 0010 is sixteen. Leaving out only the rows with letters would misread the rest.
    private bool CheckHex(Row row, string digits)
    {
        var layout = row.Layout;
        var hasLetters = !digits.All(char.IsAsciiDigit) && digits.Any(char.IsAsciiDigit) && layout.Place(Column.Address) >= 0;
        if (hasLetters)
        {
            row.Ask(Column.Address, $"{Cell.Quote(digits)} is not a decimal address. "
                + $"If the column is hexadecimal, give {layout.Remedy(Column.Address, "hex-address")}");
        }
        else if (_mayBeHex && digits is ['0', _, _, _] and not ['0', '0', '0', _] && !row.IsSet(Column.Address))
        {
            row.Doubt(Column.Address, $"{Cell.Quote(digits)} is read as decimal, but looks hexadecimal. For decimal give "
                + $"{layout.Remedy(Column.Address, _byHeading == AddressConvention.ZeroBased ? "protocol-address" : "address")} or, for "
                + $"hexadecimal, {layout.Remedy(Column.Address, "hex-address")}");
        }

        return hasLetters;
    }

    // A spreadsheet may have put a mark between the thousands. But 40.001 could as well be a bit, and 300,301 two registers.
    private int? Grouped(Row row) =>
        !_allHex && Thousands().IsMatch(row[Column.Address]) && Number(Cell.Key(row[Column.Address]), hex: false) is { } number
        && (number < 100_000 || number % 1000 != (number / 1000) + 1) ? number : null;

    private AddressConvention? Evident(int number, bool sixDigits) =>
        number > 100_000 || (sixDigits && _includesSixDigits) ? AddressConvention.Modicon
        : _includesZero && !IsModicon(number) ? AddressConvention.ZeroBased
        : null;

    // A bit after a bare point is refused, because a spreadsheet turns 100.10 into 100.1.
    [GeneratedRegex(
        """
        ^(?<hex>0x)?(?<first>[0-9a-f]{1,6})(?<hex>h)?
        (\s?(-|–|~|\.\.|to)\s?(0x)?(?<last>[0-9a-f]{1,6})h? | \s?(\.b|:|\.?bit\s?)(?<bit>[0-9]{1,2}) | (?<zero>[.,]0{1,2}))?$
        """,
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Form();

    [GeneratedRegex(@"[(\[]\s?(h|0x|base 16)\s?[)\]]", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex HexMark();

    [GeneratedRegex("^[1-9][0-9]{0,2}[, '’][0-9]{3}$")]
    private static partial Regex Thousands();
}
