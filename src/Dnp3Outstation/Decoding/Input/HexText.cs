using System.Text.RegularExpressions;

namespace Dnp3Outstation.Decoding.Input;

/// <summary>
/// Picks the traffic out of pasted text. Dates, times and counts look like hex too, so a line with other words on it counts only
/// where it starts a frame, has octets right behind a direction mark, or goes on with a frame in the same notation.
/// <para>
/// It carries three things from line to line: the direction, which a mark changes; for each direction, whether a frame is unfinished; and
/// whether it is inside a trace's list of objects, which a header line begins and any line but an object ends.
/// </para>
/// </summary>
internal sealed partial class HexText
{
    private readonly Dictionary<Flow, Progress> _flows = [];
    private readonly HexDump _dump = new();
    private Flow _flow = new("unmarked");
    private bool _isUnderHeader;

    public IEnumerable<Chunk> Read(TextReader reader)
    {
        for (var number = 1; reader.ReadLine() is { } line; number++)
        {
            if (OctetsOf(Invisible().Replace(line, " ")) is { Length: > 0 } octets)
            {
                yield return new Chunk(_flow, new Place(Place.Line, number), octets);
            }
        }
    }

    private byte[]? OctetsOf(string line)
    {
        if (IsDecodedObject(line))
        {
            return null;
        }

        line = Comment().Replace(line, "");
        if (_dump.Read(line) is { } row)
        {
            return row;
        }

        // A mark may stand on a line of its own, above the octets.
        var runs = HexRun.FindAll(line);
        var mark = Mark().Match(line, 0, runs.MaxBy(run => run.Octets.Length) is { Octets.Length: > 4 } most ? most.Start : line.Length);
        if (mark.Success)
        {
            _flow = new Flow(mark.Groups["out"].Success ? ">" : "<");
        }

        if (!_flows.TryGetValue(_flow, out var progress))
        {
            progress = new Progress();
            _flows[_flow] = progress;
        }

        var chosen = runs.Find(run => IsAlone(line, run, mark))
            ?? runs.Where(run => run.StartsFrame).MaxBy(run => run.Octets.Length)
            ?? runs.Where(run => progress.GoesOnIn(run.Notation) && !Word().IsMatch(line.AsSpan(run.End))).Reverse()
                .MaxBy(run => run.Octets.Length)
            ?? runs.Select(run => run.FromFrameStart()).FirstOrDefault(run => run is not null);
        if (chosen is not null)
        {
            progress.Add(chosen);
        }

        return chosen?.Octets;
    }

    // A trace shows each fragment's objects beside its frames, and their indices and strings look like octets.
    private bool IsDecodedObject(string line)
    {
        var isHeader = DecodedHeaderLine().IsMatch(line);
        var isObject = _isUnderHeader && DecodedObjectLine().IsMatch(line);
        _isUnderHeader = isHeader || isObject;
        return _isUnderHeader;
    }

    private static bool IsAlone(string line, HexRun run, Match mark)
    {
        var from = mark.Success ? mark.Index + mark.Length : 0;
        return from <= run.Start
            && Punctuation().IsMatch(line.AsSpan(from, run.Start - from))
            && Punctuation().IsMatch(line.AsSpan(run.End))
            && (run.StartsFrame || !DateOrTime().IsMatch(line.AsSpan(run.Start, run.End - run.Start)));
    }

    // Colour codes, odd spaces, stray byte-order marks, and what a code page's own characters turn into.
    [GeneratedRegex(@"\e\[[0-9;]*m|[\p{Z}\p{C}\uFFFD]")]
    private static partial Regex Invisible();

    [GeneratedRegex(@"^\s*(#|//).*|\s(#\s|//).*")]
    private static partial Regex Comment();

    [GeneratedRegex(
        @"(?<out>(?<!<\w\w)>+|→|\b(tx|txd|sen[dt]|sending|out)\b)|<+(?!\w\w>)|←|\b(rx|rxd|recv|received?|in)\b",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Mark();

    [GeneratedRegex(@"\bg\d+v\d+ [^;]+; qualifier [0-9A-F]{2}\b")]
    private static partial Regex DecodedHeaderLine();

    [GeneratedRegex(@"    \[\d+\]( |$)")]
    private static partial Regex DecodedObjectLine();

    [GeneratedRegex(@"^[^\p{L}\p{N}]*$")]
    private static partial Regex Punctuation();

    [GeneratedRegex(@"^ ?[\p{L}\p{N}]")]
    private static partial Regex Word();

    [GeneratedRegex(@"^\d\d([:-]\d\d){1,2}$")]
    private static partial Regex DateOrTime();

    /// <summary>Follows the length octets of a flow, to know whether the last line ended inside a frame.</summary>
    private sealed class Progress
    {
        private int _seen;
        private int _size;
        private int _notation;

        public bool GoesOnIn(int notation) => _seen > 0 && notation == _notation;

        public void Add(HexRun run)
        {
            _notation = run.Notation;
            _seen = FrameSplitter.StartsWithHeader(run.Octets) ? 0 : _seen;
            foreach (var octet in run.Octets)
            {
                _size = _seen == 2 ? FrameSplitter.SizeOf(octet) : _size;
                _seen = _seen switch
                {
                    1 when octet == 0x64 => 2,
                    < 2 => octet == 0x05 ? 1 : 0,
                    _ => (_seen + 1) % _size,
                };
            }
        }
    }
}
