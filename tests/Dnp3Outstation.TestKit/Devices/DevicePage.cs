using System.Globalization;
using Dnp3Outstation.Meters.Profiles;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;
using FluentAssertions;

namespace Dnp3Outstation.TestKit.Devices;

/// <summary>
/// The generated parts of the docs. Each stands between <c>&lt;!-- NAME --&gt;</c> and <c>&lt;!-- /NAME --&gt;</c>, and running the
/// tests with UPDATE_DOCS=1 writes it.
/// </summary>
public static class DevicePage
{
    /// <summary>Checks the parts <c>points</c> and <c>requests</c> of docs/devices/DEVICE.md.</summary>
    public static void Check(string device, ProfileMap map)
    {
        CheckPart($"devices/{device}.md", "points", Points(map));
        CheckPart($"devices/{device}.md", "requests", Requests(map.Options.Requests));
    }

    public static void CheckPart(string page, string part, string expected)
    {
        var path = Path.Combine(SharedFolder.RepositoryRoot, "docs", page);
        var text = File.ReadAllText(path).ReplaceLineEndings("\n");
        var pieces = text.Split([$"<!-- {part} -->\n", $"<!-- /{part} -->"], StringSplitOptions.None);
        pieces.Should().HaveCount(3, $"docs/{page} must mark where its {part} go");
        if (Environment.GetEnvironmentVariable("UPDATE_DOCS") == "1")
        {
            File.WriteAllText(path, $"{pieces[0]}<!-- {part} -->\n{expected}<!-- /{part} -->{pieces[2]}");
        }
        else
        {
            pieces[1].Should().Be(expected, $"docs/{page} must match the code; run the tests with UPDATE_DOCS=1");
        }
    }

    public static string Table(string header, IEnumerable<string> rows) =>
        $"| {header} |\n|{string.Concat(header.Split('|').Select(_ => "---|"))}\n{string.Concat(rows.Select(row => $"| {row} |\n"))}";

    private static string Points(ProfileMap map) => Table(
        "Type | Index | Name | Quantity | Unit | Variation | Class 0 | Event class",
        from point in map.Points
        let source = map.SourceOf(point)
        let quantity = source?.Quantity.Name is { Length: > 0 } name ? $"`{name}`" : ""
        select $"{Words(point.Type)} | {point.Index} | {point.Name} | {quantity} | {source?.Unit} | {point.Options.Variation} | "
            + $"{(InClass0(map, point) ? "yes" : "no")} | {ClassOf(point.Options.Class)}");

    private static bool InClass0(ProfileMap map, Point point) => map.Options.Class0?.Any(range =>
        range.Group == GroupOf(point.Type) && point.Index.Value >= range.Start.Value && point.Index.Value < range.Start.Value + range.Count)
        ?? point.Options.InClass0;

    private static int GroupOf(PointType type) => type switch
    {
        PointType.BinaryInput => 1,
        PointType.BinaryOutput => 10,
        PointType.Counter => 20,
        PointType.AnalogInput => 30,
        PointType.AnalogOutput => 40,
        _ => 0,
    };

    private static string ClassOf(EventClass? value) =>
        value switch { null => "default", EventClass.None => "none", _ => ((int)value).ToString(CultureInfo.InvariantCulture) };

    private static string Words(PointType type) =>
        string.Concat(type.ToString().Select(c => char.IsUpper(c) ? " " + char.ToLowerInvariant(c) : $"{c}")).Trim();

    public static string Requests(RequestTable table) => Table(
        "Group | Variations | Functions | Qualifiers (hex)",
        table.Rules
            .GroupBy(rule => (rule.Group, Functions: Numbers(rule.Functions.Select(f => (int)f)), Qualifiers: Qualifiers(rule)))
            .OrderBy(row => row.Key.Group)
            .Select(row => $"{row.Key.Group} | {Variations(row)} | {row.Key.Functions} | {row.Key.Qualifiers}")
            .Concat(table.FunctionsWithoutObjects.Count == 0
                ? []
                : [$"none | | {Numbers(table.FunctionsWithoutObjects.Select(f => (int)f))} |"]));

    private static string Variations(IEnumerable<RequestRule> rules) =>
        rules.Any(rule => rule.Variation is null) ? "all" : Numbers(rules.Select(rule => rule.Variation!.Value));

    private static string Qualifiers(RequestRule rule) => string.Join(", ", rule.Qualifiers.Order().Select(q => $"{(int)q:X2}"));

    private static string Numbers(IEnumerable<int> numbers) => string.Join(", ", numbers.Order());
}
