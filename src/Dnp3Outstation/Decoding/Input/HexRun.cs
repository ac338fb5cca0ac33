using System.Text.RegularExpressions;

namespace Dnp3Outstation.Decoding.Input;

/// <summary>A stretch of a line that holds octets in one notation.</summary>
internal sealed partial record HexRun(int Start, int End, int Notation, byte[] Octets)
{
    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture;

    private static readonly Regex[] Notations = [Pairs(), Joined(), Blocks(), Prefixed(), Suffixed(), Bracketed()];

    public bool StartsFrame => Octets is [0x05, 0x64, ..];

    /// <summary>Every reading of the line, overlapping ones included.</summary>
    public static List<HexRun> FindAll(string line) =>
    [
        .. Notations.SelectMany((notation, number) => notation.Matches(line)
            .Select(match => new HexRun(match.Index, match.Index + match.Length, number, OctetsOf(match)))),
    ];

    public static byte[] OctetsOf(Match match) =>
        Convert.FromHexString(string.Concat(match.Groups["x"].Captures.Select(digits => digits.Value.PadLeft(2, '0'))));

    /// <summary>The run less what stands before its first frame, such as a log's count of octets. Null when it holds no header.</summary>
    public HexRun? FromFrameStart() =>
        Octets.AsSpan().IndexOf("\x05\x64"u8) is >= 0 and var at && FrameSplitter.StartsWithHeader(Octets.AsSpan(at))
            ? this with { Octets = Octets[at..] }
            : null;

    // 05 64 0B, also with commas, semicolons, bars or quotes between. The seconds of a time of day are not the first octet.
    [GeneratedRegex("""(?<!\w|\d[:./-])(?<x>[0-9a-f]{2})([ ,;|"']+(?<x>[0-9a-f]{2}))*(?!\w|[:./-]\d)""", Options)]
    private static partial Regex Pairs();

    // 05:64:0B or 05-64-0B
    [GeneratedRegex(@"(?<!\w)(?<x>[0-9a-f]{2})(?<by>[:.-])(?<x>[0-9a-f]{2})(\k<by>(?<x>[0-9a-f]{2}))*(?!\w)", Options)]
    private static partial Regex Joined();

    // 05640B, 0564 0BC4 or 05640BC400040100 CA8A
    [GeneratedRegex(@"(?<!\w|\d[:./-])(?<x>([0-9a-f]{2})+)( +(?<x>([0-9a-f]{2})+))*(?!\w|[:./-]\d)", Options)]
    private static partial Regex Blocks();

    // 0x05, 0x64 or 0x5 0x64 or 0x05640B or \x05\x64 or $05 $64
    [GeneratedRegex(@"((?<!\w)0x|\\x|\$)(?<x>([0-9a-f]{2})+|[0-9a-f])([ ,;:]*(0x|\\x|\$)(?<x>([0-9a-f]{2})+|[0-9a-f]))*(?!\w)", Options)]
    private static partial Regex Prefixed();

    // 05h 64h
    [GeneratedRegex(@"(?<!\w)(?<x>[0-9a-f]{2})h([ ,]+(?<x>[0-9a-f]{2})h)*(?!\w)", Options)]
    private static partial Regex Suffixed();

    // [05][64] or <05> <64>
    [GeneratedRegex(@"[\[<{](?<x>[0-9a-f]{2})[\]>}]( *[\[<{](?<x>[0-9a-f]{2})[\]>}])*", Options)]
    private static partial Regex Bracketed();
}
