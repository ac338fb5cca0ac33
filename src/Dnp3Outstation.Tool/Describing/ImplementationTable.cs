using Dnp3Outstation.Decoding;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using Dnp3Outstation.Tool.Output;

namespace Dnp3Outstation.Tool.Describing;

/// <summary>The implementation table: the requests that an outstation accepts.</summary>
internal static class ImplementationTable
{
    public static TextTable Create(RequestTable table) => new(
        "Implementation table",
        ["group", "variations", "object", "qualifiers", "functions"],
        [
            .. table.Rules
                .GroupBy(rule => (rule.Group, Qualifiers: Qualifiers(rule), Functions: Functions(rule.Functions)))
                .OrderBy(row => row.Key.Group)
                .Select(row => (string[])
                [
                    $"{row.Key.Group}", VariationsOf(row), ObjectNames.OfGroup(row.Key.Group) ?? "", row.Key.Qualifiers, row.Key.Functions,
                ]),
            .. table.FunctionsWithoutObjects.Order().Select(function => (string[])["", "", "no object", "", Functions([function])]),
        ]);

    // Lists are parted by words or spaces, and qualifiers have their prefix, so that no spreadsheet takes them for numbers or dates.
    private static string VariationsOf(IEnumerable<RequestRule> rules) => rules.Any(rule => rule.Variation is null)
        ? "all"
        : string.Join(' ', rules.Select(rule => rule.Variation).Distinct().Order().Select(number => $"v{number}"));

    private static string Qualifiers(RequestRule rule) => string.Join(' ', rule.Qualifiers.Order().Select(code => $"0x{(int)code:X2}"));

    private static string Functions(IEnumerable<FunctionCode> functions) =>
        string.Join(", ", functions.Order().Select(function => $"{(int)function} {Kinds.Hyphenate($"{function}").Replace('-', ' ')}"));
}
