using Dnp3Outstation.Events;
using Dnp3Outstation.Gateway.Sites;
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
        o = o with { Name = s.Find("name", Text, "What logs and the store call the master; its address if not given.") ?? o.Name };
        var answerAny = s.Get("answerAny", o.AnswerAny, YesOrNo, "Also answers any address that no other master has.");
        return s.LayersOf("answerAny").Count > 0 ? o with { AnswerAny = answerAny } : o;
    }

    private static MasterOptions Conversation(Settings s, MasterOptions o) => o with
    {
        RemoteAddress = s.Find("remoteAddress", IpAddress, "Only a connection from this address is this master's.") ?? o.RemoteAddress,
        Channel = s.Find("channel", Text, "Only a connection of the channel with this name is this master's.") ?? o.Channel,
        MaxResponseSize = s.Get("maxResponseSize", o.MaxResponseSize, Whole, "The largest fragment sent, 50 to 65535 octets."),
        MaxRequestSize = s.Get("maxRequestSize", o.MaxRequestSize, Whole, "The largest fragment accepted, 249 to 65535 octets."),
        ConfirmTimeout = s.Get("confirmTimeout", o.ConfirmTimeout, Duration, "How long a polled response waits for its confirm."),
        SelectTimeout = s.Get("selectTimeout", o.SelectTimeout, Duration, "How long a select stays good."),
        RetryWindow = s.Get("retryWindow", o.RetryWindow, Duration, "How long the same control on another connection counts as a retry."),
        MultiFragment = s.Get("multiFragment", o.MultiFragment, Choice<MultiFragment>(), "How a response of several fragments is sent."),
        FragmentInterval = s.Get("fragmentInterval", o.FragmentInterval, Duration, "The pause between paced fragments."),
        DefaultVariations = s.Dictionary(
            "defaultVariations", o.DefaultVariations, Whole, Whole, "By group number, the variation sent when the master names none."),
        Link = s.Section("link", o.Link, Link, "The link layer's confirms and keep-alives."),
        Unsolicited = s.Section("unsolicited", o.Unsolicited, Unsolicited, "Unsolicited reporting."),
        Events = s.Section("events", o.Events, Events, "The room for this master's events."),
    };

    private static LinkOptions Link(Settings s, LinkOptions o) => o with
    {
        Confirms = s.Get("confirms", o.Confirms, Choice<LinkConfirms>(), "Which frames are sent as confirmed data."),
        Timeout = s.Get("timeout", o.Timeout, Duration, "The wait for an acknowledgement or a link status."),
        Retries = s.Get("retries", o.Retries, Whole, "How often an unacknowledged frame is sent again."),
        KeepAlive = s.Get("keepAlive", o.KeepAlive, Duration.Or("off"), "The silence after which the master's link status is requested."),
        AcceptResetUserProcess = s.Get(
            "acceptResetUserProcess", o.AcceptResetUserProcess, YesOrNo, "Acknowledges the obsolete reset-user-process frame."),
    };

    private static UnsolicitedOptions Unsolicited(Settings s, UnsolicitedOptions o) => o with
    {
        Enabled = s.WithMain("enabled").Get("enabled", o.Enabled, YesOrNo, "Offers it. The master must still enable its classes."),
        HoldTime = s.Get("holdTime", o.HoldTime, Duration, "How long an event waits for others to share its response."),
        HoldJitter = s.Get("holdJitter", o.HoldJitter, Duration, "The most that is added at random to each hold time."),
        HoldCount = s.Get("holdCount", o.HoldCount, Whole, "This many waiting events are sent at once."),
        ConfirmTimeout = s.Get("confirmTimeout", o.ConfirmTimeout, Duration.Or("forever"), "The wait for the confirm before a retry."),
        Retries = s.Get("retries", o.Retries, Whole.Or("forever"), "How often events are sent again."),
        OfflineDelay = s.Get(
            "offlineDelay", o.OfflineDelay, Duration.Or("forever"), "The silence after the last retry, unless the master speaks first."),
        InitialClasses = s.List(
            "initialClasses",
            o.InitialClasses,
            Choice(("1", EventClass.Class1), ("2", EventClass.Class2), ("3", EventClass.Class3)),
            "The classes that are enabled from the start, for a master that never enables any."),
        ReadsOvertakeEmptyResponse = s.Get(
            "readsOvertakeEmptyResponse",
            o.ReadsOvertakeEmptyResponse,
            YesOrNo,
            "Lets a read end the wait for the confirm of the empty response after a restart."),
    };

    private static EventBufferOptions Events(Settings s, EventBufferOptions o) => o with
    {
        Policy = s.Get("policy", o.Policy, Choice<EventBufferPolicy>(), "How the room is divided."),
        Capacity = s.Get("capacity", o.Capacity, Whole, "Events for each type, octets for each class, or events in the pool."),
        CapacityByType = s.Dictionary(
            "capacityByType",

            // The user's capacity replaces a device's own for each type, but a type that the device has switched off stays off.
            s.LayersOf("capacity").Count == 0 ? o.CapacityByType : o.CapacityByType?.Where(type => type.Value == 0).ToDictionary(),
            Choice<PointType>(),
            Whole,
            "The capacity of one type, such as `analog-input`."),
        GuaranteedPerPoint = s.Get("guaranteedPerPoint", o.GuaranteedPerPoint, Whole, "Each point's sure share of the pool."),
        ExclusiveShares = s.Get("exclusiveShares", o.ExclusiveShares, YesOrNo, "Puts the shares on top of the pool, and never lends them."),
    };
}
