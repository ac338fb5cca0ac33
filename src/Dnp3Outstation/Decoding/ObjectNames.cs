using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Decoding;

/// <summary>The names of groups, variations and device attributes.</summary>
public static class ObjectNames
{
    private const int FileGroup = Variations.FileGroup, AuthenticationGroup = 120;
    private const int FirstAttribute = 196;

    // From variation 1.
    private static readonly string[] AuthenticationObjects =
    [
        "challenge", "reply", "aggressive mode request", "session key status request", "session key status", "session key change",
        "error", "user certificate", "MAC", "user status change", "update key change request", "update key change reply",
        "update key change", "update key change signature", "update key change confirmation",
    ];

    private static readonly string?[] Attributes =
    [
        /* 196 */ "configuration ID", "configuration version", "configuration build date", "configuration last change date",
        /* 200 */ "configuration signature", "configuration signature algorithm", "master resource ID", "altitude", "longitude",
        /* 205 */ "latitude", "secondary operator name", "primary operator name", "system name", "Secure Authentication version",
        /* 210 */ "security statistics per association", "user-specific attribute sets", "master-defined data set prototypes",
        /* 213 */ "outstation-defined data set prototypes", "master-defined data sets", "outstation-defined data sets",
        /* 216 */ "most binary outputs per request", "local timing accuracy", "duration of timing accuracy",
        /* 219 */ "analog output events supported", "highest analog output index", "number of analog outputs",
        /* 222 */ "binary output events supported", "highest binary output index", "number of binary outputs",
        /* 225 */ "frozen counter events supported", "frozen counters supported",
        /* 227 */ "counter events supported", "highest counter index", "number of counters", "frozen analog inputs supported",
        /* 231 */ "analog input events supported", "highest analog input index", "number of analog inputs",
        /* 234 */ "double-bit input events supported", "highest double-bit input index", "number of double-bit inputs",
        /* 237 */ "binary input events supported", "highest binary input index", "number of binary inputs",
        /* 240 */ "largest fragment sent", "largest fragment received", "software version", "hardware version", "owner name",
        /* 245 */ "location", "ID code", "device name", "serial number", "subset and conformance", "product name and model",
        /* 251 */ null, "manufacturer", null, "all attributes", "list of variations",
    ];

    /// <summary>Such as "Analog input event". Null for a group that is not known.</summary>
    public static string? OfGroup(int group) => (group is >= 0 and <= byte.MaxValue ? Variations.GroupName(group) : null) ?? group switch
    {
        FileGroup => "File",
        AuthenticationGroup => "Authentication",
        _ => null,
    };

    /// <summary>Such as "Counter, 16-bit, with flags", or for an attribute of set 0 "Device attribute, serial number".</summary>
    public static string Of(int group, int variation)
    {
        var detail = group switch
        {
            Variations.AttributeGroup => Attributes.ElementAtOrDefault(variation - FirstAttribute),
            AuthenticationGroup => AuthenticationObjects.ElementAtOrDefault(variation - 1),
            _ => null,
        };
        return OfGroup(group) is not { } name ? "Unknown object"
            : detail is not null ? $"{name}, {detail}"
            : Variations.GroupName(group) is null && group != FileGroup ? name
            : Variations.Describe(group, variation);
    }

    /// <summary>Whether the group has objects that are sent with their size, under qualifier 5B.</summary>
    internal static bool HasFreeFormat(int group) => group is FileGroup or AuthenticationGroup;
}
