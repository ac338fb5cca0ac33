using System.IO.Ports;
using Dnp3Outstation.Events;
using Dnp3Outstation.Link;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;
using Dnp3Outstation.Serial;

namespace Dnp3Outstation.Meters.Profiles.Maxsys;

/// <summary>The card's device profile and its tables, as options of the protocol and of a serial line.</summary>
internal static class CardProtocol
{
    private const int StoredEvents = 5000;
    private const int EventsForEachPoint = 5;

    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(10);

    private static readonly (PointType Events, PointType Points, PortFlags Flag)[] EventKinds =
    [
        (PointType.BinaryInput, PointType.BinaryInput, PortFlags.BinaryEvents),
        (PointType.Counter, PointType.Counter, PortFlags.CounterEvents),
        (PointType.FrozenCounter, PointType.Counter, PortFlags.FreezeEvents),
        (PointType.AnalogInput, PointType.AnalogInput, PortFlags.AnalogEvents),
        (PointType.FrozenAnalog, PointType.AnalogInput, PortFlags.FreezeEvents),
    ];

    public static OutstationOptions Outstation(CardSetup setup) => new()
    {
        Requests = CardRequests.For(setup.RelayMode),
        Integers = IntegerConversion.TruncateAndWrap,
        WideEventQualifier = true,
        RestartDelay = null,
        TimeResolution = Tick,
        MarkUnsynchronizedTimes = false,
        TimeSyncPeriod = setup.TimeSyncPeriod,
        FreezeSchedule = setup.Options.Table50.FreezeMinutes is > 0 and var minutes
            ? new() { Interval = TimeSpan.FromMinutes(minutes) }
            : null,
    };

    public static MasterOptions Master(CardSetup setup, IReadOnlyCollection<Point> points) => new()
    {
        Address = setup.HostAddress,
        AnswerAny = true,
        MaxRequestSize = 1024,
        MaxResponseSize = 2048,
        ConfirmTimeout = TimeSpan.FromSeconds(3),
        SelectTimeout = TimeSpan.FromSeconds(4),
        Link = new()
        {
            Confirms = setup.Has(PortFlags.LinkConfirms) ? LinkConfirms.Always : LinkConfirms.Never,
            Retries = setup.Has(PortFlags.LinkRetries) ? 2 : 0,
            Timeout = TimeSpan.FromSeconds(1),
        },
        Unsolicited = new()
        {
            Enabled = setup.Has(PortFlags.Unsolicited),
            ConfirmTimeout = setup.UnsolicitedTimeout,
            Retries = setup.UnsolicitedRetries,
        },
        Events = Pool(setup, points),
    };

    /// <summary>The line's settings. The address is the one in force, which the application may have given instead of table 32.</summary>
    public static SerialSettings Line(CardSetup setup, LinkAddress address)
    {
        var (extended, avoids) = (setup.Options.Table50, setup.Has(PortFlags.CollisionAvoidance));
        return new()
        {
            BaudRate = setup.BaudRate,
            DataBits = 8,
            Parity = Parity.None,
            StopBits = StopBits.One,
            CollisionAvoidance = avoids,
            CollisionFixedDelay = Tick * (address.Value & 0xFF),
            CollisionRandomDelay = Tick * setup.Options.Table32.Value,
            DelayBeforeSending = Tick * (avoids ? 0 : extended.PreTransmitDelay),
            DelayAfterSending = Tick * (extended.PreTransmitDelay == 0 ? 0 : extended.PostTransmitDelay),
        };
    }

    private static EventBufferOptions Pool(CardSetup setup, IReadOnlyCollection<Point> points)
    {
        var shares = EventKinds.Where(kind => setup.Has(kind.Flag)).Sum(kind => points.Count(point => point.Type == kind.Points));
        return new()
        {
            Policy = EventBufferPolicy.SharedPool,
            Capacity = StoredEvents - (shares * EventsForEachPoint),
            GuaranteedPerPoint = EventsForEachPoint,
            ExclusiveShares = true,

            // Assigning a class must not bring back a kind of event that has no storage.
            CapacityByType = EventKinds.Where(kind => !setup.Has(kind.Flag)).ToDictionary(kind => kind.Events, _ => 0),
        };
    }
}
