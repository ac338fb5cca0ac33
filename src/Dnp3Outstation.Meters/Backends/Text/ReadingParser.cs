using System.Globalization;
using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.Backends;

/// <summary>Reads <c>NAME VALUE</c>. The value is the last word, so a name may hold spaces; a text is all that follows its name.</summary>
internal sealed class ReadingParser
{
    private const int LongestQuoted = 80;

    private IReadOnlyList<QuantityInfo>? _wanted;
    private ILookup<string, QuantityInfo>? _names;
    private List<Quantity> _texts = [];

    /// <returns>A reading, or what is wrong with the line, or neither for a blank line or a comment.</returns>
    public (Reading? Reading, string? Error) Parse(string line, IReadOnlyList<QuantityInfo> wanted)
    {
        // Shells on Windows put a byte order mark first, and DOS editors an end-of-file mark last.
        var text = line.Trim().Trim('\uFEFF', '\u001A').Trim();
        Learn(wanted);
        var split = text.AsSpan().LastIndexOfAny(' ', '\t', '\u00A0');
        var (name, value) = split < 0 ? (text, "") : (text[..split].TrimEnd(), text[(split + 1)..]);
        var info = Find(name) ?? (name is ['"', .. var quoted, '"'] ? Find(quoted) : null);
        if (info is null or { Kind: QuantityKind.Text } && _texts.Find(q => Leads(q, text)) is { Name: not "" } of)
        {
            return (new(of, 0) { Text = text[of.Name.Length..].TrimStart() }, null);
        }

        if (info is null && text is "" or ['#', ..])
        {
            return default;
        }

        if (split < 0 || (info is null && Find(text) is not null))
        {
            return (null, $"'{Quote(text)}' has no value; write NAME VALUE.");
        }

        if (info is null)
        {
            var hint = Quantity.TryParse(name, out _) ? "" : Spelling.DidYouMean(name, wanted.Select(known => known.Quantity.Name));
            return (null, $"no point shows '{Quote(name)}'.{hint}");
        }

        return ParseValue(info, value) is { } reading
            ? (reading, null)
            : (null, $"'{Quote(value)}' is not a value for {Quote(info.Quantity.Name)}; it must be {Expected(info)}.");
    }

    private static Reading? ParseValue(QuantityInfo info, string text)
    {
        var isState = IsState(info);
        return text.ToLowerInvariant() switch
        {
            _ when info.Kind == QuantityKind.Text => new(info.Quantity, 0) { Text = text },
            "lost" => Reading.Lost(info.Quantity),
            "offline" => Reading.Unavailable(info.Quantity),
            "on" or "true" when isState => new(info.Quantity, true),
            "off" or "false" when isState => new(info.Quantity, false),
            _ when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number)
                && Allows(info, number) => new(info.Quantity, number),
            _ => null,
        };
    }

    private static bool Leads(Quantity quantity, string text) => text.Length > quantity.Name.Length
        && text.StartsWith(quantity.Name, StringComparison.OrdinalIgnoreCase) && char.IsWhiteSpace(text[quantity.Name.Length]);

    private static bool Allows(QuantityInfo info, double number) => IsState(info) ? number is 0 or 1
        : info.Kind == QuantityKind.DoubleState ? number is 0 or 1 or 2 or 3
        : number >= 0 || !IsCount(info);

    private static bool IsState(QuantityInfo info) => info.Kind is QuantityKind.State or QuantityKind.Output;

    private static bool IsCount(QuantityInfo info) => info.Kind == QuantityKind.Counter && !QuantityCatalog.IsNetEnergy(info.Quantity);

    private static string Expected(QuantityInfo info) => IsState(info) ? "0 or 1"
        : info.Kind == QuantityKind.DoubleState ? "0 (between), 1 (off), 2 (on) or 3 (indeterminate)"
        : IsCount(info) ? "a number that is not negative, such as 1234.5"
        : "a number, such as -1234.5";

    private static string Quote(string text) => PlainText.Escape(text.Length > LongestQuoted ? text[..LongestQuoted] + "..." : text);

    private void Learn(IReadOnlyList<QuantityInfo> wanted)
    {
        if (_names is null || wanted != _wanted)
        {
            _wanted = wanted;
            _names = wanted.ToLookup(info => info.Quantity.Name, StringComparer.OrdinalIgnoreCase);
            _texts = [.. wanted.Where(info => info.Kind == QuantityKind.Text).Select(info => info.Quantity).OrderBy(q => -q.Name.Length)];
        }
    }

    // Letter case matters only where it tells two names apart.
    private QuantityInfo? Find(string name)
    {
        var alike = _names?[name] ?? [];
        return alike.Count() == 1 ? alike.First() : alike.FirstOrDefault(info => info.Quantity.Name == name);
    }
}
