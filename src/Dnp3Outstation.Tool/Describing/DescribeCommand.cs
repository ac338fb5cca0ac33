using System.CommandLine;
using Dnp3Outstation.Gateway;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Tool.Configuration;
using Dnp3Outstation.Tool.Output;
using Dnp3Outstation.Tool.Serving;
using Dnp3Outstation.Tool.Shell;

namespace Dnp3Outstation.Tool.Describing;

/// <summary><c>describe</c>: what someone who sets up the master needs to know.</summary>
internal static class DescribeCommand
{
    private enum Format
    {
        Text,
        Markdown,
        Csv,
    }

    private enum Part
    {
        Points,
        Requests,
    }

    public static ToolCommand Create(Terminal terminal)
    {
        var flags = SettingFlags.ForPoints().WithSubject();
        var format = new Option<string>("--format") { HelpName = "text|markdown|csv", Description = "Text by default." };
        var table = new Option<string>("--table") { HelpName = "points|requests", Description = "One table; for CSV, points by default." };
        var item = new Option<string>("--item") { HelpName = "N", Description = "Which of a configuration's outstations, counted from 0." };
        return flags.AddTo(new("describe", "Prints the point map and the implementation table, for setting up a master.")
        {
            Options = { format, table, item },
            Examples =
            [
                ("A device's points and requests", "describe pm8000"),
                ("A list's points for a spreadsheet", "describe --points feeder.xlsx --format csv > map.csv"),
                ("What a configuration serves, for its documentation", "describe --config site.json --format markdown"),
            ],
        }).Runs(async (parsed, _) =>
        {
            var form = Kinds.Choice<Format>().Of(parsed, format) ?? Format.Text;
            var only = Kinds.Choice<Part>().Of(parsed, table) ?? (form == Format.Csv ? Part.Points : null);
            var settings = flags.Read(parsed);
            var last = settings.Outstations.Count - 1;
            var chosen = Kinds.Integer(0, last).Of(parsed, item);
            if (chosen is null && last > 0 && form == Format.Csv)
            {
                throw ToolException.BadInput($"CSV holds one table, and there are several outstations. Give --item 0 to {last}.");
            }

            var groups = await CheckCommand.BuildAsync(settings, terminal);
            var lines = groups.Where((_, n) => n == (chosen ?? n)).SelectMany(group => Lines(group, form, only));
            terminal.Out.WriteLine(string.Join(Environment.NewLine, lines).TrimEnd());
            return ExitCode.Success;
        });
    }

    private static IEnumerable<string> Lines(OutstationGroup group, Format format, Part? only)
    {
        var outstation = group.Outstations[0];
        var tables = (only is { } one ? [one] : Enum.GetValues<Part>()).Select(part => part == Part.Points
            ? new PointRows(group.Profile.Map, outstation.Options, outstation.Masters[0]).Create()
            : ImplementationTable.Create(outstation.Options.Requests));
        var title = $"{group.Settings.Title}, {group.DescribeAddresses()}";
        return format switch
        {
            Format.Csv => tables.Single().AsCsv(),
            Format.Markdown =>
            [
                $"# {TextTable.Markdown(title)}",
                "",
                .. tables.SelectMany(table => (string[])[$"## {table.Title}", "", .. table.AsMarkdown(), ""]),
            ],
            _ => [PlainText.Escape(title), "", .. tables.SelectMany(table => (string[])[table.Title, .. table.AsText(), ""])],
        };
    }
}
