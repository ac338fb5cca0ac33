using System.Globalization;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Decoding;

/// <summary>Puts decoded fragments into words.</summary>
internal static class FragmentText
{
    /// <summary>A line for the fragment, then indented lines for its headers and objects.</summary>
    public static IEnumerable<string> Lines(DecodedFragment fragment)
    {
        yield return Summary(fragment);
        foreach (var header in fragment.Headers)
        {
            yield return $"  {header}";
            foreach (var item in header.Objects)
            {
                yield return $"    {Describe(item)}";
            }
        }

        if (fragment.FaultMessage is { } fault)
        {
            yield return $"  {fault}";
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

    public static string Describe(DecodedObject item)
    {
        var details = item.Details;
        string?[] parts =
        [
            $"[{item.Index}]",
            details.Count > 0 ? string.Join(", ", details) + (item.Value is null ? "" : ":")
                : item.Octets.IsEmpty ? null
                : item.Format == ValueFormat.Attribute ? item.Text : PlainText.Hex(item.Octets.Span),
            item.Crob is { } crob ? $"{crob.Code} count {crob.Count} on {crob.OnTime} ms off {crob.OffTime} ms" : null,
            item.Format == ValueFormat.Float32
                ? ((float?)item.Value)?.ToString(CultureInfo.InvariantCulture)
                : item.Value?.ToString(CultureInfo.InvariantCulture),
            item.Status is { } status ? $"({status})" : null,
            item.Quality is { } quality ? $"({quality})" : null,
            item.IntervalUnit is { } unit ? $"unit {unit}" : null,
            item.Time?.ToString() ?? (item.RelativeTime is { } offset ? $"+{offset} ms" : null),
        ];
        return string.Join(' ', parts.OfType<string>());
    }
}
