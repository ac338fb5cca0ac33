using System.Globalization;
using System.Text.RegularExpressions;
using Dnp3Outstation.Meters.Profiles.Pm172eh;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Meters.Tests.Pm172eh;

public sealed partial class PageTests
{
    private const string Page = "devices/pm172eh.md";

    private static readonly Setup Factory = new(new());

    [Fact]
    public void The_page_lists_every_point_register_and_request()
    {
        var map = new Pm172ehProfile().Map;

        DevicePage.CheckPart(Page, "points", DevicePage.Table("Point | Name | Quantity | Unit | Range", DataPoints.All.Select(Describe)));
        DevicePage.CheckPart(Page, "outputs", DevicePage.Table(
            "BO | Name | Raised by",
            from point in map.Points
            where point.Type == PointType.BinaryOutput && point.Name != "Reserved"
            let alarm = SelfCheck.AlarmAt(point.Index.Value)
            select $"{point.Index} | {point.Name} | {(alarm?.Cause is { } cause ? $"`{cause}`" : "")}"));
        DevicePage.CheckPart(Page, "registers", DevicePage.Table(
            "AO | Name | Factory | Takes", SetupRegisters.All.Select(Describe).OfType<string>()));
        DevicePage.CheckPart(Page, "requests", DevicePage.Requests(map.Options.Requests));
    }

    [Fact]
    public void Every_input_and_counter_of_the_manual_has_its_index_range_and_subject()
    {
        var manual = File.ReadAllText(SharedFolder.Require("devices/manuals/pm172eh.txt"));
        HashSet<DataPoint> found = [.. Enumerable.Range(44800, 17).Select(index => DataPoints.Find(PointType.AnalogInput, index)!)];

        foreach (var cells in ManualRow().Matches(manual).Select(match => match.Groups))
        {
            var type = cells["type"].Value switch { "AI" => PointType.AnalogInput, "BI" => PointType.BinaryInput, _ => PointType.Counter };
            var row = DataPoints.Find(type, int.Parse(cells["index"].Value, CultureInfo.InvariantCulture));
            row.Should().NotBeNull($"the manual has {cells[0]}");
            found.Add(row!);
            var name = cells["name"].Value.Replace("PF", "power factor", StringComparison.Ordinal).ToUpperInvariant();
            Subject().Matches(name).Select(word => word.Value)
                .Except(Subject().Matches(row!.Name.ToUpperInvariant()).Select(word => word.Value))
                .Where(_ => row.Measure != Measure.ImportPowerFactor).Should().BeEmpty($"{row} is {cells[0]}");
            if (type == PointType.AnalogInput && row.Measure != Measure.None)
            {
                cells["rest"].Value.Split('\t').Should().Contain(RangeOf(row.Measure), $"{row} is {cells[0]}");
            }
        }

        found.Should().HaveSameCount(DataPoints.All, "there is no point that the manual lacks");
    }

    [GeneratedRegex(@"^\d\d:\d\t(?<name>[^\t]+)\t(?<type>AI|BI|BC):(?<index>\d+)\t(?<rest>[^\r\n]*)", RegexOptions.Multiline)]
    private static partial Regex ManualRow();

    [GeneratedRegex(@"\b(L\d+|KWH?|KVARH?|KVAH?|IMPORT|EXPORT|NET|THD|TDD|CURRENT|VOLTAGE|FACTOR|FREQUENCY|NEUTRAL|UNBALANCE|RESERVED|"
        + @"BLOCK|SLIDING|ACCUMULATED|PREDICTED|MAXIMUM|DEMAND|RELAY|INPUT|PULSE|[1-4])\b")]
    private static partial Regex Subject();

    private static string Describe(DataPoint row)
    {
        var type = row.Type switch { PointType.AnalogInput => "AI", PointType.BinaryInput => "BI", _ => "BC" };
        var quantity = row.Quantity.Length > 0 ? $"`{row.Quantity}`" : "";
        var throughPts = row.SourceIn(Factory.With(Ao.PtRatio, 20)).Scale;
        var units = new[] { row.SourceIn(Factory).Scale, throughPts }.Distinct()
            .Select(scale => new Meters.Profiles.PointSource(row.Quantity, scale).Unit);
        var unit = row.Measure == Measure.None ? "" : string.Join(" / ", units);
        return $"{type} {row.Index} | {row.Name} | {quantity} | {unit} | {RangeOf(row.Measure)}";
    }

    private static string RangeOf(Measure measure) => measure switch
    {
        Measure.None or Measure.Energy or Measure.Pulses => "",
        Measure.Voltage => "0 to Vmax",
        Measure.Current => "0 to Imax",
        Measure.Power => "0 to Pmax",
        Measure.SignedPower => "-Pmax to Pmax",
        _ => FormattableString.Invariant($"{Scale.Of(measure, Factory).Low} to {Scale.Of(measure, Factory).High}"),
    };

    // Of the groups that repeat, only the first is listed.
    private static string? Describe(SetupRegister register)
    {
        Ao.Block[] blocks = [Ao.AnalogChannels, Ao.ExpanderChannels, Ao.PulsingRelays, Ao.PulseCounters, Ao.Setpoints, Ao.Class0Groups];
        var block = Array.Find(blocks, block => block.Contains(register.Index));
        var last = register.Index + (block.Size * (block.Count - 1));
        var indices = block.Count == 0 ? $"{register.Index}"
            : $"{register.Index}, {(block.Count > 2 ? $"{register.Index + block.Size} ... " : "")}{last}";
        var names = $"`{register.Name}`" + (block.Count == 0 ? "" : $" to `{SetupRegisters.ByIndex.GetValueOrDefault(last)?.Name}`");
        return block.Count > 0 && register.Index >= block.Start(1) ? null
            : $"{indices} | {names} | {register.Factory} | {(register.IgnoresWrites ? "writes are ignored" : register.Allowed)}";
    }
}
