using Dnp3Outstation.Objects;
using Dnp3Outstation.Tool.Master;
using Spectre.Console;
using Spectre.Console.Rendering;

namespace Dnp3Outstation.Tool.Polling;

/// <summary>A watch as a table that is redrawn, with a trend for each point. Events and notes scroll above it, so none is lost.</summary>
internal sealed class LiveTable(IAnsiConsole console, LiveDisplayContext live, Target target) : IPollView
{
    private const int TrendLength = 16;
    private const int OtherLines = 7;

    private readonly Dictionary<(int Group, int Index), Queue<double>> _history = [];
    private PollReport? _last;

    /// <summary>A bar for each value, from the least to the greatest; a gap where there was no good number.</summary>
    public static string Trend(IReadOnlyCollection<double> values, bool hasUnicode)
    {
        var bars = hasUnicode ? "▁▂▃▄▅▆▇█" : "_.-=*#";
        var (least, most) = (values.Where(double.IsFinite).DefaultIfEmpty().Min(), values.Where(double.IsFinite).DefaultIfEmpty().Max());
        return string.Concat(values.Select(value => !double.IsFinite(value) ? ' '
            : bars[most > least ? Math.Clamp((int)Math.Round((value - least) / (most - least) * (bars.Length - 1)), 0, bars.Length - 1) : 0]));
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

    private void Draw(string? failure)
    {
        var points = _last?.Points ?? [];
        var room = Math.Max(1, console.Profile.Height - OtherLines);
        var hasNames = points.Exists(point => point.Declared is not null);
        var table = new Table().NoBorder();
        foreach (var heading in Columns("point", "name", "value", "unit", "trend", "flags"))
        {
            var column = new TableColumn(new Text(heading, new(decoration: Decoration.Bold))).PadRight(2);
            table.AddColumn(heading == "value" ? column.RightAligned() : column);
        }

        // The name gives way, so that a narrow terminal never cuts a value short or wraps a row.
        var shown = points.Take(room).Select(point => (point.IsGood, Cells: Cells(point))).ToList();
        var others = Enumerable.Range(0, 6).Sum(n => 2 + (n == 1 ? 0 : shown.Select(row => row.Cells[n].Length).Append(5).Max()));
        var nameWidth = Math.Max(4, console.Profile.Width - others);
        foreach (var (isGood, cells) in shown)
        {
            cells[1] = cells[1].Length > nameWidth ? cells[1][..(nameWidth - 1)] + "~" : cells[1];
            table.AddRow(Columns(cells).Select(cell => new Text(cell, failure is not null ? Color.Grey : isGood ? Color.Default : Color.Yellow)));
        }

        List<IRenderable> parts = [new Text(PlainText.Escape($"Watching {target}. Ctrl-C ends."), Color.Grey), table];
        if (points.Count > room)
        {
            parts.Add(new Text($"{points.Count - room} more points do not fit: choose with --read.", Color.Grey));
        }

        parts.Add(failure is null
            ? new Text($"{(Timestamp)_last!.Time}  Indications: {_last.Indications}")
            : new Text(PlainText.Escape($"STALE. {failure}"), Color.Red));
        live.UpdateTarget(new Rows(parts));

        IEnumerable<string> Columns(params string[] cells) => cells.Where((_, n) => hasNames || n is not (1 or 3));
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
