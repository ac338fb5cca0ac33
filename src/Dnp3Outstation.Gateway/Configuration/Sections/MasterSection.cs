using Dnp3Outstation.Events;
using Dnp3Outstation.Link;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;
using static Dnp3Outstation.Gateway.Configuration.Kinds;

namespace Dnp3Outstation.Gateway.Configuration.Sections;

/// <summary>The <c>master</c> section: what the user changes of the options that a device gives each master.</summary>
internal sealed record MasterSection(Func<MasterOptions, MasterOptions> Change)
{
    public static MasterSection Default { get; } = new(same => same);

    /// <summary>Null without authentication. It is not part of <see cref="Change"/>, as only serving needs the key files.</summary>
    public MasterKeys? Keys { get; init; }

    public static MasterSection Read(Settings s, MasterSection _) => new(s.WithMain("address").Defer(new MasterOptions(), Master))
    {
        Keys = AuthenticationSection.Within(s) is { } authentication ? new(authentication) : null,
    };

    private static MasterOptions Master(Settings s, MasterOptions o) => Conversation(s, Identity(s, o));

    // Some devices answer any master until an address is set, so neither of those two is set unless it was given.
    private static MasterOptions Identity(Settings s, MasterOptions o)
    {
        var address = s.Get("address", o.Address, Station, "The master's link address.");
        o = s.LayersOf("address").Count > 0 ? o with { Address = address } : o;
        o = o with { Name = s.Find("name", Text, "The master's name in logs and in the store. By default, its link address.") ?? o.Name };
        var answerAny = s.Get("answerAny", o.AnswerAny, YesOrNo, "Also answers requests from any link address that no other master has.");
        return s.LayersOf("answerAny").Count > 0 ? o with { AnswerAny = answerAny } : o;
    }

    private static MasterOptions Conversation(Settings s, MasterOptions o) => o with
    {
        RemoteAddress = s.Find("remoteAddress", IpAddress, "Accepts this master only from this IP address.") ?? o.RemoteAddress,
        Channel = s.Find("channel", Text, "Accepts this master only on the channel with this name.") ?? o.Channel,
        MaxResponseSize = s.Get("maxResponseSize", o.MaxResponseSize, Whole,
            "The maximum size of a response fragment, 50 to 65535 octets."),
        MaxRequestSize = s.Get("maxRequestSize", o.MaxRequestSize, Whole, "The maximum size of a request fragment, 249 to 65535 octets."),
        ConfirmTimeout = s.Get("confirmTimeout", o.ConfirmTimeout, Duration,
            "How long the outstation waits for the application confirm of a solicited response."),
        SelectTimeout = s.Get("selectTimeout", o.SelectTimeout, Duration,
            "For select before operate (SBO), the time allowed between the select and the operate."),
        RetryWindow = s.Get("retryWindow", o.RetryWindow, Duration, "For this long, an identical control on a new connection counts as a "
            + "retry. It gets the first response and does not operate again."),
        MultiFragment = s.Get("multiFragment", o.MultiFragment, Choice<MultiFragment>(),
            "Multi-fragment responses: `confirmed` waits for each confirm, `paced` sends at `fragmentInterval`, and `never` refuses them."),
        FragmentInterval = s.Get("fragmentInterval", o.FragmentInterval, Duration,
            "The pause between fragments when `multiFragment` is `paced`."),
        DefaultVariations = s.Dictionary(
            "defaultVariations", o.DefaultVariations, Whole, Whole,
            "The variation that is sent for a class poll or a request for variation 0. KEY is the group number."),
        Link = s.Section("link", o.Link, Link, "Link-layer confirms and keep-alives."),
        Unsolicited = s.Section("unsolicited", o.Unsolicited, Unsolicited, "Unsolicited responses."),
        Events = s.Section("events", o.Events, Events, "This master's event buffer."),
    };

