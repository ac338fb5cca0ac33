using Dnp3Outstation.Objects;
using Dnp3Outstation.Tool.Master;
using Dnp3Outstation.Tool.Output;
using Dnp3Outstation.Tool.Shell;
using Spectre.Console;

namespace Dnp3Outstation.Tool.Polling;

/// <summary>A watch as a table that is redrawn, with a trend for each point. Events and notes scroll above it, so none is lost.</summary>
internal sealed class LiveTable(TextWriter output, Profile terminal, Target target) : IPollView
{
    private const int TrendLength = 12;
    private const int NameColumn = 1;
    private const int ValueColumn = 2;
    private const int TrendColumn = 4;
    private const int LeastNameWidth = 12;

    // The title, the headings, two lines of status, the cursor's line, and room for the latest events.
    private const int OtherLines = 9;

    private static readonly TimeSpan KeyInterval = TimeSpan.FromMilliseconds(30);

    private readonly Lock _drawing = new();
    private readonly LiveScreen _screen = new(output);
    private readonly Dictionary<(int Group, int Index), Queue<double>> _history = [];
    private PollReport? _last;
    private string? _failure;
    private int _firstRow;

    private int Room => Math.Max(1, terminal.Height - OtherLines);

    /// <summary>A bar for each value, from the least to the greatest; a gap where there was no good number.</summary>
    public static string Trend(IReadOnlyCollection<double> values, bool hasUnicode)
    {
        var bars = hasUnicode ? "▁▂▃▄▅▆▇█" : "_.-=*#";
        var (least, most) = (values.Where(double.IsFinite).DefaultIfEmpty().Min(), values.Where(double.IsFinite).DefaultIfEmpty().Max());
        return string.Concat(values.Select(value => !double.IsFinite(value) ? ' '
            : bars[most > least
                ? Math.Clamp((int)Math.Round((value - least) / (most - least) * (bars.Length - 1)), 0, bars.Length - 1) : 0]));
    }

