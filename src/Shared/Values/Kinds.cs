using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Net;
using System.Numerics;
using Dnp3Outstation.Channels;
using Dnp3Outstation.Link;

namespace Dnp3Outstation.Gateway.Configuration;

/// <summary>The kinds of value that settings have.</summary>
internal static partial class Kinds
{
    private const string AnyText = "";
    private const string HexPattern = "^0[xX][0-9a-fA-F]+$";

    public static Kind<string> Text { get; } = Of<string>("text", "a text", text => text);

    /// <summary>A path, which is relative to the file that gives it.</summary>
    public static Kind<string> FilePath { get; } = new("path", "a path", TryPath, path => path) { Pattern = AnyText };

    public static Kind<bool> YesOrNo { get; } = OfValue<bool>("true, false", "true or false", text => Node.Fold(text) switch
    {
        "TRUE" or "YES" or "ON" or "1" => true,
        "FALSE" or "NO" or "OFF" or "0" => false,
        _ => null,
    }, yes => yes ? "true" : "false") with
    {
        JsonType = "boolean",
    };

    public static Kind<int> Whole { get; } = Integer(int.MinValue, int.MaxValue, "a whole number");

    /// <summary>A whole number that its manual gives in hexadecimal.</summary>
    public static Kind<int> Bits { get; } = Whole with { Show = bits => $"0x{bits:X4}" };

    public static Kind<double> Number { get; } = OfValue<double>("number", "a number, such as 0.5", text =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number) ? number : null,
        number => number.ToString(CultureInfo.InvariantCulture)) with
    {
        JsonType = "number",
    };

    public static Kind<TimeSpan> Duration { get; } =
        OfValue<TimeSpan>(
            "duration", "a duration with its unit, such as 250ms, 5s, 15min or 24h", DurationText.Parse, DurationText.Show) with
        {
            Pattern = DurationText.Pattern,
        };

    public static Kind<LinkAddress> Station { get; } = OfValue<LinkAddress>(
        "0 to 65519",
        $"a link address from 0 to {LinkAddress.MaxValue} (65520 to 65535 are reserved)",
        text => ParseInteger(text) is >= 0 and <= LinkAddress.MaxValue and var number ? new LinkAddress((int)number) : null,
        address => address.ToString()) with
    {
        JsonType = "integer",
        Pattern = HexPattern,
    };

    public static Kind<IPAddress> IpAddress =>
        Of("IP address", "an IP address", text => NetworkAddress.TryParse(text.Trim(), out var address) ? address : null);

    public static Kind<IPEndPoint> IpEndPoint => Of("IP:PORT", "an IP address and a port, such as 192.0.2.7:20000", text =>
        IPEndPoint.TryParse(text.Trim(), out var end) && end.Port > 0 && NetworkAddress.TryParse(NetworkAddress.Split(text).Host, out _)
            ? end
            : null);

    public static Kind<T> Integer<T>(T least, T most, string? expected = null)
        where T : struct, IBinaryInteger<T> =>
        OfValue<T>(
            expected is null ? $"{least} to {most}" : "integer",
            expected ?? $"a whole number from {least} to {most}",
            text => ParseInteger(text) is { } number && number >= long.CreateChecked(least) && number <= long.CreateChecked(most)
                ? T.CreateChecked(number)
                : null,
            number => number.ToString(null, CultureInfo.InvariantCulture)) with
        {
            JsonType = "integer",
            Pattern = HexPattern,
        };

    /// <summary>The members of an enumeration, written as <c>multi-frame</c>.</summary>
    public static Kind<T> Choice<T>()
        where T : struct, Enum => Choice(Array.ConvertAll(Enum.GetValues<T>(), member => (Hyphenate(member.ToString()), member)));

    public static Kind<T> Choice<T>(params (string Word, T Value)[] choices)
    {
        var words = Array.ConvertAll(choices, choice => choice.Word);
        return new("", "one of " + string.Join(", ", words), TryChoose, Show) { Words = words };

        string Show(T value) => Array.Find(choices, choice => EqualityComparer<T>.Default.Equals(choice.Value, value)).Word ?? "";

        bool TryChoose(Scalar value, [MaybeNullWhen(false)] out T result)
        {
            var n = Array.FindIndex(words, word => Node.Fold(word) == Node.Fold(value.Text ?? ""));
            result = n < 0 ? default : choices[n].Value;
            return n >= 0;
        }
    }

    /// <summary>Adds a word, such as <c>never</c>, that stands for no value. JSON's null does too.</summary>
    public static Kind<T?> Or<T>(this Kind<T> kind, string word)
        where T : struct
    {
        return new(kind.Noun, $"{kind.Expected}; or {word}", TryParse, value => value is { } some ? kind.Show(some) : word)
        {
            JsonType = kind.JsonType,
            Pattern = kind.Pattern,
            Words = [.. kind.Words, word],
        };

        bool TryParse(Scalar value, out T? result)
        {
            result = kind.TryParse(value, out var some) ? some : null;
            return result is not null || Node.Fold(value.Text ?? word) == Node.Fold(word);
        }
    }

    public static string Hyphenate(string name) =>
        string.Concat(name.Select((letter, n) => n > 0 && char.IsUpper(letter) ? $"-{letter}" : $"{letter}")).ToLowerInvariant();

    private static Kind<T> Of<T>(string noun, string expected, Func<string, T?> parse)
        where T : class
    {
        return new(noun, expected, TryParse, value => value.ToString() ?? "") { Pattern = AnyText };

        bool TryParse(Scalar value, [MaybeNullWhen(false)] out T result) =>
            (result = value.Text is { } text ? parse(text) : null) is not null;
    }

    public static Kind<T> OfValue<T>(string noun, string expected, Func<string, T?> parse, Func<T, string> show)
        where T : struct
    {
        return new(noun, expected, TryParse, show);

        bool TryParse(Scalar value, out T result)
        {
            var parsed = value.Text is { } text ? parse(text.Trim()) : null;
            result = parsed.GetValueOrDefault();
            return parsed is not null;
        }
    }

    private static bool TryPath(Scalar value, out string path)
    {
        path = Path.Combine(value.Folder ?? "", value.Text ?? "");
        return !string.IsNullOrWhiteSpace(value.Text);
    }

    // A program that writes JSON may spell 100 as 100.0 or 1e2.
    private static long? ParseInteger(string text) => text.StartsWith("0x", StringComparison.OrdinalIgnoreCase)
        ? uint.TryParse(text.AsSpan(2), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var bits) ? bits : null
        : long.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && !IsGrouped(text) ? number : null;

    // To half of the world, 1.000 is a thousand.
    private static bool IsGrouped(string text) => text.EndsWith(".000", StringComparison.Ordinal);
}
