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
            "subsetLevel", o.SubsetLevel, Level, "Keeps default variations and errors to this subset level, as certification asks."),
        SelfAddress = s.Get("selfAddress", o.SelfAddress, YesOrNo, "Answers frames to the self address, 0xFFFC."),
        AcceptBroadcasts = s.Get("acceptBroadcasts", o.AcceptBroadcasts, YesOrNo, "Obeys broadcasts."),
        ReportRestart = s.Get("reportRestart", o.ReportRestart, YesOrNo, "Sets DEVICE_RESTART after a start."),
        TimeSyncPeriod = s.Get(
            "timeSyncPeriod", o.TimeSyncPeriod, Duration.Or("never"), "How long after a time write NEED_TIME is set again."),
        TimeZone = s.Find("timezone", Zone, "The zone of the clock, for masters on local time. A device's own key sets the meter's too.")
            ?? o.TimeZone,
        TimeResolution = s.Get("timeResolution", o.TimeResolution, Duration, "The step in which times are reported."),
        MarkUnsynchronizedTimes = s.Get(
            "markUnsynchronizedTimes", o.MarkUnsynchronizedTimes, YesOrNo, "Sends a common time as g51v2 until the clock has been set."),
        RestartDelay = s.Get("restartDelay", o.RestartDelay, Duration.Or("none"), "The delay that a restart is answered with."),
        HandlerTimeout = s.Get("handlerTimeout", o.HandlerTimeout, Duration, "How long a control may take before it counts as failed."),
        MinControlTime = s.Get(
            "minControlTime",
            o.MinControlTime,
            Duration.Or("auto"),
            "The least of `handlerTimeout` that must be left for a control to be begun. `auto` is a quarter."),
        Local = s.Get("local", o.Local, YesOrNo, "Local mode: refuses every control, and sets IIN1.5."),
        LocalSwitch = s.Optional(
            "localSwitch", o.LocalSwitch, new(), Switch, "A binary input that means local mode while on or not online."),
        AcceptTimeWrites = s.Get("acceptTimeWrites", o.AcceptTimeWrites, YesOrNo, "Lets masters set the clock."),
        AcceptRestarts = s.Get("acceptRestarts", o.AcceptRestarts, YesOrNo, "Lets masters ask for a cold or warm restart."),
        AcceptAttributeWrites = s.Get(
            "acceptAttributeWrites", o.AcceptAttributeWrites, YesOrNo, "Lets masters write the location, code and name attributes."),
        AcceptPatternControls = s.Get(
            "acceptPatternControls", o.AcceptPatternControls, YesOrNo, "Takes pattern controls (g12v2 and g12v3)."),
        Integers = s.Get("integers", o.Integers, Choice<IntegerConversion>(), "How analogs become integers."),
        FlagPromotion = s.Get(
            "flagPromotion", o.FlagPromotion, Choice<FlagPromotion>(), "When flags are sent although the variation asked for has none."),
        StaticQualifier = s.Get("staticQualifier", o.StaticQualifier, Choice<ResponseQualifier>(), "The qualifier of static objects."),
        WideEventQualifier = s.Get("wideEventQualifier", o.WideEventQualifier, YesOrNo, "Always sends events with qualifier 28."),
        TimeAsRange = s.Get("timeAsRange", o.TimeAsRange, YesOrNo, "Answers a read of the time with the range 0 to 0, not a count of one."),
        MaxControlsPerRequest = s.Get("maxControlsPerRequest", o.MaxControlsPerRequest, Whole, "The most controls in one request."),
        MaxObjectsPerRequest = s.Get(
            "maxObjectsPerRequest", o.MaxObjectsPerRequest, Whole, "The most headers, indices and objects in one request."),
        MaxObjectsPerResponse = s.Get(
            "maxObjectsPerResponse", o.MaxObjectsPerResponse, Whole, "The most static objects that one read may ask for."),
        LogLinesPerSecond = s.Get("logLinesPerSecond", o.LogLinesPerSecond, Whole, "The most log lines in a second; the rest are counted."),
        Class0 = s.Sections("class0", default(Class0Range), Class0, "Exactly what a class 0 poll returns, in this order.")
            is { Count: > 0 } ranges ? ranges : o.Class0,
        FreezeSchedule = s.Optional("freezeSchedule", o.FreezeSchedule, new(), Freezes, "Freezes that follow the outstation's clock."),
        Attributes = s.Section("attributes", o.Attributes, Attributes, "The device attributes that masters read in group 0."),
    };

    private static RequestTable Requests(Settings s, RequestTable current)
    {
        var isExtended = s.Get(
            "requests",
            null,
            Choice(("standard", false), ("extended", true)),
            "Accepts all that the library implements, in place of a device's table. `extended` adds qualifiers 03, 04, 18 and 27.");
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
        var group = s.Get("group", null, Whole, "A static group.");
        var variation = s.Get("variation", 0, Whole, "Its variation, or 0 for each point's own.");
        var start = s.Get("start", 0, Integer<int>(0, ushort.MaxValue), "The first index.");
        var count = s.Get("count", null, Whole, "How many indices.");
        s.Require(group is not null && count is not null, "needs a group and a count.");
        return new(group ?? 0, variation, (ushort)start, count ?? 0);
    }

    private static FreezeSchedule Freezes(Settings s, FreezeSchedule o) => o with
    {
        Interval = s.WithMain("interval").Get("interval", o.Interval, Duration, "The time between freezes, which must divide a day."),
        Offset = s.Get("offset", o.Offset, Duration, "How long after the clock's midnight the day's first freeze falls."),
        IncludeAnalogs = s.Get("includeAnalogs", o.IncludeAnalogs, YesOrNo, "Freezes analog inputs as well as counters."),
    };

    private static IReadOnlyList<DeviceAttribute> Attributes(Settings s, IReadOnlyList<DeviceAttribute> current)
    {
        List<DeviceAttribute> given = [];
        foreach (var (key, variation) in NamedAttributes)
        {
            if (s.Find(key, Text, $"Variation {variation}.") is { } text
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
        var set = s.Get("set", 0, Integer(0, 255), "0 for the standard's attributes, from 1 for a vendor's own.");
        var given = s.Get("variation", null, Integer(1, 253), "Which attribute it is.");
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
