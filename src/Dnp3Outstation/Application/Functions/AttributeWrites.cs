using System.Text;
using System.Text.Unicode;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using Dnp3Outstation.Storage;

namespace Dnp3Outstation.Application;

/// <summary>The location, code and name as masters write them. They are kept in the journal, and so in the store if there is one.</summary>
internal static class AttributeWrites
{
    /// <summary>Begins the name of a stored attribute, whose variation follows. It is part of the stored format.</summary>
    public const string KeyPrefix = StateKeys.Protocol + "attribute/";

    private const int TypeAndLength = 2;

    public static bool IsWritable(OutstationOptions options, int set, int variation) =>
        options.AcceptAttributeWrites && set == 0 && OptionalRequests.WritableAttributes.Contains(variation);

    /// <summary>One line of text for set 0, which every master can read back.</summary>
    public static bool IsValid(Station station, in ObjectHeader header)
    {
        var responseSize = MasterSession.ResponseOverhead + header.Body.Length;
        return header is { Start: 0, Count: 1, Body: [AttributeValue.Text, _, .. var text] }
            && Utf8.IsValid(text) && !Encoding.UTF8.GetString(text).Any(char.IsControl)
            && Array.TrueForAll(station.Sessions, session => responseSize <= session.Options.MaxResponseSize);
    }

    public static void Apply(in Request request, in ObjectHeader header)
    {
        // With its type and length, since a store need not tell an empty value from none.
        request.Station.Context.Journal.Set(KeyOf(header.Variation), header.Body);
        var text = AttributeValue.Describe(header.Body);
        request.Station.Loggers.General.AttributeWritten(request.Session.LogName, header.Variation, text);
    }

    public static string? Written(Station station, int variation) =>
        IsWritable(station.Options, 0, variation)
        && station.Context.Journal.Get(KeyOf(variation)) is { Length: >= TypeAndLength } stored
        && stored.Length == TypeAndLength + stored[1] && Utf8.IsValid(stored.AsSpan(TypeAndLength))
            ? Encoding.UTF8.GetString(stored.AsSpan(TypeAndLength))
            : null;

    /// <summary>
    /// The application's attributes, with what masters have written in their place. One that can be written always exists.
    /// </summary>
    public static IReadOnlyList<DeviceAttribute> InForce(Station station)
    {
        var given = station.Options.Attributes;
        if (!station.Options.AcceptAttributeWrites)
        {
            return given;
        }

        var writable = OptionalRequests.WritableAttributes.Select(variation => Written(station, variation) is { } text
            ? DeviceAttribute.Text(variation, text)
            : given.FirstOrDefault(own => own.Set == 0 && own.Variation == variation) ?? DeviceAttribute.Text(variation, ""));
        return [.. given.Where(own => !IsWritable(station.Options, own.Set, own.Variation)), .. writable];
    }

    private static string KeyOf(int variation) => FormattableString.Invariant($"{KeyPrefix}{variation}");
}
