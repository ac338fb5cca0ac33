using System.Globalization;
using Dnp3Outstation.Link;
using Dnp3Outstation.Transport;

namespace Dnp3Outstation.Decoding;

/// <summary>Findings as text: a heading for each frame, then a line for each layer.</summary>
internal static class LayerText
{
    private const string FaultLabel = "FAULT";
    private const int Indent = 15;

    public static IEnumerable<string> Lines(Finding finding) => finding switch
    {
        FoundFrame frame => [.. Heading(frame, frame.Octets, []), .. Layers(frame)],
        FoundFragment found => Labelled("application", FragmentText.Lines(found.Fragment)),
        FoundFault { Kind: FaultKind.Noise } noise =>
            [Origin(noise), .. Labelled("octets", [PlainText.Hex(noise.Octets.Span)]), .. Labelled(FaultLabel, [noise.Message])],
        FoundFault { Kind: FaultKind.DamagedFrame } fault =>
            [.. Heading(fault, fault.Octets, fault.BadCrcs), .. Labelled(FaultLabel, fault.Message.Split("; "))],
        FoundFault fault => Labelled(FaultLabel, [$"{fault.Place}: {fault.Message}"]),
        _ => [],
    };

    private static string Format(DateTimeOffset time) =>
        time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.ffffff'Z'", CultureInfo.InvariantCulture);

    private static string Origin(Finding finding) =>
        $"{finding.Place}{(finding.Place.Time is { } time ? $"  {Format(time)}" : "")}"
        + (finding.Flow.From is null ? "" : $"  {finding.Flow.Kind} {finding.Flow.From} -> {finding.Flow.To}");

    private static IEnumerable<string> Heading(Finding finding, ReadOnlyMemory<byte> frame, IReadOnlyList<int> badCrcs) =>
        [Origin(finding), .. Labelled("octets", Blocks(frame, badCrcs))];

    /// <summary>A row for the header and for each block, so that every row ends in its CRC.</summary>
    private static IEnumerable<string> Blocks(ReadOnlyMemory<byte> frame, IReadOnlyList<int> badCrcs)
    {
        for (var (at, size) = (0, Frame.HeaderSize); at < frame.Length; (at, size) = (at + size, Frame.BlockSize + 2))
        {
            var row = PlainText.Hex(frame.Span.Slice(at, Math.Min(size, frame.Length - at)));
            yield return row;
            if (badCrcs.Any(crcAt => crcAt >= at && crcAt < at + size))
            {
                yield return "^^ ^^".PadLeft(row.Length);
            }
        }
    }

    private static IEnumerable<string> Layers(FoundFrame frame)
    {
        var link = Labelled("link", [$"{(frame.Header.IsFromMaster ? "master" : "outstation")}: {frame.Header}"]);
        if (frame.Data.Span is not [var transport, ..])
        {
            return link;
        }

        var bits = $"{((transport & Reassembler.FirBit) != 0 ? "FIR " : "")}{((transport & Reassembler.FinBit) != 0 ? "FIN " : "")}";
        var size = Counted.Of(frame.Data.Length - 1, "octet");
        return link.Concat(Labelled("transport", [$"{bits}seq {transport & Reassembler.SequenceMask}, {size}"]));
    }

    private static IEnumerable<string> Labelled(string label, IEnumerable<string> lines) =>
        lines.Select((line, number) => (number == 0 ? $"  {label}" : "").PadRight(Indent) + line);
}
