using System.Globalization;
using Dnp3Outstation.Objects;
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
    public static string TimeOf(PolledPoint point) => point.Item.Fields switch
    {
        { Time: { } time } => $"{time}{(time.IsSynchronized ? "" : " (clock not set)")}",
        { RelativeTime: { } offset } => $"+{offset} ms",
        _ => "",
    };

    public static IEnumerable<string> Table(IReadOnlyList<PolledPoint> points, bool isRich)
    {
        var width = points.Max(point => point.Item.Octets is null ? point.Text.Length : 0);
        string[] headings = ["type", "index", "name", "value".PadLeft(width), "unit", "flags", "time", "object", "raw"];
        var rows = points.Select(point => (string[])
        [
            point.Type.Replace('-', ' '),
            $"{point.Item.Index}",
            point.Declared?.Name ?? "",
            point.Text.PadLeft(point.Text.Length == 0 ? 0 : headings[3].Length),
            point.Unit,
            string.Join(", ", point.Flags),
            TimeOf(point),
            $"g{point.Header.Group}v{point.Header.Variation}",
            point.Engineering is { } value && value != point.Raw ? point.Raw!.Value.ToString(CultureInfo.InvariantCulture) : "",
        ]);
        var lines = new TextTable("", headings, [.. rows]).AsText();
        return isRich && !OperatingSystem.IsWindows()
            ? lines.Select((line, n) => n == 0 ? $"\e[1m{line}\e[0m" : points[n - 1].IsGood ? line : $"\e[33m{line}\e[0m")
            : lines;
    }

    public override void Show(PollReport report)
    {
        List<string> lines = [];
        if (report.Points.Count > 0)
        {
            lines.AddRange([.. Table(report.Points, Terminal.IsRich), ""]);
        }

        if (report.Events.Count > 0)
        {
            var fate = confirms ? "confirmed, and so removed from the outstation" : "not confirmed, so left for the real master";
            lines.AddRange(
                [$"{(report.IsUnsolicited ? "Unsolicited events" : "Events")} ({fate}):", .. Table(report.Events, Terminal.IsRich), ""]);
        }

        if (!report.IsUnsolicited)
        {
            lines.Add($"{Count(report.Points.Count, "point")}, {Count(report.Events.Count, "event")}. Indications: {report.Indications}");
        }

        Terminal.Out.Write(string.Concat(lines.Select(line => line + Environment.NewLine)));
    }

    private static string Count(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";
}
