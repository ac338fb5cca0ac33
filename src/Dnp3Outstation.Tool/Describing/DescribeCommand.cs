using System.CommandLine;
using System.Text;
using Dnp3Outstation.Describing;
using Dnp3Outstation.Gateway;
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
        Xml,
    }

    private enum Part
    {
        Points,
        Requests,
    }

    private static Kind<DeviceProfileSchema> Schemas =>
        Kinds.Choice([("2.07", DeviceProfileSchema.January2010), ("2.11", DeviceProfileSchema.April2016)]);

    public static ToolCommand Create(Terminal terminal)
    {
        var flags = SettingFlags.ForPoints().WithSubject();
        var format = new Option<string>("--format")
        {
            HelpName = "text|markdown|csv|xml",
            Description =
            "The output format; text by default. xml is the DNP3 Device Profile."
        };
        var schema = new Option<string>("--schema")
        {
            HelpName = "2.07|2.11",
            Description =
            "The Device Profile's schema version; 2.07 by default."
        };
        var table = new Option<string>("--table")
        {
            HelpName = "points|requests",
            Description =
            "Prints only the points, or only the implementation table. CSV has the points by default."
        };
        var item = new Option<string>("--item")
        {
            HelpName = "N",
            Description =
            "Describes only this item of the configuration's outstations, counted from 0."
        };
        return flags.AddTo(new("describe", "Prints the point map and the implementation table, for setting up a master.")
        {
            Options = { format, schema, table, item },
            Examples =
            [
                ("A device's points and requests", "describe pm8000"),
                ("A list's points for a spreadsheet", "describe --points feeder.xlsx --format csv > map.csv"),
                ("The Device Profile, for a master to import", "describe pm8000 --format xml > dnpDP.xml"),
                ("What a configuration serves, for its documentation", "describe --config site.json --format markdown"),
            ],
        }).Runs(async (parsed, _) =>
        {
            var form = Kinds.Choice<Format>().Of(parsed, format) ?? Format.Text;
            var only = Kinds.Choice<Part>().Of(parsed, table) ?? (form == Format.Csv ? Part.Points : null);
            var version = Schemas.Of(parsed, schema);
            if (form == Format.Xml ? only is not null : version is not null)
            {
                throw ToolException.BadInput(
                    form == Format.Xml ? "A Device Profile holds both tables. Leave out --table." : "--schema goes with --format xml.");
            }

            var settings = flags.Read(parsed);
            var last = settings.Outstations.Count - 1;
            var chosen = Kinds.Integer(0, last).Of(parsed, item);
            if (chosen is null && last > 0 && form is Format.Csv or Format.Xml)
            {
                var limit = form == Format.Csv ? "CSV holds one table" : "A Device Profile describes one outstation";
                throw ToolException.BadInput($"{limit}, and there are several outstations. Give --item 0 to {last}.");
            }

            var groups = await CheckCommand.BuildAsync(settings, terminal);
            var lines = groups.Where((_, n) => n == (chosen ?? n))
                .SelectMany(group => form == Format.Xml ? [Profile(group, version ?? default)] : Lines(group, form, only));
            terminal.Out.WriteLine(string.Join(Environment.NewLine, lines).TrimEnd());
            return ExitCode.Success;
        });
    }

    private static string Profile(OutstationGroup group, DeviceProfileSchema schema) => Encoding.UTF8.GetString(
        DeviceProfileXml.Create(group.Outstations[0], new() { DeviceName = group.Settings.Title, Schema = schema }));

    private static IEnumerable<string> Lines(OutstationGroup group, Format format, Part? only)
    {
        var outstation = group.Outstations[0];
        var points = new PointRows(group.Profile.Map, outstation);
        var tables = (only is { } one ? [one] : Enum.GetValues<Part>()).Select(part => part == Part.Points
            ? format == Format.Csv ? points.CreateAsList() : points.Create()
            : ImplementationTable.Create(outstation.Options.AcceptedRequests));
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
