using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using static Dnp3Outstation.Gateway.Configuration.Kinds;

namespace Dnp3Outstation.Gateway.Configuration.Sections;

/// <summary>The <c>protocol</c> section: what the user changes of a device's options.</summary>
internal sealed record ProtocolSection(Func<OutstationOptions, OutstationOptions> Change)
{
    private static readonly (string Key, int Variation)[] NamedAttributes =
    [
        ("softwareVersion", 242), ("hardwareVersion", 243), ("location", 245), ("code", 246), ("name", 247), ("serialNumber", 248),
        ("product", 250), ("manufacturer", 252),
    ];

    private static Kind<SubsetLevel> Level => Choice(("none", SubsetLevel.None), ("2", SubsetLevel.Level2), ("3", SubsetLevel.Level3));

    public static ProtocolSection Default { get; } = new(same => same);

    public static ProtocolSection Read(Settings s, ProtocolSection _) => new(s.Defer(new OutstationOptions(), Protocol));

    private static OutstationOptions Protocol(Settings s, OutstationOptions o) => o with
    {
        Requests = Requests(s, o.Requests),
        SubsetLevel = s.Get(
            "subsetLevel", o.SubsetLevel, Level,
            "The DNP3 subset level. Default variations and error responses then follow its certification procedure."),
        SelfAddress = s.Get("selfAddress", o.SelfAddress, YesOrNo, "Answers frames to the self address, 0xFFFC."),
        AcceptBroadcasts = s.Get("acceptBroadcasts", o.AcceptBroadcasts, YesOrNo, "Executes broadcast requests."),
        ReportRestart = s.Get("reportRestart", o.ReportRestart, YesOrNo, "Sets IIN1.7 (DEVICE_RESTART) at start-up."),
        TimeSyncPeriod = s.Get(
            "timeSyncPeriod", o.TimeSyncPeriod, Duration.Or("never"), "How long after a time write IIN1.4 (NEED_TIME) is set again."),
        TimeZone = s.Find("timezone", Zone,
            "The clock's time zone, for masters that use local time. A device's own `timezone` key also covers the meter's clock.")
            ?? o.TimeZone,
        TimeResolution = s.Get("timeResolution", o.TimeResolution, Duration, "The resolution of reported times."),
        MarkUnsynchronizedTimes = s.Get(
            "markUnsynchronizedTimes", o.MarkUnsynchronizedTimes, YesOrNo,
            "Sends a common time of occurrence (CTO) as unsynchronized (g51v2) until the clock has been set."),
        RestartDelay = s.Get("restartDelay", o.RestartDelay, Duration.Or("none"),
            "The time delay (g52) in the response to a cold or warm restart."),
        HandlerTimeout = s.Get("handlerTimeout", o.HandlerTimeout, Duration, "How long a control may take before it counts as failed."),
        MinControlTime = s.Get(
            "minControlTime",
            o.MinControlTime,
            Duration.Or("auto"),
            "A control is refused if less than this is left of `handlerTimeout` when its turn comes. `auto` is a quarter of that timeout."),
        Local = s.Get("local", o.Local, YesOrNo, "Local mode: refuses every control, and sets IIN1.5 (LOCAL_CONTROL)."),
        LocalSwitch = s.Optional(
            "localSwitch", o.LocalSwitch, new(), Switch,
            "A binary input that shows a local/remote switch. The outstation is in local mode while it is on, or is not ONLINE."),
        AcceptTimeWrites = s.Get("acceptTimeWrites", o.AcceptTimeWrites, YesOrNo, "Lets masters set the clock."),
        AcceptRestarts = s.Get("acceptRestarts", o.AcceptRestarts, YesOrNo, "Lets masters ask for a cold or warm restart."),
        AcceptAttributeWrites = s.Get(
            "acceptAttributeWrites", o.AcceptAttributeWrites, YesOrNo, "Lets masters write the location, code and name attributes."),
        AcceptPatternControls = s.Get(
            "acceptPatternControls", o.AcceptPatternControls, YesOrNo, "Accepts pattern controls (g12v2 and g12v3)."),
        Integers = s.Get("integers", o.Integers, Choice<IntegerConversion>(), "How analog values are converted for integer variations."),
        FlagPromotion = s.Get(
            "flagPromotion", o.FlagPromotion, Choice<FlagPromotion>(), "When a variation without flags is replaced by the one with flags. "
                + "`always`: the point is not simply ONLINE, or is over range. `for-quality`: only the first."),
        StaticQualifier = s.Get("staticQualifier", o.StaticQualifier, Choice<ResponseQualifier>(),
            "The qualifier of static objects in a response: `smallest` (00 if it fits), `wide` (01), or the request's own (`echo`, "
            + "`echo-or-wide`)."),
        WideEventQualifier = s.Get("wideEventQualifier", o.WideEventQualifier, YesOrNo, "Always sends events with qualifier 28."),
        TimeAsRange = s.Get("timeAsRange", o.TimeAsRange, YesOrNo,
            "Answers a read of the time (g50v1) with the range 0 to 0, in place of a count of 1."),
        MaxControlsPerRequest = s.Get("maxControlsPerRequest", o.MaxControlsPerRequest, Whole,
            "The maximum number of controls in one request."),
        MaxObjectsPerRequest = s.Get(
            "maxObjectsPerRequest", o.MaxObjectsPerRequest, Whole,
            "The maximum number of headers, indices and objects in one request, counted together."),
        MaxObjectsPerResponse = s.Get(
            "maxObjectsPerResponse", o.MaxObjectsPerResponse, Whole, "The maximum number of static objects that one read may ask for."),
        LogLinesPerSecond = s.Get("logLinesPerSecond", o.LogLinesPerSecond, Whole,
            "The maximum number of log lines in a second. Further lines are dropped and counted."),
        Class0 = s.Sections("class0", default(Class0Range), Class0,
            "Replaces the contents of a class 0 response with these ranges, in this order.")
            is { Count: > 0 } ranges ? ranges : o.Class0,
        FreezeSchedule = s.Optional("freezeSchedule", o.FreezeSchedule, new(), Freezes,
            "Freezes the counters on a schedule, by the outstation's clock."),
        Attributes = s.Section("attributes", o.Attributes, Attributes, "The device attributes that masters read in group 0."),
    };

