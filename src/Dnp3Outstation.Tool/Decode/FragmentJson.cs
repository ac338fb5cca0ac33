using System.Buffers;
using System.Text;
using System.Text.Json;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Tool.Decode;

/// <summary>A fragment as one line of JSON. Fields that it lacks are left out.</summary>
internal static class FragmentJson
{
    public static string Line(FoundFragment found) => Line(json =>
    {
        WriteOrigin(json, found.Last);
        WriteFragment(json, found.Fragment);
    });

    /// <summary>An object with whatever members are written.</summary>
    public static string Line(Action<Utf8JsonWriter> writeMembers)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            writeMembers(json);
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(buffer.WrittenSpan);
    }

    public static void WriteIndications(Utf8JsonWriter json, Indications bits)
    {
        json.WriteString("iin", $"0x{(byte)bits:X2}{(int)bits >> 8:X2}");
        json.WriteStartArray("indications");
        foreach (var bit in Enum.GetValues<Indications>().Where(bit => (bits & bit) != 0))
        {
            json.WriteStringValue(bit.ToString());
        }

        json.WriteEndArray();
    }

    private static void WriteOrigin(Utf8JsonWriter json, FoundFrame frame)
    {
        json.WriteNumber(frame.Place.Unit, frame.Place.Number);
        json.Optional("time", frame.Place.Time is { } time ? LayerText.Format(time) : null);
        json.Optional("from", frame.Flow.From?.ToString());
        json.Optional("to", frame.Flow.To?.ToString());
        json.WriteString("sender", frame.Header.IsFromMaster ? "master" : "outstation");
        json.WriteNumber("source", frame.Header.Source);
        json.WriteNumber("destination", frame.Header.Destination);
    }

    private static void WriteFragment(Utf8JsonWriter json, DecodedFragment fragment)
    {
        json.WriteNumber("function", (int)fragment.Function);
        json.Optional("functionName", Enum.GetName(fragment.Function));
        json.WriteNumber("sequence", fragment.Control.Sequence);
        json.WriteBoolean("fir", fragment.Control.IsFirst);
        json.WriteBoolean("fin", fragment.Control.IsLast);
        json.WriteBoolean("con", fragment.Control.WantsConfirm);
        json.WriteBoolean("uns", fragment.Control.IsUnsolicited);
        if (fragment.Indications is { } bits)
        {
            WriteIndications(json, bits);
        }

        json.WriteStartArray("objects");
        foreach (var header in fragment.Headers)
        {
            WriteHeader(json, header);
        }

        json.WriteEndArray();
        json.Optional("fault", fragment.Fault == ObjectFault.None ? null : FragmentText.Describe(fragment.Fault));
    }

    private static void WriteHeader(Utf8JsonWriter json, DecodedHeader header)
    {
        json.WriteStartObject();
        json.WriteNumber("group", header.Group);
        json.WriteNumber("variation", header.Variation);
        json.WriteNumber("qualifier", (int)header.Qualifier);
        json.WriteString("name", Variations.Describe(header.Group, header.Variation));
        json.Optional("start", header.Qualifier.IsRange() && header.Count > 0 ? header.Start : null);
        json.Optional("count", header.Qualifier == Qualifier.All ? null : header.Count);
        json.WriteStartArray("points");
        foreach (var item in header.Objects)
        {
            json.WriteStartObject();
            json.WriteNumber("index", item.Index);
            WriteValue(json, header, item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    public static void WriteValue(Utf8JsonWriter json, DecodedHeader header, DecodedObject item)
    {
        var (layout, fields) = (Variations.Find(header.Group, header.Variation), item.Fields);
        if (item.Octets is { } octets)
        {
            json.WriteString("octets", Convert.ToHexString(octets));
            json.Optional("text", header.Group == Variations.AttributeGroup ? AttributeValue.Describe(octets) : null);
        }
        else if (fields.Value is { } value && !double.IsFinite(value))
        {
            json.WriteString("value", double.IsNaN(value) ? "NaN" : value > 0 ? "Infinity" : "-Infinity");
        }
        else if (fields.Value is { } single && layout?.Format == ValueFormat.Float32)
        {
            json.WriteNumber("value", (float)single);
        }
        else
        {
            json.Optional("value", fields.Value);
        }

        json.Optional("code", fields.Relay?.Code.Value);
        json.Optional("count", fields.Relay?.Count);
        json.Optional("onTime", fields.Relay?.OnTime);
        json.Optional("offTime", fields.Relay?.OffTime);
        json.Optional(layout is { HasStatus: true } ? "status" : header.Group == Variations.TimeGroup ? "unit" : "flags", fields.Flags);
        json.Optional("time", fields.Time?.ToString());
        json.Optional("relativeTime", fields.RelativeTime);
    }

    public static void Optional(this Utf8JsonWriter json, string name, string? text)
    {
        if (text is not null)
        {
            json.WriteString(name, text);
        }
    }

    public static void Optional(this Utf8JsonWriter json, string name, double? number)
    {
        if (number is not null)
        {
            json.WriteNumber(name, number.Value);
        }
    }
}
