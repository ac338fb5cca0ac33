using Dnp3Outstation.Files;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Options;

/// <summary>The settings that apply to all of an outstation's masters.</summary>
public sealed record OutstationOptions
{
    internal static readonly OutstationOptions Default = new();

    /// <summary>The functions, objects and qualifiers that are accepted. <see cref="RequestTable.Standard"/> by default.</summary>
    public RequestTable Requests { get; init; } = RequestTable.Standard;

    /// <summary>
    /// Makes the outstation follow the certification procedure of this subset level. Most importantly, points with no variation of their
    /// own are reported in one that the level has, so analogs become integers. None by default.
    /// </summary>
    public SubsetLevel SubsetLevel { get; init; }

    /// <summary>Whether frames to the self address 0xFFFC are answered. Off by default.</summary>
    public bool SelfAddress { get; init; }

    /// <summary>Whether broadcast requests are executed. On by default.</summary>
    public bool AcceptBroadcasts { get; init; } = true;

    /// <summary>
    /// Whether IIN1.7 (DEVICE_RESTART) is set at start-up. On by default. Turn it off for a device that takes no writes, so cannot clear
    /// it.
    /// </summary>
    public bool ReportRestart { get; init; } = true;

    /// <summary>
    /// IIN1.4 (NEED_TIME) is set from start-up until a master writes the time, and again after this long. One day by default. With null the
    /// clock is trusted, and only the application sets that bit.
    /// </summary>
    public TimeSpan? TimeSyncPeriod { get; init; } = TimeSpan.FromDays(1);

    /// <summary>
    /// The clock's time zone, for masters that use local time. Null, the default, is UTC. The clock follows the zone's daylight saving.
    /// </summary>
    public TimeZoneInfo? TimeZone { get; init; }

    /// <summary>
    /// The resolution of the reported clock, event times and freeze times: whole milliseconds, up to a second. 1 ms by default.
    /// </summary>
    public TimeSpan TimeResolution { get; init; } = TimeSpan.FromMilliseconds(1);

    /// <summary>
    /// Whether a common time of occurrence (CTO) is sent as unsynchronized (g51v2) until the clock has been set. On by default.
    /// </summary>
    public bool MarkUnsynchronizedTimes { get; init; } = true;

    /// <summary>
    /// The time delay (g52) in the response to a restart, up to 65535 seconds. Null sends a null response. Half a second by default.
    /// </summary>
    public TimeSpan? RestartDelay { get; init; } = TimeSpan.FromMilliseconds(500);

    /// <summary>How long a handler has, from the request's arrival, before the master gets an error. 4 seconds by default.</summary>
    public TimeSpan HandlerTimeout { get; init; } = TimeSpan.FromSeconds(4);

    /// <summary>
    /// A control is refused with PROCESSING_LIMITED if less than this is left of <see cref="HandlerTimeout"/> when its turn comes. Set it
    /// to the longest time that a handler takes. Null, the default, is a quarter of the timeout.
    /// </summary>
    public TimeSpan? MinControlTime { get; init; }

    /// <summary>Whether the outstation is in local mode, which refuses every control and sets IIN1.5. Off by default.</summary>
    public bool Local { get; init; }

    /// <summary>Where set, the binary input that puts the outstation in local mode.</summary>
    public LocalSwitch? LocalSwitch { get; init; }

    /// <summary>
    /// Whether masters may set the clock. On by default. If off, a time write gets IIN2.2, and IIN1.4 (NEED_TIME) is never set.
    /// </summary>
    public bool AcceptTimeWrites { get; init; } = true;

    /// <summary>Whether masters may ask for a cold or warm restart. On by default. If off, they get IIN2.0.</summary>
    public bool AcceptRestarts { get; init; } = true;

    /// <summary>Whether masters may write the location, code and name (g0v245 to v247), which a store then keeps. Off by default.</summary>
    public bool AcceptAttributeWrites { get; init; }

    /// <summary>Whether pattern controls (g12v2 and v3) are accepted. Handlers get a command for each output. Off by default.</summary>
    public bool AcceptPatternControls { get; init; }

    /// <summary>File transfer. Null, the default, is none.</summary>
    public FileTransferOptions? Files { get; init; }

    /// <summary>
    /// <see cref="Requests"/>, with the rows for attribute writes, pattern controls and file transfer where those are on.
    /// </summary>
    public RequestTable AcceptedRequests => Requests.WidenedBy(this);

