using Dnp3Outstation.Objects;
using Dnp3Outstation.Tool.Master;
using Dnp3Outstation.Tool.Output;
using Spectre.Console;
using Spectre.Console.Rendering;

namespace Dnp3Outstation.Tool.Polling;

/// <summary>A watch as a table that is redrawn, with a trend for each point. Events and notes scroll above it, so none is lost.</summary>
internal sealed class LiveTable(IAnsiConsole console, LiveDisplayContext live, Target target) : IPollView
{
    private const int TrendLength = 12;
    private const int NameColumn = 1;
    private const int ValueColumn = 2;
    private const int LeastNameWidth = 8;
    private const int OtherLines = 7;

    private readonly Dictionary<(int Group, int Index), Queue<double>> _history = [];
    private PollReport? _last;

    /// <summary>A bar for each value, from the least to the greatest; a gap where there was no good number.</summary>
    public static string Trend(IReadOnlyCollection<double> values, bool hasUnicode)
    {
        var bars = hasUnicode ? "▁▂▃▄▅▆▇█" : "_.-=*#";
        var (least, most) = (values.Where(double.IsFinite).DefaultIfEmpty().Min(), values.Where(double.IsFinite).DefaultIfEmpty().Max());
        return string.Concat(values.Select(value => !double.IsFinite(value) ? ' '
            : bars[most > least
                ? Math.Clamp((int)Math.Round((value - least) / (most - least) * (bars.Length - 1)), 0, bars.Length - 1) : 0]));
    }

    public void Show(PollReport report)
    {
        if (report.Events.Count > 0)
        {
            console.Write(new Rows(report.Events.Select(point => new Text(ChangeLines.Describe(point), Color.Aqua))));
        }

        if (report.IsUnsolicited)
        {
            return;
        }

        foreach (var point in report.Points.DistinctBy(point => point.Key))
        {
            var values = _history[point.Key] = _history.GetValueOrDefault(point.Key) ?? [];
            values.Enqueue((point.IsGood ? point.Engineering ?? point.Raw : null) ?? double.NaN);
            if (values.Count > TrendLength)
            {
                values.Dequeue();
            }
        }

        _last = report;
        Draw(failure: null);
    }

    public void Note(string level, string text) =>
        console.Write(new Rows(new Text($"{level}: {PlainText.Escape(text)}", level == "note" ? Color.Grey : Color.Yellow)));

    public void ShowFailure(string cause) => Draw(cause);

    // The end of a name is what tells the phases apart, so the middle goes.
    private static string Shorten(string name, int width) =>
        name.Length <= width ? name : $"{name[..((width - 1) / 2)]}~{name[^(width / 2)..]}";

    private void Draw(string? failure)
    {
        var points = _last?.Points ?? [];
        var room = Math.Max(1, console.Profile.Height - OtherLines);
        var lines = Lines([.. points.Take(room)]).Select((line, n) => new Text(
            line, n == 0 ? new Style(decoration: Decoration.Bold)
                : failure is not null ? Color.Grey : points[n - 1].IsGood ? Style.Plain : Color.Yellow));
        List<IRenderable> parts = [new Text(PlainText.Escape($"Watching {target}. Ctrl-C ends."), Color.Grey), .. lines];
        if (points.Count > room)
        {
            parts.Add(new Text($"{points.Count - room} more points do not fit: choose with --read.", Color.Grey));
        }

        parts.Add(failure is null
            ? new Text($"{(Timestamp)_last!.Time}  Indications: {_last.Indications}")
            : new Text(PlainText.Escape($"STALE. {failure}"), Color.Red));
        live.UpdateTarget(new Rows(parts));
    }

    // Names give way to a narrow terminal, so that no value is ever cut short.
    private IEnumerable<string> Lines(List<PolledPoint> points)
    {
        var rows = points.ConvertAll(Cells);
        var valueWidth = rows.Select(row => row[ValueColumn].Length).Append("value".Length).Max();
        rows.ForEach(row => row[ValueColumn] = row[ValueColumn].PadLeft(valueWidth));
        var table = new TextTable("", ["point", "name", "value".PadLeft(valueWidth), "unit", "trend", "flags"], rows);
        var excess = table.AsText().Max(line => line.Length) - (console.Profile.Width - 1);
        var nameWidth = Math.Max(LeastNameWidth, rows.Select(row => row[NameColumn].Length).Append(0).Max() - excess);
        rows.ForEach(row => row[NameColumn] = Shorten(row[NameColumn], nameWidth));
        return rows.Count == 0 ? [] : table.AsText();
    }

    private string[] Cells(PolledPoint point) => Array.ConvertAll<string, string>(
        [
            $"{point.Type.Replace('-', ' ')} {point.Item.Index}",
            point.Declared?.Name ?? "",
            point.Text.Length > 0 ? point.Text : TextView.TimeOf(point),
            point.Unit,
            Trend(_history[point.Key], console.Profile.Capabilities.Unicode).PadRight(TrendLength),
            string.Join(", ", point.Flags),
        ],
        PlainText.Escape);
}