    /// <summary>Shows a watch until it ends, or the user presses q.</summary>
    public async Task<ExitCode> RunAsync(Watch watch, CancellationToken stopping)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        var keys = Console.IsInputRedirected ? Task.CompletedTask : FollowKeysAsync(ending);
        try
        {
            return await watch.RunAsync(this, ending.Token);
        }
        catch (OperationCanceledException) when (ending.IsCancellationRequested && !stopping.IsCancellationRequested)
        {
            return ExitCode.Success;
        }
        finally
        {
            await ending.CancelAsync();
            await keys.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            _screen.End();
        }
    }

    public void Show(PollReport report)
    {
        lock (_drawing)
        {
            if (!report.IsUnsolicited)
            {
                Remember(report);
            }

            Draw(report.Events.Select(point => new ScreenLine(ChangeLines.Describe(point), ScreenLine.Cyan)));
        }
    }

    public void Note(string level, string text) =>
        Draw([new($"{level}: {PlainText.Escape(text)}", level == "note" ? ScreenLine.Grey : ScreenLine.Yellow)]);

    public void ShowFailure(string cause)
    {
        _failure = cause;
        Note("warning", cause);
    }

    public void Press(ConsoleKey key)
    {
        lock (_drawing)
        {
            _firstRow = key switch
            {
                ConsoleKey.UpArrow or ConsoleKey.K => _firstRow - 1,
                ConsoleKey.DownArrow or ConsoleKey.J => _firstRow + 1,
                ConsoleKey.PageUp or ConsoleKey.B => _firstRow - Room,
                ConsoleKey.PageDown or ConsoleKey.Spacebar => _firstRow + Room,
                ConsoleKey.Home => 0,
                ConsoleKey.End => int.MaxValue,
                _ => _firstRow,
            };
            Draw([]);
        }
    }

    // The end of a name is what tells the phases apart, so the middle goes.
    private static string Shorten(string name, int width) =>
        name.Length <= width ? name : $"{name[..((width - 1) / 2)]}~{name[^(width / 2)..]}";

    // A blocking read could not be ended with the watch.
    private async Task FollowKeysAsync(CancellationTokenSource ending)
    {
        while (true)
        {
            while (Console.KeyAvailable)
            {
                var key = Console.ReadKey(intercept: true).Key;
                if (key == ConsoleKey.Q)
                {
                    await ending.CancelAsync();
                    return;
                }

                Press(key);
            }

            await Task.Delay(KeyInterval, ending.Token);
        }
    }

    private void Remember(PollReport report)
    {
        foreach (var point in report.Points.DistinctBy(point => point.Key))
        {
            var values = _history.GetValueOrDefault(point.Key) ?? [];
            _history[point.Key] = values;
            values.Enqueue((point.IsGood ? point.Engineering ?? point.Raw : null) ?? double.NaN);
            if (values.Count > TrendLength)
            {
                values.Dequeue();
            }
        }

        _last = report;
        _failure = null;
    }

    private void Draw(IEnumerable<ScreenLine> lasting)
    {
        lock (_drawing)
        {
            _screen.Draw(lasting, _last is null ? [] : [.. Block(_last)]);
        }
    }

    private IEnumerable<ScreenLine> Block(PollReport report)
    {
        var total = report.Points.Count;
        _firstRow = Math.Clamp(_firstRow, 0, Math.Max(0, total - Room));
        List<PolledPoint> points = [.. report.Points.Skip(_firstRow).Take(Room)];
        yield return new(PlainText.Escape($"Watching {target}. Press q to end."), ScreenLine.Grey);
        foreach (var line in Lines(points))
        {
            yield return new(line.Text, line.Row is not { } row ? ScreenLine.Bold
                : _failure is not null ? ScreenLine.Grey
                : points[row].IsGood ? 0 : ScreenLine.Yellow);
        }

        if (points.Count < total)
        {
            var shown = $"Points {_firstRow + 1} to {_firstRow + points.Count} of {total}";
            yield return new($"{shown}. Arrows, PgUp and PgDn scroll.", ScreenLine.Grey);
        }

        Timestamp time = report.Time;
        var status = _failure is null ? $"{time}  Indications: {report.Indications}" : $"STALE since {time}";
        foreach (var line in FittedTable.Wrap(status, Math.Max(1, terminal.Width)).Take(2))
        {
            yield return new(line, _failure is null ? 0 : ScreenLine.Red);
        }
    }

    // In a narrow terminal names are shortened and then the trend goes, so that no value or flag is cut short.
    private IEnumerable<TableLine> Lines(List<PolledPoint> points)
    {
        var rows = points.ConvertAll(Cells);
        var valueWidth = rows.Select(row => row[ValueColumn].Length).Append("value".Length).Max();
        rows.ForEach(row => row[ValueColumn] = row[ValueColumn].PadLeft(valueWidth));
        var table = new TextTable("", ["point", "name", "value".PadLeft(valueWidth), "unit", "trend", "flags"], rows);
        var nameWidth = rows.Select(row => row[NameColumn].Length).Append(0).Max();
        if (Excess() > Math.Max(0, nameWidth - LeastNameWidth))
        {
            rows.ForEach(row => row[TrendColumn] = "");
        }

        nameWidth = Math.Max(LeastNameWidth, nameWidth - Excess());
        rows.ForEach(row => row[NameColumn] = Shorten(row[NameColumn], nameWidth));
        return rows.Count == 0 ? [] : Unfitted().Select(line => line with { Text = Clip(line.Text) });

        IEnumerable<TableLine> Unfitted() => new FittedTable(table, int.MaxValue).Lines();

        int Excess() => Unfitted().Max(line => line.Text.Length) - terminal.Width;

        string Clip(string line) => line.Length <= terminal.Width ? line : line[..Math.Max(0, terminal.Width - 1)] + "~";
    }

    private string[] Cells(PolledPoint point) => Array.ConvertAll<string, string>(
        [
            $"{point.Type.Replace('-', ' ')} {point.Item.Index}",
            point.Name ?? "",
            point.Text.Length > 0 ? point.Text : TextView.TimeOf(point),
            point.Unit,
            Trend(_history[point.Key], terminal.Capabilities.Unicode).PadRight(TrendLength),
            string.Join(", ", point.Flags),
        ],
        PlainText.Escape);
}
