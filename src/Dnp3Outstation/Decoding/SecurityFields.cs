using System.Text;
using Dnp3Outstation.Authentication;
using Dnp3Outstation.Authentication.Wire;
using Dnp3Outstation.Objects;
using static Dnp3Outstation.Decoding.DecodedField;

namespace Dnp3Outstation.Decoding;

/// <summary>Puts the fields of groups 120 to 122 into words. Of keys, wrapped or public, it gives only the length.</summary>
internal static class SecurityFields
{
    public static DecodedField[] Of(DecodedObject item) =>
        item.Association is { } association
            ? [Named("statistic", (SecurityStatistic)item.Index, item.Index), Plain("association", association)]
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
            SecurityField.KeyStatus => Named(name, (KeyStatus)number, number),
            SecurityField.Error => Named(name, (AuthenticationError)number, number),
            SecurityField.Operation => Named(name, (UserOperation)number, number),
            SecurityField.Role => Named(name, (UserRole)number, number),
            SecurityField.Time => new(name, number, $"{new Timestamp(number)}"),
            SecurityField.Name or SecurityField.Text => new(name, null, PlainText.Quote(Encoding.UTF8.GetString(item.Octets(field)))),
            SecurityField.WrappedKeys or SecurityField.PublicKey or SecurityField.Certificate => new(name, null, $"({number} octets)"),
            _ => SecurityObject.IsNumber(field) ? Plain(name, number) : new(name, null, Convert.ToHexString(item.Octets(field))),
        };
    }
}
