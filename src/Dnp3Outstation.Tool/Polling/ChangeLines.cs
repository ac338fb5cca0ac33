using Dnp3Outstation.Objects;
using Dnp3Outstation.Tool.Shell;

namespace Dnp3Outstation.Tool.Polling;

/// <summary>A watch as plain lines: every point at first, and then each change and each event.</summary>
internal sealed class ChangeLines(Terminal terminal) : PlainView(terminal)
{
    private readonly Dictionary<(int Group, int Index), string> _shown = [];
    private Indications? _indications;

    public static string Describe(PolledPoint point)
    {
        var name = point.Name is { } known ? $" \"{known}\"" : "";
        string[] parts =
            [point.Text, point.Unit, point.Flags.Length > 0 ? $"({string.Join(", ", point.Flags)})" : "", TextView.TimeOf(point)];
        return PlainText.Escape($"{(point.IsEvent ? "event" : "value")} {point.Type} {point.Item.Index}{name}: ")
            + PlainText.Escape(string.Join(' ', parts.Where(part => part.Length > 0)));
    }

    public override void Show(PollReport report)
    {
        List<string> lines = [.. report.Events.Select(Describe)];
        foreach (var point in report.Points)
        {
            var line = Describe(point);
            if (_shown.GetValueOrDefault(point.Key) != line)
            {
                lines.Add(_shown[point.Key] = line);
            }
        }

        if (_indications != report.Indications)
        {
            lines.Add($"indications {_indications = report.Indications}");
        }

        Terminal.Out.Write(string.Concat(lines.Select(line => $"{(Timestamp)report.Time} {line}{Environment.NewLine}")));
    }

    public override void ShowFailure(string cause)
    {
        // Everything is shown again once the outstation is back.
        _shown.Clear();
        _indications = null;
        base.ShowFailure(cause);
    }
}