    /// <summary>How analog values are converted for integer variations. They are rounded and clamped by default.</summary>
    public IntegerConversion Integers { get; init; }

    /// <summary>
    /// When a variation without flags is replaced by the one with flags. By default, whenever the flags are not just ONLINE.
    /// </summary>
    public FlagPromotion FlagPromotion { get; init; }

    /// <summary>The qualifier of static objects in a response. The smallest by default.</summary>
    public ResponseQualifier StaticQualifier { get; init; }

    /// <summary>Whether a read of the time by count, or for all, is answered with the range 0 to 0, rather than a count of one.</summary>
    public bool TimeAsRange { get; init; }

    /// <summary>Whether events always get qualifier 28, rather than 17 where the index allows.</summary>
    public bool WideEventQualifier { get; init; }

    /// <summary>
    /// If set, the ranges that a class 0 poll returns, in this order, in place of <see cref="Points.PointOptions.InClass0"/>. Points that
    /// the application added to a profile's still follow that option, and come last.
    /// </summary>
    public IReadOnlyList<Class0Range>? Class0 { get; init; }

    /// <summary>Where set, the outstation freezes by itself on this schedule.</summary>
    public FreezeSchedule? FreezeSchedule { get; init; }

    /// <summary>The device attributes (group 0), in addition to the point counts and fragment sizes that the outstation supplies.</summary>
    public IReadOnlyList<DeviceAttribute> Attributes { get; init; } = [];

    /// <summary>
    /// The maximum number of controls in one request, 64 by default. A request with more is refused whole. Under a subset level, only the
    /// excess controls are refused.
    /// </summary>
    public int MaxControlsPerRequest { get; init; } = 64;

    /// <summary>The maximum number of headers, indices and objects in one request, counted together. 1000 by default.</summary>
    public int MaxObjectsPerRequest { get; init; } = 1000;

    /// <summary>The maximum number of static objects that one read may ask for. A million by default.</summary>
    public int MaxObjectsPerResponse { get; init; } = 1_000_000;

    /// <summary>
    /// The maximum number of log lines in a second, 50 by default. Further lines are dropped and counted. The log of controls has ten times
    /// this limit, and the traffic trace has none.
    /// </summary>
    public int LogLinesPerSecond { get; init; } = 50;

    internal OutstationOptions Validated()
    {
        Setting.Require(Requests is not null, nameof(Requests), Requests, "a request table");
        Setting.Positive(nameof(TimeSyncPeriod), TimeSyncPeriod);
        Setting.Require(
            RestartDelay is not { TotalSeconds: < 0 or > ushort.MaxValue }, nameof(RestartDelay), RestartDelay, "from 0 to 65535 seconds");
        var isWhole = TimeResolution is { TotalMilliseconds: >= 1 and <= 1000 } && TimeResolution.Ticks % TimeSpan.TicksPerMillisecond == 0;
        Setting.Require(isWhole, nameof(TimeResolution), TimeResolution, "from 1 to 1000 whole milliseconds");
        Setting.Positive(nameof(HandlerTimeout), HandlerTimeout);
        Setting.Defined(nameof(SubsetLevel), SubsetLevel);
        Setting.Require(
            MinControlTime is not { } least || (least >= TimeSpan.Zero && least < HandlerTimeout),
            nameof(MinControlTime),
            MinControlTime,
            $"from zero to less than {nameof(HandlerTimeout)}");
        Setting.Defined(nameof(Integers), Integers);
        Setting.Defined(nameof(FlagPromotion), FlagPromotion);
        Setting.Defined(nameof(StaticQualifier), StaticQualifier);
        Setting.InRange(nameof(MaxControlsPerRequest), MaxControlsPerRequest, 1, ushort.MaxValue);
        Setting.InRange(nameof(MaxObjectsPerRequest), MaxObjectsPerRequest, 4, ushort.MaxValue);
        Setting.InRange(nameof(MaxObjectsPerResponse), MaxObjectsPerResponse, 1, 10_000_000);
        Setting.InRange(nameof(LogLinesPerSecond), LogLinesPerSecond, 1, 1_000_000);
        FreezeSchedule?.Validate();
        Files?.Validate();
        foreach (var range in Class0 ?? [])
        {
            range.Validate();
        }

        HashSet<int> seen = [];
        foreach (var attribute in Attributes)
        {
            Setting.Require(
                seen.Add((attribute.Set << 8) | attribute.Variation),
                "An attribute's variation",
                attribute.Variation,
                "given once in its set");
        }

        return this;
    }
}
