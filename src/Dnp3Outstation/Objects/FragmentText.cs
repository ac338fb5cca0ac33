using System.Globalization;

namespace Dnp3Outstation.Objects;

/// <summary>Puts decoded fragments into words.</summary>
internal static class FragmentText
{
    /// <summary>A line for the fragment, then indented lines for its headers and objects.</summary>
    public static IEnumerable<string> Lines(DecodedFragment fragment)
    {
        yield return Summary(fragment);
        foreach (var header in fragment.Headers)
        {
            yield return "  " + Describe(header);
            foreach (var item in header.Objects)
            {
                yield return $"    [{item.Index}] {Describe(header, item)}".TrimEnd();
            }
        }

        if (fragment.Fault != ObjectFault.None)
        {
            yield return "  " + Describe(fragment.Fault);
        }
    }

    public static string Summary(DecodedFragment fragment)
    {
        var function = Enum.IsDefined(fragment.Function) ? fragment.Function.ToString() : $"Function {(int)fragment.Function}";
        return $"{function} {fragment.Control}{(fragment.Indications is { } bits ? $" IIN {bits}" : "")}";
    }

    public static string Describe(ObjectFault fault) => fault switch
    {
        ObjectFault.Truncated => "the fragment ends inside a header or an object",
        ObjectFault.UnknownObject => "the object is unknown, so nothing after it can be read",
        ObjectFault.UnknownQualifier => "the qualifier is unknown, so nothing after it can be read",
        ObjectFault.BadRange => "the range ends before it starts",
        _ => "no fault",
    };

    public static string Describe(DecodedHeader header)
    {
        var range = header.Qualifier == Qualifier.All ? "all"
            : header.Qualifier.IsRange() && header.Count > 0 ? $"{header.Start} to {header.Start + header.Count - 1}"
            : $"count {header.Count}";
        return $"g{header.Group}v{header.Variation} {Variations.Describe(header.Group, header.Variation)}; "
            + $"qualifier {(int)header.Qualifier:X2}, {range}";
    }

    public static string Describe(DecodedHeader header, DecodedObject item)
    {
        if (item.Octets is { } octets)
        {
            return header.Group == Variations.AttributeGroup ? AttributeValue.Describe(octets) : PlainText.Hex(octets);
        }

        var (layout, fields) = (Variations.Find(header.Group, header.Variation), item.Fields);
        string?[] parts =
        [
            fields.Relay is { } relay ? $"{relay.Code} count {relay.Count} on {relay.OnTime} ms off {relay.OffTime} ms" : null,
            layout?.Format == ValueFormat.Float32
                ? ((float?)fields.Value)?.ToString(CultureInfo.InvariantCulture)
                : fields.Value?.ToString(CultureInfo.InvariantCulture),
            fields.Flags is not { } flags ? null
                : layout!.HasStatus ? $"({(CommandStatus)flags})"
                : header.Group == Variations.TimeGroup ? $"unit {flags}"
                : $"({(Quality)flags})",
            fields.Time?.ToString() ?? (fields.RelativeTime is { } offset ? $"+{offset} ms" : null),
        ];
        return string.Join(' ', parts.OfType<string>());
    }
}
