using System.Text;
using Dnp3Outstation.Authentication;
using Dnp3Outstation.Authentication.Wire;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Decoding;

/// <summary>Puts the fields of groups 120 to 122 into words. Of keys, wrapped or public, it gives only the length.</summary>
internal static class SecurityFields
{
    public static DecodedField[] Of(DecodedObject item) =>
        item.Association is { } association
            ? [new("statistic", item.Index, NameOf((SecurityStatistic)item.Index)), Plain("association", association)]
        : item.Group == SecurityObject.Group && SecurityObject.Parse((SecurityVariation)item.Variation, item.Octets.Span) is { } parsed
            ? [.. parsed.Fields.Where(field => IsPresent(parsed, field)).Select(field => Of(parsed, field))]
        : [];

    private static bool IsPresent(SecurityObject item, SecurityField field) => SecurityObject.IsNumber(field) || item.Number(field) > 0;

    private static DecodedField Of(SecurityObject item, SecurityField field)
    {
        var name = Words($"{field}");
        var number = item.Number(field);
        return field switch
        {
            SecurityField.MacAlgorithm => new(name, number, number switch
            {
                0 => "none",
                1 => "sha1-4",
                2 => "sha1-10",
                3 => "sha256-8",
                4 => "sha256-16",
                5 => "sha1-8",
                6 => "aes-gmac",
                _ => $"{number}",
            }),
            SecurityField.WrapAlgorithm => new(name, number, number switch { 1 => "aes-128", 2 => "aes-256", _ => $"{number}" }),
            SecurityField.KeyStatus => new(name, number, NameOf((KeyStatus)number)),
            SecurityField.Error => new(name, number, NameOf((AuthenticationError)number)),
            SecurityField.Operation => new(name, number, NameOf((UserOperation)number)),
            SecurityField.Role => new(name, number, NameOf((UserRole)number)),
            SecurityField.Time => new(name, number, $"{new Timestamp(number)}"),
            SecurityField.Name or SecurityField.Text => new(name, null, PlainText.Quote(Encoding.UTF8.GetString(item.Octets(field)))),
            SecurityField.WrappedKeys or SecurityField.PublicKey or SecurityField.Certificate => new(name, null, $"({number} octets)"),
            _ => SecurityObject.IsNumber(field) ? Plain(name, number) : new(name, null, Convert.ToHexString(item.Octets(field))),
        };
    }

    private static DecodedField Plain(string name, long number) => new(name, number, $"{number}");

    private static string NameOf<T>(T value)
        where T : struct, Enum => Words($"{value}").Replace(' ', '-');

    private static string Words(string name) =>
        string.Concat(name.Select((letter, n) => n > 0 && char.IsUpper(letter) ? $" {letter}" : $"{letter}")).ToLowerInvariant();
}
