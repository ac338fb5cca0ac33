using System.Text.RegularExpressions;

namespace Dnp3Outstation.Decoding.Input;

/// <summary>Reads the rows of Wireshark, xxd, od, hexdump -C and tcpdump -X: an offset, octets, and the same again as characters.</summary>
internal sealed partial class HexDump
{
    private const int UsualRow = 16;

    // Several, because Wireshark counts each direction of a stream by itself.
    private readonly HashSet<long> _nextOffsets = [];

    /// <summary>The row's octets, or null when the line is not a row.</summary>
    public byte[]? Read(string line)
    {
        var row = Row().Match(line);
        if (!row.Success)
        {
            return null;
        }

        // od counts in seven octal digits.
        var digits = row.Groups["offset"].Value;
        var offset = Convert.ToInt64(digits, digits.Length == 7 && digits.All(digit => digit < '8') ? 8 : 16);
        var octets = HexRun.OctetsOf(row);
        if (!_nextOffsets.Remove(offset) && (offset != 0 || octets.Length == 0))
        {
            return null;
        }

        // The characters behind a full row can themselves look like an octet.
        octets = octets.Length > UsualRow && octets.Length % 8 != 0 ? octets[..UsualRow] : octets;
        _nextOffsets.Add(offset + octets.Length);
        return octets;
    }

    [GeneratedRegex(
        @"^\s*(0x)?(?<offset>[0-9a-f]{4,8})(\s*$|(:\s+|\s{2,}|\s(?=\w\w\s))"
        + @"(?<x>([0-9a-f]{2}){1,2})( {1,2}(?<x>([0-9a-f]{2}){1,2}))*(\s|$))",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture)]
    private static partial Regex Row();
}
