using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;
using Dnp3Outstation.Decoding;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Tool.Decode;

/// <summary>A fragment as one line of JSON. Fields that it lacks are left out.</summary>
internal static class FragmentJson
{
    public static string Line(FoundFragment found) => Line(json =>
    {
        WriteOrigin(json, found.LastFrame);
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
        json.Optional("time", frame.Place.Time?.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.ffffff'Z'", CultureInfo.InvariantCulture));
        json.Optional("from", frame.Flow.From?.ToString());
        json.Optional("to", frame.Flow.To?.ToString());
        json.WriteString("sender", frame.IsFromMaster ? "master" : "outstation");
        json.WriteNumber("source", frame.Source);
        json.WriteNumber("destination", frame.Destination);
    }

    private static void WriteFragment(Utf8JsonWriter json, DecodedFragment fragment)
    {
        json.WriteNumber("function", (int)fragment.Function);
        json.Optional("functionName", Enum.GetName(fragment.Function));
        json.WriteNumber("sequence", fragment.Sequence);
        json.WriteBoolean("fir", fragment.IsFirst);
        json.WriteBoolean("fin", fragment.IsFinal);
        json.WriteBoolean("con", fragment.WantsConfirm);
        json.WriteBoolean("uns", fragment.IsUnsolicited);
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
        json.Optional("fault", fragment.FaultMessage);
    }

    private static void WriteHeader(Utf8JsonWriter json, DecodedHeader header)
    {
        json.WriteStartObject();
        json.WriteNumber("group", header.Group);
        json.WriteNumber("variation", header.Variation);
        json.WriteNumber("qualifier", (int)header.Qualifier);
        json.WriteString("name", header.Name);
        json.Optional("start", header.Start);
        json.Optional("count", header.Count);
        json.WriteStartArray("points");
        foreach (var item in header.Objects)
        {
            json.WriteStartObject();
            json.WriteNumber("index", item.Index);
            WriteValue(json, item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    public static void WriteValue(Utf8JsonWriter json, DecodedObject item, bool withStatus = true)
    {
        if (!item.Octets.IsEmpty)
        {
            json.WriteString("octets", Convert.ToHexString(item.Octets.Span));
            json.Optional("text", item.Format == ValueFormat.Attribute ? item.Text : null);
        }
        else if (item.Value is { } value && !double.IsFinite(value))
        {
            json.WriteString("value", double.IsNaN(value) ? "NaN" : value > 0 ? "Infinity" : "-Infinity");
        }
        else if (item is { Value: { } single, Format: ValueFormat.Float32 })
        {
            json.WriteNumber("value", (float)single);
        }
        else
        {
            json.Optional("value", item.Value);
        }

        json.Optional("code", item.Crob?.Code.Value);
        json.Optional("count", item.Crob?.Count);
        json.Optional("onTime", item.Crob?.OnTime);
        json.Optional("offTime", item.Crob?.OffTime);
        json.Optional("status", withStatus ? (int?)item.Status : null);
        json.Optional("unit", item.IntervalUnit);
        json.Optional("flags", (int?)item.Quality);
        json.Optional("time", item.Time?.ToString());
        json.Optional("relativeTime", item.RelativeTime);
        if (item.Details is { Count: > 0 } details)
        {
            json.WriteStartArray("fields");
            foreach (var field in details)
            {
                json.WriteStartObject();
                json.WriteString("name", field.Name);
                json.Optional("number", field.Number);
                json.WriteString("text", field.Text);
                json.WriteEndObject();
            }

            json.WriteEndArray();
        }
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