    private static RequestTable Requests(Settings s, RequestTable current)
    {
        var isExtended = s.Get(
            "requests",
            null,
            Choice(("standard", false), ("extended", true)),
            "Accepts every request that the library implements, ignoring the device's implementation table. `extended` adds qualifiers 03, "
            + "04, 18 and 27.");
        return isExtended switch { true => RequestTable.Extended(), false => RequestTable.Standard, null => current };
    }

    private static LocalSwitch Switch(Settings s, LocalSwitch o)
    {
        var name = s.WithMain("name").Find("name", Text, "The input's name.");
        var index = s.Get("index", null, Integer<int>(0, ushort.MaxValue), "The input's index, in place of its name.");
        var isInverted = s.Get("inverted", o.Inverted, YesOrNo, "The input is on for remote, and off for local.");
        s.Require((name is null) != (index is null), "needs either a name or an index.");
        return new() { Name = name, Index = index is { } given ? (ushort)given : null, Inverted = isInverted };
    }

    private static Class0Range Class0(Settings s, Class0Range _)
    {
        var group = s.Get("group", null, Whole, "A static object group, such as 30.");
        var variation = s.Get("variation", 0, Whole, "The variation, or 0 for each point's default.");
        var start = s.Get("start", 0, Integer<int>(0, ushort.MaxValue), "The first index.");
        var count = s.Get("count", null, Whole, "The number of indices.");
        s.Require(group is not null && count is not null, "needs a group and a count.");
        return new(group ?? 0, variation, (ushort)start, count ?? 0);
    }

    private static FreezeSchedule Freezes(Settings s, FreezeSchedule o) => o with
    {
        Interval = s.WithMain("interval").Get("interval", o.Interval, Duration, "The time between freezes. It must divide a day evenly."),
        Offset = s.Get("offset", o.Offset, Duration, "The time from midnight to the first freeze of the day."),
        IncludeAnalogs = s.Get("includeAnalogs", o.IncludeAnalogs, YesOrNo, "Freezes analog inputs as well as counters."),
    };

    private static IReadOnlyList<DeviceAttribute> Attributes(Settings s, IReadOnlyList<DeviceAttribute> current)
    {
        List<DeviceAttribute> given = [];
        foreach (var (key, variation) in NamedAttributes)
        {
            if (s.Find(key, Text, $"The text of g0v{variation}.") is { } text
                && s.Make(key, () => DeviceAttribute.Text(variation, text)) is { } made)
            {
                given.Add(made);
            }
        }

        given.AddRange(s.Sections<DeviceAttribute?>("other", null, Attribute, "Any other attribute.").OfType<DeviceAttribute>());
        return [.. current.Where(old => !given.Exists(own => (own.Set, own.Variation) == (old.Set, old.Variation))), .. given];
    }

    private static DeviceAttribute? Attribute(Settings s, DeviceAttribute? _)
    {
        var set = s.Get("set", 0, Integer(0, 255), "The attribute set: 0 is the standard one, and sets from 1 are vendor-specific.");
        var given = s.Get("variation", null, Integer(1, 253), "The attribute's variation in group 0.");
        var variation = given ?? 1;
        DeviceAttribute?[] values =
        [
            s.Find("text", Text, "The value, if it is a text.") is { } text
                ? s.Make("text", () => DeviceAttribute.Text(variation, text, set))
                : null,
            s.Get("unsigned", null, Integer(0u, uint.MaxValue), "The value, if it is an unsigned integer.") is { } count
                ? DeviceAttribute.Count(variation, count, set)
                : null,
            s.Get("signed", null, Whole, "The value, if it is a signed integer.") is { } whole
                ? DeviceAttribute.Whole(variation, whole, set)
                : null,
            s.Get("float", null, Number, "The value, if it is a floating-point number.") is { } real
                ? DeviceAttribute.Real(variation, real, set)
                : null,
        ];
        s.Require(
            given is not null && values.Count(value => value is not null) == 1,
            "needs a variation, and one of text, unsigned, signed and float.");
        return Array.Find(values, value => value is not null);
    }
}
