using System.Text.RegularExpressions;
using System.Xml.Linq;
using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>Turns the points of a Device Profile into the rows of a list. A row's number is its point's line, where that is free.</summary>
internal sealed partial class ProfileRows(XElement device, Report report)
{
    private static readonly string[] Numbers = ["none", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"];

    private static readonly string[] Columns =
    [
        "type", "index", "name", "quantity", "class", "in class 0", "variation", "event variation", "can freeze", "frozen class",
        "frozen variation", "frozen event variation", "command class", "control codes", "select required", "unit", "count worth",
        "value at zero", "point roll over",
    ];

    private static readonly (string Item, string Type)[] Lists =
    [
        ("binaryInput", "binary"), ("doubleBitInput", "double-bit"), ("binaryOutput", "binary output"), ("counter", "counter"),
        ("analogInput", "analog"), ("analogOutput", "analog output"), ("octetString", "octet string"),
    ];

    private static readonly (string Word, string[] Elements)[] Codes =
    [
        ("latch", ["supportLatchOn", "supportLatchOff"]), ("pulse", ["supportPulseOn", "supportPulseOff"]),
        ("trip/close", ["supportTrip", "supportClose"]),
    ];

    public IEnumerable<IReadOnlyList<string>> Read()
    {
        var lists = device.Children("dataPointsList").Elements().ToList();
        List<(XElement Point, string Type, XElement? Defaults)> points = [];
        foreach (var list in lists)
        {
            var (item, type) =
                Array.Find(Lists, each => list.Name.LocalName.Equals($"{each.Item}Points", StringComparison.OrdinalIgnoreCase));
            var items = list.Children("dataPoints").Elements().Where(each => each.HasElements).ToList();
            var known = item is null ? [] : list.Children("dataPoints").SelectMany(each => each.Children(item)).ToList();
            var defaults = device.Child("database").Child($"{item}Group").Child("configuration");
            points.AddRange(known.Select(point => (point, type, defaults)));
            if (items.Except(known).FirstOrDefault() is { } other)
            {
                report.Note(0, "", $"The points named {Cell.Quote(other.Name.LocalName)} are left out, as a list has no such type.");
            }
        }

        if (points.Count == 0)
        {
            throw report.Fatal("The Device Profile lists no points. Export it again with its point lists, or write a list in CSV.");
        }

        yield return Columns;
        var rows = 1;
        foreach (var (point, type, defaults) in points)
        {
            for (rows++; rows < point.Line(); rows++)
            {
                yield return [];
            }

            var cells = new Item(point, defaults, rows, report).Cells(type);
            yield return Array.ConvertAll(Columns, column => cells.GetValueOrDefault(column, ""));
        }
    }

    // What our own documents say of a counter, for which the schema has no scale and no unit.
    [GeneratedRegex(@"(^|; )one count is (?<worth>[-0-9.E+]+)( (?<unit>[^;]+))?(?=;|$)")]
    private static partial Regex CountWorth();

    [GeneratedRegex(@"(^|; )zero is (?<zero>[-0-9.E+]+)$")]
    private static partial Regex CountZero();

    /// <summary>One point. What it leaves out is taken from the current values of its type.</summary>
    private sealed class Item(XElement point, XElement? defaults, int row, Report report)
    {
        public Dictionary<string, string> Cells(string type)
        {
            var description = Text("description");
            var eventClass = Choice("changeEventClass", "counterEventClass");
            Dictionary<string, string> cells = new()
            {
                ["type"] = type,
                ["index"] = Text("index"),
                ["name"] = Text("name") is [_, ..] name ? name : description[..Math.Min(description.Length, 255)],
                ["quantity"] = description.Split(';')[0] is var first && Quantity.TryParse(first, out var known) && known.Name == first
                    ? first
                    : "",
                ["class"] = eventClass,
                ["in class 0"] = InClass0(eventClass),
                ["variation"] = Choice("defaultStaticVariation", "defaultCounterStaticVariation"),
                ["event variation"] = Choice("defaultEventVariation", "defaultChangeEventVariation", "defaultCounterEventVariation"),
                ["can freeze"] = Text("frozenCounterExists"),
                ["frozen class"] = Choice("frozenCounterEventClass"),
                ["frozen variation"] = Choice("defaultFrozenCounterStaticVariation"),
                ["frozen event variation"] = Choice("defaultFrozenCounterEventVariation"),
                ["command class"] = Choice("commandEventClass"),
                ["point roll over"] = RollOver(),
            };
            if (cells["index"].Length == 0)
            {
                report.FailRow(row, "index", "The point has no index.", Column.Index);
            }

            AddScale(cells, type == "counter" ? description : "");
            AddControls(cells, isBinary: type == "binary output");
            return cells;
        }

        private void AddScale(Dictionary<string, string> cells, string description)
        {
            var worth = CountWorth().Match(description).Groups;
            cells["unit"] = Text("units") is [_, ..] units ? units : worth["unit"].Value;
            cells["count worth"] = Number("scaleFactor", worth["worth"].Value, usual: 1);
            cells["value at zero"] = Number("scaleOffset", CountZero().Match(description).Groups["zero"].Value, usual: 0);
        }

        private void AddControls(Dictionary<string, string> cells, bool isBinary)
        {
            var operations = Find("supportedControlOperations");
            bool Has(params string[] names) => Array.Exists(names, name => operations.Child(name) is not null);
            cells["select required"] =
                Has("supportSelectOperate") && !Has("supportDirectOperate", "supportDirectOperateNoAck") ? "yes" : "";
            cells["control codes"] = isBinary ? string.Join(' ', Codes.Where(code => Has(code.Elements)).Select(code => code.Word)) : "";
        }

        private string InClass0(string eventClass)
        {
            var mode = Find("includedInClass0Response") ?? Find("countersIncludedInClass0") ?? defaults?.Elements()
                .FirstOrDefault(each => each.Name.LocalName.EndsWith("Class0ResponseMode", StringComparison.Ordinal)).Child("currentValue");
            return Word(mode) switch
            {
                "always" => "yes",
                "never" => "no",
                "onlyWhenAssignedToClass123" => eventClass == "0" ? "no" : "yes",
                var other => other,
            };
        }

        // Writers give the last count, 65535 or 999999, as often as the one after it.
        private string RollOver()
        {
            var text = Text("counterRollOver");
            var count = ProfileDocument.Number(text);
            count += count + 1 is >= 100 and var next && (double.IsPow2(next) || double.IsInteger(Math.Log10(next))) ? 1 : 0;
            return count is not { } value ? text : value == 1L << 32 ? "" : DescribedRows.Exact(value);
        }

        private string Number(string name, string otherwise, double usual)
        {
            var text = Text(name) is [_, ..] own ? own : otherwise;
            var value = ProfileDocument.Number(text);
            if (value is null && text.Length > 0)
            {
                report.FailRow(row, name, $"{Cell.Quote(text)} is not a number. Write one such as 10 or 0.5.");
            }

            return value is { } number && number != usual ? DescribedRows.Exact(number) : "";
        }

        private string Choice(params string[] names)
        {
            var word = Word(names.Select(Find).FirstOrDefault(found => found is not null)
                ?? names.Select(name => defaults.Child(name).Child("currentValue")).FirstOrDefault(found => found is not null));
            return Array.IndexOf(Numbers, word) is >= 0 and var number ? $"{number}" : word;
        }

        // A choice is text or an empty element. Several elements are a fault, which shows when the cell is read.
        private static string Word(XElement? element) => element is null ? "" : !element.HasElements ? element.Value.Trim() : string.Join(
            ' ', element.Elements().Select(child => child.Name.LocalName).Where(name => name is not ("note" or "basedOnPointIndex")));

        private string Text(string name) => Cell.Clean(Find(name)?.Value);

        private XElement? Find(string name)
        {
            if (point.Children(name).Skip(1).Any())
            {
                report.FailRow(row, name, "The point has this element twice. Keep one.");
            }

            return point.Child(name);
        }
    }
}
