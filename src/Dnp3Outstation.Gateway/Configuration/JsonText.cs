using System.Text;
using System.Text.Json;
using Dnp3Outstation.Meters.PointLists.Parsing;

namespace Dnp3Outstation.Gateway.Configuration;

/// <summary>Reads JSON, with comments and trailing commas, into nodes that know their lines.</summary>
internal sealed class JsonText
{
    private const int LargestFile = 16 << 20;
    private const int LongestQuote = 40;

    private readonly byte[] _utf8;
    private readonly string? _file;
    private readonly string? _folder;
    private int _counted;
    private int _line = 1;

    private JsonText(string text, string? file)
    {
        _utf8 = Encoding.UTF8.GetBytes(text);
        _file = file;
        _folder = file is null ? null : Path.GetDirectoryName(Path.GetFullPath(file));
    }

    /// <exception cref="SettingsException">The file cannot be read, or is not a JSON object.</exception>
    public static Node ReadFile(string path)
    {
        var text = Decode(path);
        return text.AsSpan().TrimStart() is ['{' or '/', ..] && new JsonText(text, path).Read("") is Mapping settings
            ? settings
            : throw new SettingsException(
                $"{path}: the configuration must be a JSON object, such as {{ \"device\": \"pm8000\" }}. Give a point list with --points.");
    }

    /// <summary>Reads the value of <c>--set</c>.</summary>
    public static Node ReadValue(string key, string text) => new JsonText(text, null).Read(key);

    private static string Decode(string path)
    {
        using var file = UserFile.Open(path, fault => new SettingsException(fault));
        using var content = new MemoryStream();
        var buffer = new byte[16 * 1024];
        for (int count; (count = file.Read(buffer)) > 0;)
        {
            content.Write(buffer, 0, count);
            if (content.Length > LargestFile)
            {
                throw new SettingsException($"{path} is larger than {LargestFile >> 20} MiB, the limit for a configuration.");
            }
        }

        var octets = content.ToArray();
        var encoding = TextDecoder.Unicode(octets);
        var text = (encoding ?? Encoding.UTF8).GetString(octets).TrimStart('\uFEFF').TrimEnd('\x1A', '\0')
            .Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
        if (encoding is null)
        {
            var line = text.AsSpan(0, text.IndexOf('\uFFFD', StringComparison.Ordinal)).Count('\n') + 1;
            throw new SettingsException($"{path}, line {line}: this is not Unicode text. Save the file as UTF-8.");
        }

        return text;
    }

    private Node Read(string path)
    {
        var reader = new Utf8JsonReader(_utf8, new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
        try
        {
            reader.Read();
            var node = ReadNode(ref reader, path);
            reader.Read();
            return node;
        }
        catch (JsonException exception)
        {
            var cause = Shorten(exception.Message.Split(" LineNumber:")[0]);
            var place = _file is null ? $"--set {path}" : $"{_file}, line {exception.LineNumber + 1}";
            throw new SettingsException($"{place}: this is not valid JSON. {cause}{Remedy(cause)}");
        }
        catch (InvalidOperationException)
        {
            throw new SettingsException($"{Name(reader.TokenStartIndex, "a text")} has a \\u escape that is not a character.");
        }
    }

    // For a mistyped true, false or null, the reader quotes all the rest of the file, and any password in it.
    private static string Shorten(string cause) =>
        cause.LastIndexOf("' is an invalid JSON literal", StringComparison.Ordinal) is > 0 and var end
            ? $"'{string.Concat(cause[1..end].TakeWhile(char.IsLetterOrDigit).Take(LongestQuote))}{cause[end..]} Put a text in quotes."
            : cause;

    private static string Remedy(string cause) =>
        cause.Contains("escapable", StringComparison.Ordinal) ? @" In a path, write \ as \\ or /."
        : cause.StartsWith("'x' is an invalid end of a number", StringComparison.Ordinal) ? " Put a hexadecimal number in quotes."
        : "";

    private Node ReadNode(ref Utf8JsonReader reader, string path)
    {
        var name = Name(reader.TokenStartIndex, path);
        switch (reader.TokenType)
        {
            case JsonTokenType.StartObject:
                List<Entry> entries = [];
                HashSet<string> keys = [];
                while (reader.Read() && reader.TokenType != JsonTokenType.EndObject)
                {
                    var key = reader.GetString()!;
                    reader.Read();
                    entries.Add(new(key, ReadNode(ref reader, path.Length == 0 ? key : $"{path}.{key}")));
                    if (!keys.Add(entries[^1].FoldedKey))
                    {
                        throw new SettingsException($"{entries[^1].Value.Name} is given twice.");
                    }
                }

                return new Mapping(name, _folder, entries);

            case JsonTokenType.StartArray:
                List<Node> items = [];
                while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
                {
                    items.Add(ReadNode(ref reader, $"{path}[{items.Count}]"));
                }

                return new Sequence(name, _folder, items);

            default:
                var isQuotedOrNull = reader.TokenType is JsonTokenType.String or JsonTokenType.Null;
                return new Scalar(name, _folder, isQuotedOrNull ? reader.GetString() : Encoding.UTF8.GetString(reader.ValueSpan));
        }
    }

    private string Name(long position, string path)
    {
        _line += _utf8.AsSpan(_counted..(int)position).Count((byte)'\n');
        _counted = (int)position;
        return _file is null ? $"--set {path}" : $"{_file}, line {_line}: {path}";
    }
}
