using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Dnp3Outstation.Gateway.Configuration.Sections;

namespace Dnp3Outstation.Gateway.Configuration;

/// <summary>The JSON Schema of the configuration, in draft 7, which editors know best. It has each key's usual spelling only.</summary>
internal sealed class JsonSchema
{
    private readonly JsonObject _definitions = [];

    public static string Create()
    {
        var keys = RootSection.Describe();
        var builder = new JsonSchema();
        var overridden = keys.Where(key => key.Multiplicity == Multiplicity.Overrides).SelectMany(key => key.Children);
        var schema = new JsonObject
        {
            ["$schema"] = "http://json-schema.org/draft-07/schema#",
            ["title"] = "dnp3-outstation configuration",
            ["allowComments"] = true,
            ["allowTrailingCommas"] = true,
            ["type"] = "object",
            ["properties"] = builder.Properties(keys.Concat(overridden), ""),
            ["additionalProperties"] = false,
            ["definitions"] = builder._definitions,
        };

        using var text = new MemoryStream();
        var layout = new JsonWriterOptions { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using (var writer = new Utf8JsonWriter(text, layout))
        {
            schema.WriteTo(writer);
        }

        return Encoding.UTF8.GetString(text.ToArray()).ReplaceLineEndings("\n") + "\n";
    }

    private static JsonObject Reference(string name) => new() { ["$ref"] = $"#/definitions/{name}" };

    private static JsonArray Strings(IEnumerable<string> texts) => new([.. texts.Select(text => (JsonNode)text)]);

    // Null removes the value of a lower-priority source, so every key allows it.
    private static JsonObject Value(Kind kind)
    {
        if (kind is { Pattern: null, JsonType: null })
        {
            var numbers = kind.Words.Where(word => word.All(letter => char.IsAsciiDigit(letter) || letter == '.'))
                .Select(word => JsonNode.Parse(word));
            return new() { ["enum"] = new JsonArray([.. kind.Words.Select(word => (JsonNode)word), .. numbers, null]) };
        }

        var hasStrings = kind.Pattern is not null || kind.Words.Count > 0;
        var value = new JsonObject { ["type"] = Strings(new[] { kind.JsonType, hasStrings ? "string" : null, "null" }.OfType<string>()) };
        if (hasStrings && kind.Pattern != "")
        {
            value["pattern"] = string.Join('|', kind.Words.Select(word => $"^{word}$").Prepend(kind.Pattern).OfType<string>());
        }

        return value;
    }

    private JsonObject Properties(IEnumerable<SettingInfo> keys, string prefix) =>
        new(keys.Select(key => KeyValuePair.Create(key.Key, (JsonNode?)Property(key, prefix))));

    private JsonObject Property(SettingInfo key, string prefix)
    {
        JsonObject One() => key.Kind is { } kind ? Value(kind) : Section(key, prefix + key.Key);

        var property = key.Multiplicity switch
        {
            Multiplicity.One when key.Kind is not null => One(),
            Multiplicity.One => new() { ["allOf"] = new JsonArray(One()) },
            Multiplicity.ByKey => new() { ["type"] = Strings(["object", "null"]), ["additionalProperties"] = One() },
            _ => new() { ["anyOf"] = new JsonArray(One(), new JsonObject { ["type"] = "array", ["items"] = One() }) },
        };
        JsonNode description = key.Default.Length == 0 ? key.Help : $"{key.Help} Default: {key.Default}.";
        var members = property.Select(each => KeyValuePair.Create(each.Key, each.Value?.DeepClone()));
        return new(members.Prepend(new("description", description)));
    }

    private JsonObject Section(SettingInfo key, string name)
    {
        if (!_definitions.ContainsKey(name))
        {
            var section = new JsonObject
            {
                ["type"] = Strings(["object", "null"]),
                ["properties"] = Properties(key.Children, key.Multiplicity == Multiplicity.Overrides ? "" : name + "."),
                ["additionalProperties"] = false,
            };
            _definitions[name] = key.Children.FirstOrDefault(child => child.IsMain)?.Kind is { } main
                ? new JsonObject { ["anyOf"] = new JsonArray(section, Value(main)) }
                : section;
        }

        return Reference(name);
    }
}
