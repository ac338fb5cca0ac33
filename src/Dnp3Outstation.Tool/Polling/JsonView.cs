using System.Text.Json;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Tool.Decode;
using Dnp3Outstation.Tool.Master;
using Dnp3Outstation.Tool.Shell;

namespace Dnp3Outstation.Tool.Polling;

/// <summary>A line of JSON for each poll. A point has the fields that <c>decode</c> gives it, and what the map adds.</summary>
internal sealed class JsonView(Terminal terminal, Target target) : PlainView(terminal)
{
    public override void Show(PollReport report) => Terminal.Out.WriteLine(FragmentJson.Line(json =>
    {
        json.WriteString("time", ((Timestamp)report.Time).ToString());
        json.WriteNumber("address", target.Outstation.Value);
        json.WriteBoolean("unsolicited", report.IsUnsolicited);
        FragmentJson.WriteIndications(json, report.Indications.GetValueOrDefault());
        WritePoints(json, "points", report.Points);
        WritePoints(json, "events", report.Events);
        WriteWords(json, "faults", report.Faults);
    }));

    private static void WritePoints(Utf8JsonWriter json, string name, List<PolledPoint> points)
    {
        json.WriteStartArray(name);
        foreach (var point in points)
        {
            json.WriteStartObject();
            json.WriteString("type", point.Type);
            json.WriteNumber("index", point.Item.Index);
            json.Optional("name", point.Name);
            json.WriteNumber("group", point.Item.Group);
            json.WriteNumber("variation", point.Item.Variation);
            FragmentJson.WriteValue(json, point.Item);
            WriteWords(json, "quality", point.Item.Status is not null ? [] : point.Flags);
            json.Optional("engineeringValue", point.Engineering is { } value && double.IsFinite(value) ? value : null);
            json.Optional("engineeringUnit", point.Unit.Length > 0 ? point.Unit : null);
            if (point.Item.Time is { IsSynchronized: false })
            {
                json.WriteBoolean("synchronized", false);
            }

            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void WriteWords(Utf8JsonWriter json, string name, IReadOnlyList<string> words)
    {
        if (words.Count > 0)
        {
            json.WriteStartArray(name);
            foreach (var word in words)
            {
                json.WriteStringValue(word);
            }

            json.WriteEndArray();
        }
    }
}
