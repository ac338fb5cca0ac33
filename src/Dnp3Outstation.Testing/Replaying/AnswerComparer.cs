using Dnp3Outstation.Decoding;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Testing;

/// <summary>Compares two answers line by line, without what the options overlook.</summary>
internal sealed class AnswerComparer(ReplayOptions options)
{
    /// <summary>The lines that differ, each under its object header. Empty if the answers match.</summary>
    public List<string> Difference(DecodedFragment? expected, DecodedFragment? actual)
    {
        var recorded = Lines(expected);
        var came = Lines(actual);
        if (!recorded.Select(line => line.Key).SequenceEqual(came.Select(line => line.Key)))
        {
            return Marked(recorded, came);
        }

        // Some octets show in no line: padding bits, a NaN's payload, and whatever follows a fault.
        var comparesOctets = expected!.Fault != ObjectFault.None || options is { IgnoreTimes: false, IgnoreValues: false };
        return comparesOctets && !expected.ObjectOctets.Span.SequenceEqual(actual!.ObjectOctets.Span)
            ? [$"- {PlainText.Hex(expected.ObjectOctets.Span)}", $"+ {PlainText.Hex(actual.ObjectOctets.Span)}"]
            : [];
    }

    /// <summary>Walks both sides in step, and where they part, goes on at the nearest line that they share.</summary>
    private static List<string> Marked(List<Line> recorded, List<Line> came)
    {
        List<string> marked = [];
        string? heading = null;
        var positions = came.Select((line, at) => (line.Key, At: at)).ToLookup(entry => entry.Key, entry => entry.At);
        var left = 0;
        var right = 0;
        while (left < recorded.Count || right < came.Count)
        {
            var (nextLeft, nextRight) = NextShared(left, right);
            if (nextLeft > left || nextRight > right)
            {
                var isAmongObjects = recorded[left..nextLeft].Concat(came[right..nextRight]).First().IsObject;
                marked.AddRange(isAmongObjects && heading is not null ? [$"  {heading}"] : []);
                marked.AddRange(recorded[left..nextLeft].Select(line => $"- {line.Text}"));
                marked.AddRange(came[right..nextRight].Select(line => $"+ {line.Text}"));
                heading = null;
            }

            if (nextLeft < recorded.Count && !recorded[nextLeft].IsObject)
            {
                heading = recorded[nextLeft].Text;
            }

            left = nextLeft + 1;
            right = nextRight + 1;
        }

        return marked;

        (int Left, int Right) NextShared(int fromLeft, int fromRight)
        {
            var best = (Left: recorded.Count, Right: came.Count);
            for (var at = fromLeft; at < recorded.Count && at + fromRight < best.Left + best.Right; at++)
            {
                var other = positions[recorded[at].Key].FirstOrDefault(position => position >= fromRight, -1);
                best = other >= 0 && at + other < best.Left + best.Right ? (at, other) : best;
            }

            return best;
        }
    }

    private List<Line> Lines(DecodedFragment? fragment)
    {
        if (fragment is null)
        {
            return [];
        }

        var control = fragment.Control.Value & (options.IgnoreSequenceNumbers ? 0xF0 : 0xFF);
        List<Line> lines =
            [new(FragmentText.Summary(fragment), (control, fragment.Function, fragment.Indications & ~options.IgnoreIndications))];
        foreach (var header in fragment.Headers.Where(header => !options.IgnoreTimes || header.Group != Variations.CommonTimeGroup))
        {
            lines.Add(new($"  {header}", $"{header}"));
            lines.AddRange(header.Objects.Select(item => new Line($"    {FragmentText.Describe(item)}", KeyOf(item), IsObject: true)));
        }

        lines.AddRange(fragment.FaultMessage is { } fault ? [new($"  {fault}", fault)] : []);
        return lines;
    }

    private (int Group, int Variation, int Index, ObjectValue Fields, string Octets) KeyOf(DecodedObject item)
    {
        var fields = options.IgnoreTimes ? item.Fields with { Time = null, RelativeTime = null } : item.Fields;

        // A control's echo and status are an answer, not a measurement.
        var hidesValue = item.Group == Variations.DelayGroup
            ? options.IgnoreTimes
            : options.IgnoreValues && item is { Type: not null, Status: null };
        return hidesValue
            ? (item.Group, item.Variation, item.Index, fields with { Value = null, Flags = null }, "")
            : (item.Group, item.Variation, item.Index, fields, Convert.ToHexString(item.Octets.Span));
    }

    /// <summary>What is shown, and what is compared.</summary>
    private sealed record Line(string Text, object Key, bool IsObject = false);
}
