using System.Xml.Linq;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using static Dnp3Outstation.Describing.ProfileElements;
using static Dnp3Outstation.Points.ControlOperations;

namespace Dnp3Outstation.Describing;

/// <summary>The profile's <c>dataPointsList</c>. The schema fixes the order, and has no list for times with an interval.</summary>
internal sealed class PointsXml(ProfileSnapshot view, Func<Point, PointDescription> describe)
{
    private const ControlOperations TwoState = LatchOn | LatchOff | Trip | Close;

    private static readonly (PointType Type, string Name)[] Lists =
    [
        (PointType.BinaryInput, "binaryInput"), (PointType.DoubleBitInput, "doubleBitInput"), (PointType.BinaryOutput, "binaryOutput"),
        (PointType.Counter, "counter"), (PointType.AnalogInput, "analogInput"), (PointType.AnalogOutput, "analogOutput"),
        (PointType.OctetString, "octetString"),
    ];

    private readonly HashSet<(int Group, FunctionCode Function)> _accepted =
        [.. view.Options.Requests.Rules.SelectMany(rule => rule.Functions.Select(function => (rule.Group, function)))];

    public XElement Create()
    {
        var byType = view.Points.ToLookup(each => each.Point.Type);
        return new("dataPointsList", Lists.Where(list => byType.Contains(list.Type)).Select(list => new XElement(
            $"{list.Name}Points", new XElement("dataPoints", byType[list.Type].Select(each => Item(list.Name, each))))));
    }

    private static XElement Class(string name, Reporting reporting) => new(name, Word((int)reporting.Class));

    private static XElement Class0(string name, Reporting reporting) => new(name, reporting.InClass0 ? "always" : "never");

    private static XElement?[] Scale(PointDescription meaning) =>
    [
        new("scaleOffset", Number(meaning.ScaleOffset)), new("scaleFactor", Number(meaning.ScaleFactor)), Text("units", meaning.Unit),
    ];

    // The schema gives a counter neither scale nor unit, without which a billing value has no meaning.
    private static string CounterText(PointDescription meaning)
    {
        var unit = $"{Number(meaning.ScaleFactor)} {meaning.Unit}".TrimEnd();
        string[] parts =
        [
            meaning.Text,
            unit == "1" ? "" : $"one count is {unit}",
            meaning.ScaleOffset == 0 ? "" : $"zero is {Number(meaning.ScaleOffset)}",
        ];
        return string.Join("; ", parts.Where(part => part.Length > 0));
    }

    private bool CanRead(int group) => _accepted.Contains((group, FunctionCode.Read));

    // The schema has no names for the delta variations of counters.
    private XElement? DefaultVariation(string name, int group, int number) =>
        CanRead(group) && Variations.Find(group, number) is { IsDelta: false } ? new(name, new XElement(Word(number))) : null;

    private XElement Item(string name, PointSnapshot each)
    {
        var (point, options, own, twin) = each;
        var kind = PointKind.Of(point.Type);
        var meaning = describe(point);
        XElement?[] details = point.Type switch
        {
            PointType.Counter => CounterDetails(each, meaning),
            PointType.BinaryOutput or PointType.AnalogOutput =>
            [
                Class("changeEventClass", own),
                Class("commandEventClass", twin),
                Class0("includedInClass0Response", own),
                DefaultVariation("defaultStaticVariation", kind.StaticGroup, own.Variation),
                DefaultVariation("defaultChangeEventVariation", kind.EventGroup, own.EventVariation),
                DefaultVariation("defaultCommandEventVariation", point is BinaryOutput ? 13 : 43, twin.EventVariation),
                Operations(each, meaning),
                .. point is AnalogOutput ? Scale(meaning) : [],
            ],
            PointType.OctetString => [Class("changeEventClass", own), Class0("includedInClass0Response", own)],
            _ =>
            [
                Class("changeEventClass", own),
                Class0("includedInClass0Response", own),
                DefaultVariation("defaultStaticVariation", kind.StaticGroup, own.Variation),
                DefaultVariation("defaultEventVariation", kind.EventGroup, own.EventVariation),
                .. point is AnalogInput ? Scale(meaning.InVariation(own.Variation, options)) : [],
            ],
        };
        return new(
            name,
            new XElement("index", point.Index.Value),
            Text("name", point.Name),
            Text("description", point is Counter ? CounterText(meaning) : meaning.Text),
            details);
    }

    private XElement?[] CounterDetails(PointSnapshot each, PointDescription meaning)
    {
        var (_, options, own, frozen) = each;
        var freezes = options.CanFreeze && CanRead(21);
        return
        [
            DefaultVariation("defaultCounterStaticVariation", 20, own.Variation),
            DefaultVariation("defaultCounterEventVariation", 22, own.EventVariation),
            Class0("countersIncludedInClass0", own),
            Class("counterEventClass", own),
            new("frozenCounterExists", freezes),
            .. !freezes ? Array.Empty<XElement?>() :
            [
                DefaultVariation("defaultFrozenCounterStaticVariation", 21, frozen.Variation),
                DefaultVariation("defaultFrozenCounterEventVariation", 23, frozen.EventVariation),
                Class0("frozenCountersIncludedInClass0", frozen),
                Class("frozenCounterEventClass", frozen),
            ],
            If(meaning.Rollover > 0, "counterRollOver", meaning.Rollover),
        ];
    }

    private XElement Operations(PointSnapshot each, PointDescription meaning)
    {
        var isBinary = each.Point is BinaryOutput;
        var group = isBinary ? Variations.RelayBlockGroup : Variations.AnalogBlockGroup;
        ControlOperations Method(FunctionCode function, ControlOperations method) => _accepted.Contains((group, function)) ? method : None;

        var direct = Method(FunctionCode.DirectOperate, DirectOperate) | Method(FunctionCode.DirectOperateNoAck, DirectOperateNoAck);
        var codes = !isBinary ? None : each.Options.Controls switch
        {
            ControlCodes.TwoState => TwoState,
            ControlCodes.Pulse => PulseOn,
            ControlCodes.TwoStateOrPulse => TwoState | PulseOn,
            _ => TwoState | PulseOn | PulseOff,
        };
        var taken = (Method(FunctionCode.Select, SelectOperate) | (each.Options.RequireSelect ? None : direct) | codes) & ~meaning.Refuses;
        return new(
            "supportedControlOperations",
            Enum.GetValues<ControlOperations>().Where(one => (taken & one) != None).Select(one => new XElement($"support{one}")));
    }
}