    private static LinkOptions Link(Settings s, LinkOptions o) => o with
    {
        Confirms = s.Get("confirms", o.Confirms, Choice<LinkConfirms>(), "Which frames request a link-layer confirm."),
        Timeout = s.Get("timeout", o.Timeout, Duration, "How long the outstation waits for a link ACK or LINK_STATUS."),
        Retries = s.Get("retries", o.Retries, Whole, "How many times an unacknowledged frame is repeated."),
        KeepAlive = s.Get("keepAlive", o.KeepAlive, Duration.Or("off"),
            "The idle time after which the outstation sends REQUEST_LINK_STATUS."),
        AcceptResetUserProcess = s.Get(
            "acceptResetUserProcess", o.AcceptResetUserProcess, YesOrNo, "Acknowledges the obsolete link function RESET_USER_PROCESS."),
    };

    private static UnsolicitedOptions Unsolicited(Settings s, UnsolicitedOptions o) => o with
    {
        Enabled = s.WithMain("enabled").Get("enabled", o.Enabled, YesOrNo,
            "Allows unsolicited responses. The master must still enable the event classes that it wants."),
        HoldTime = s.Get("holdTime", o.HoldTime, Duration,
            "How long the outstation waits after an event, to collect more events for the same unsolicited response."),
        HoldJitter = s.Get("holdJitter", o.HoldJitter, Duration, "The maximum random time that is added to `holdTime`."),
        HoldCount = s.Get("holdCount", o.HoldCount, Whole, "When this many events are waiting, they are sent before `holdTime` is over."),
        ConfirmTimeout = s.Get("confirmTimeout", o.ConfirmTimeout, Duration.Or("forever"),
            "How long the outstation waits for the confirm of an unsolicited response before it retries."),
        Retries = s.Get("retries", o.Retries, Whole.Or("forever"),
            "How many times an unconfirmed unsolicited response with events is repeated."),
        OfflineDelay = s.Get(
            "offlineDelay", o.OfflineDelay, Duration.Or("forever"),
            "The pause after the last retry, before the outstation tries again. A request from the master ends it early."),
        InitialClasses = s.List(
            "initialClasses",
            o.InitialClasses,
            Choice(("1", EventClass.Class1), ("2", EventClass.Class2), ("3", EventClass.Class3)),
            "The classes that are enabled at start-up, for a master that never sends ENABLE_UNSOLICITED."),
        ReadsOvertakeEmptyResponse = s.Get(
            "readsOvertakeEmptyResponse",
            o.ReadsOvertakeEmptyResponse,
            YesOrNo,
            "Answers a read at once while the null unsolicited response is unconfirmed, for a master that polls before it confirms."),
    };

    private static EventBufferOptions Events(Settings s, EventBufferOptions o) => o with
    {
        Policy = s.Get("policy", o.Policy, Choice<EventBufferPolicy>(),
            "How the buffer is divided: by point type, by event class, or as one pool for all points."),
        Capacity = s.Get("capacity", o.Capacity, Whole, "The buffer size: events for each type (`per-type`), octets for each class "
            + "(`per-class-octets`), or events in all (`shared-pool`)."),
        CapacityByType = s.Dictionary(
            "capacityByType",

            // The user's capacity replaces a device's own for each type, but a type that the device has switched off stays off.
            s.LayersOf("capacity").Count == 0 ? o.CapacityByType : o.CapacityByType?.Where(type => type.Value == 0).ToDictionary(),
            Choice<PointType>(),
            Whole,
            "The buffer size for one point type. KEY is the type, such as `analog-input`."),
        GuaranteedPerPoint = s.Get("guaranteedPerPoint", o.GuaranteedPerPoint, Whole,
            "With `shared-pool`, the number of events that each point can keep, however busy the other points are."),
        ExclusiveShares = s.Get("exclusiveShares", o.ExclusiveShares, YesOrNo,
            "With `shared-pool`, reserves `guaranteedPerPoint` for each point in addition to `capacity`."),
    };
}
