using System.Globalization;
using Dnp3Outstation.Points;
using Dnp3Outstation.Testing;
using Dnp3Outstation.Tool.Shell;

namespace Dnp3Outstation.Tool.Polling;

/// <summary>What a poll asks for.</summary>
/// <param name="Items">The headers, in the order given.</param>
/// <param name="Confirms">Whether events are confirmed, and so taken from the outstation.</param>
internal sealed record PollPlan(IReadOnlyList<ReadItem> Items, bool Confirms)
{
    private static readonly List<(string Name, PointType Type)> Types =
    [
        .. Enum.GetValues<PointType>().Where(type => PointKind.Of(type).StaticGroup != 0)
            .Select(type => (Kinds.Hyphenate($"{type}"), type)),
        ("binary", PointType.BinaryInput), ("analog", PointType.AnalogInput), ("bi", PointType.BinaryInput), ("di", PointType.BinaryInput),
        ("dbi", PointType.DoubleBitInput), ("bo", PointType.BinaryOutput), ("do", PointType.BinaryOutput), ("ai", PointType.AnalogInput),
        ("ao", PointType.AnalogOutput), ("bc", PointType.Counter), ("ci", PointType.Counter), ("fc", PointType.FrozenCounter),
    ];

    /// <summary>Whether the user left it to us. An outstation that has no events is then not at fault.</summary>
    public bool IsIntegrity { get; private init; }

    public static PollPlan Integrity(bool confirms) => new([.. Classes("1,2,3,0")], confirms) { IsIntegrity = true };

    public static IEnumerable<ReadItem> Classes(string text) => text.Split(',', StringSplitOptions.TrimEntries).Select(number =>
        number is [>= '0' and <= '3' and var digit]
            ? ReadItem.OfClass(digit - '0')
            : throw ToolException.BadInput($"--class is '{text}'; it must be classes from 0 to 3, such as 0 or 1,2,3."));

    /// <summary>Reads <c>TYPE</c>, <c>TYPE:INDEX</c> or <c>TYPE:FIRST-LAST</c>.</summary>
    public static ReadItem Item(string text)
    {
        var parts = text.Split(':', 2, StringSplitOptions.TrimEntries);
        var item = Types.FindIndex(type => IsSameWord(type.Name, parts[0])) is >= 0 and var at
            ? ReadItem.Of(Types[at].Type)
            : ByNumber(parts[0].ToLowerInvariant()) ?? throw ToolException.BadInput(
                $"--read is '{text}'; it must start with an object such as g30v1, or one of "
                + $"{string.Join(", ", Types.Select(type => type.Name))}."
                + Spelling.DidYouMean(parts[0], Types.Select(type => type.Name)));
        return parts.Length == 1 ? item
            : Array.ConvertAll(parts[1].Split('-'), Number) is { Length: <= 2 } ends
                && ends[0] is { } first && ends[^1] is { } last && first <= last
                ? new(item.Group, item.Variation, (first, last))
                : throw ToolException.BadInput($"--read is '{text}'; its range must be INDEX or FIRST-LAST, rising, from 0 to 65535.");
    }

    private static bool IsSameWord(string name, string typed) =>
        name.Where(char.IsLetterOrDigit).SequenceEqual(typed.ToLowerInvariant().Where(char.IsLetterOrDigit));

    private static ReadItem? ByNumber(string text) =>
        text is ['g', .. var rest] && Array.ConvertAll(rest.Split('v'), Number) is { Length: <= 2 } numbers
            && numbers.All(number => number <= 255)
            ? new((byte)numbers[0]!, (byte)(numbers.ElementAtOrDefault(1) ?? 0))
            : null;

    private static int? Number(string text) =>
        ushort.TryParse(text.Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : null;
}
