using System.Globalization;
using Dnp3Outstation.Tool.Output;
using Dnp3Outstation.Tool.Shell;

namespace Dnp3Outstation.Tool.Polling;

/// <summary>Results on standard output, and notes on standard error.</summary>
internal abstract class PlainView(Terminal terminal) : IPollView
{
    protected Terminal Terminal => terminal;

    public abstract void Show(PollReport report);

    public void Note(string level, string text) => terminal.Error.WriteLine($"{level}: {PlainText.Escape(text)}");

    public virtual void ShowFailure(string cause) => Note("warning", cause);
}

/// <summary>One poll as aligned tables.</summary>
internal sealed class TextView(Terminal terminal, bool confirms) : PlainView(terminal)
{
    public static string TimeOf(PolledPoint point) => point.Item switch
    {
        { Time: { } time } => $"{time}{(time.IsSynchronized ? "" : " (clock not set)")}",
        { RelativeTime: { } offset } => $"+{offset} ms",
        _ => "",
    };

    public static IEnumerable<string> Table(IReadOnlyList<PolledPoint> points, bool isRich, int columns)
    {
        var width = points.Max(point => point.Item.Text is null ? point.Text.Length : 0);
        string[] headings = ["type", "index", "name", "value".PadLeft(width), "unit", "flags", "time", "object", "raw"];
        var rows = points.Select(point => (string[])
        [
            point.Type.Replace('-', ' '),
            $"{point.Item.Index}",
            point.Name ?? "",
            point.Text.PadLeft(point.Text.Length == 0 ? 0 : headings[3].Length),
            point.Unit,
            string.Join(", ", point.Flags),
            TimeOf(point),
            $"g{point.Item.Group}v{point.Item.Variation}",
            point.Engineering is { } value && value != point.Raw ? point.Raw!.Value.ToString(CultureInfo.InvariantCulture) : "",
        ]);

        // Events keep their order, so they get no sections by type.
        var table = new TextTable("", headings, [.. rows])
        {
            FirstDetail = Array.IndexOf(headings, "time"),
            HasSections = !points.Any(point => point.IsEvent),
        };
        return new FittedTable(table, columns).Lines().Select(line => !isRich || OperatingSystem.IsWindows() ? line.Text
            : $"{new ScreenLine(line.Text, line.Row is not { } row ? ScreenLine.Bold : points[row].IsGood ? 0 : ScreenLine.Yellow)}");
    }

    public override void Show(PollReport report)
    {
        var width = OutputWidth.Get();
        List<string> lines = [];
        if (report.Points.Count > 0)
        {
            lines.AddRange([.. Table(report.Points, Terminal.IsRich, width), ""]);
        }

        if (report.Events.Count > 0)
        {
            var fate = confirms ? "confirmed, and so removed from the outstation" : "not confirmed, so left for the real master";
            var title = $"{(report.IsUnsolicited ? "Unsolicited events" : "Events")} ({fate}):";
            lines.AddRange([title, .. Table(report.Events, Terminal.IsRich, width), ""]);
        }

        if (!report.IsUnsolicited)
        {
            var counts = $"{Plural.Of(report.Points.Count, "point")}, {Plural.Of(report.Events.Count, "event")}";
            lines.AddRange(FittedTable.Wrap($"{counts}. Indications: {report.Indications}", width));
        }

        Terminal.Out.Write(string.Concat(lines.Select(line => line + Environment.NewLine)));
    }
}
