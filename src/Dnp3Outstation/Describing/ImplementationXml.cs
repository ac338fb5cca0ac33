using System.Xml.Linq;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;
using static Dnp3Outstation.Objects.Qualifier;

namespace Dnp3Outstation.Describing;

/// <summary>The profile's <c>implementationTable</c>: a row for each object and function, with what is sent in answer.</summary>
internal sealed class ImplementationXml(ProfileSnapshot view)
{
    private const int Response = 129, UnsolicitedResponse = 130;
    private const int AllAttributes = 254, ListOfAttributes = 255;

    public XElement Create()
    {
        var requests = (
            from rule in view.Options.Requests.Rules
            from variation in VariationsOf(rule)
            from function in rule.Functions
            where IsAccepted(function, rule.Group)
            group rule.Qualifiers by (rule.Group, Variation: variation, Function: function) into same
            select (same.Key.Group, same.Key.Variation, same.Key.Function, Qualifiers: same.SelectMany(each => each).ToArray())).ToList();
        var bare = view.Options.Requests.FunctionsWithoutObjects.Where(function => IsAccepted(function, group: 0)).ToList();
        List<(int Group, int Variation, XElement Row)> rows = [];
        void Add(int group, int variation, XElement? request, XElement? response) => rows.Add((group, variation, new(
            "supportedVariation",
            new XElement("objectGroup", group),
            new XElement("variation", variation),
            new XElement("description", Variations.Describe(group, variation)),
            request,
            response)));

        foreach (var (group, variation, function, qualifiers) in requests.OrderBy(request => request.Function))
        {
            var answer = AnswerTo(function, group, variation, qualifiers);
            Add(group, variation, Message("request", (int)function, qualifiers), Message("response", Response, answer));
            if (function == FunctionCode.Read && IsEvent(group) && view.Master.Unsolicited.Enabled && answer.Length > 0)
            {
                Add(group, variation, null, Message("response", UnsolicitedResponse, answer));
            }
        }

        // Some objects are never asked for: the common time before events with a relative one, and delays.
        if (requests.Exists(request => request is { Group: 2 or 4, Variation: 3 }))
        {
            for (var variation = 1; variation <= (view.Options.MarkUnsynchronizedTimes ? 2 : 1); variation++)
            {
                Add(Variations.CommonTimeGroup, variation, null, Message("response", Response, [Count8]));
            }
        }

        if (view.Options.Files is not null)
        {
            Add(Variations.FileGroup, Files.FileObject.TransportStatus, null, Message("response", Response, [FreeFormat]));
        }

        var restarts = bare.Exists(function => function is FunctionCode.ColdRestart or FunctionCode.WarmRestart);
        var restartDelay = restarts ? view.Options.RestartDelay : null;
        if (restartDelay?.TotalMilliseconds > ushort.MaxValue)
        {
            Add(Variations.DelayGroup, 1, null, Message("response", Response, [Count8]));
        }

        if (bare.Contains(FunctionCode.DelayMeasurement) || restartDelay?.TotalMilliseconds <= ushort.MaxValue)
        {
            Add(Variations.DelayGroup, 2, null, Message("response", Response, [Count8]));
        }

        return new("implementationTable", new XElement(
            "table",
            rows.OrderBy(row => (row.Group, row.Variation)).Select(row => row.Row),
            bare.Append(FunctionCode.Confirm).Order().Select(function =>
                new XElement("supportedFunctionCode", new XElement("request", new XElement("functionCode", (int)function))))));
    }

    private static bool IsEvent(int group) => group != 0 && PointKind.OfGroup(group)?.EventGroup == group;

    private static XElement? Message(string name, int function, Qualifier[] qualifiers) => ProfileElements.If(
        qualifiers.Length > 0,
        name,
        new XElement("functionCode", function),
        qualifiers.Distinct().Order().Select(qualifier => new XElement("qualifierCode", (int)qualifier)));

    private IEnumerable<int> VariationsOf(RequestRule rule) => rule switch
    {
        { Variation: { } variation } => [variation],
        { Group: Variations.AttributeGroup } =>
            [.. view.Options.Attributes.Select(attribute => attribute.Variation), AllAttributes, ListOfAttributes],
        { Group: 110 or 111 } => [0],
        _ => [0, .. Variations.Of(rule.Group).Select(variation => (int)variation.Number)],
    };

    // These settings take away from the request table.
    private bool IsAccepted(FunctionCode function, int group) => function switch
    {
        FunctionCode.EnableUnsolicited or FunctionCode.DisableUnsolicited => view.Master.Unsolicited.Enabled,
        FunctionCode.ColdRestart or FunctionCode.WarmRestart => view.Options.AcceptRestarts,
        FunctionCode.Write when group == Variations.TimeGroup =>
            view.Options.AcceptTimeWrites || view.Points.Any(each => each.Point is TimeAndInterval),
        _ => true,
    };

    private Qualifier[] AnswerTo(FunctionCode function, int group, int variation, Qualifier[] asked) => (function, group, variation) switch
    {
        (FunctionCode.Select or FunctionCode.Operate or FunctionCode.DirectOperate, _, _) => asked,
        (FunctionCode.Read or FunctionCode.CloseFile or FunctionCode.AbortFile or FunctionCode.GetFileInfo, Variations.FileGroup, _) =>
            asked,
        (not FunctionCode.Read, _, _) or (_, Variations.ClassGroup, _) or (_, Variations.AttributeGroup, AllAttributes) => [],
        (_, not (110 or 111), 0) => [],
        (_, Variations.AttributeGroup, _) => [Range8],
        (_, Variations.TimeGroup, 1) => [view.Options.TimeAsRange ? Range8 : Count8],
        _ when IsEvent(group) => view.Options.WideEventQualifier ? [Index16] : [Index8, Index16],
        _ => [.. asked.SelectMany(StaticQualifiers)],
    };

    private Qualifier[] StaticQualifiers(Qualifier asked)
    {
        var isIndexed = asked is Index8 or Index16 or Index8Count16 or Index16Count8;
        return view.Options.StaticQualifier switch
        {
            ResponseQualifier.Echo or ResponseQualifier.EchoOrWide when asked != All => [asked],
            ResponseQualifier.Wide or ResponseQualifier.EchoOrWide => [isIndexed ? Index16 : Range16],
            _ => isIndexed ? [Index8, Index16] : [Range8, Range16],
        };
    }
}
