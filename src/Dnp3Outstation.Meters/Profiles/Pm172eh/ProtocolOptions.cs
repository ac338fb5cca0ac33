using Dnp3Outstation.Events;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using static Dnp3Outstation.Objects.FunctionCode;
using static Dnp3Outstation.Objects.Qualifier;

namespace Dnp3Outstation.Meters.Profiles.Pm172eh;

/// <summary>The device profile and implementation table of appendices A and B, and the options that registers set.</summary>
internal static class ProtocolOptions
{
    private static readonly RequestTable Requests = new(Rules(), [ColdRestart, DelayMeasurement]);

    public static OutstationOptions OutstationIn(Setup setup) => new()
    {
        Requests = Requests,
        StaticQualifier = ResponseQualifier.EchoOrWide,
        FlagPromotion = FlagPromotion.ForQuality,
        MaxControlsPerRequest = byte.MaxValue, // The only limit is the size of a request.
        TimeSyncPeriod = TimeSpan.FromSeconds(setup[Ao.TimeSyncPeriod]),
        Class0 = [.. Ao.Class0Groups.Starts.Select(at => Class0Group(setup, at)).Where(range => range is { Group: > 0, Count: > 0 })],
    };

    public static MasterOptions MasterIn(Setup setup) => new()
    {
        AnswerAny = true,
        MaxRequestSize = 249,
        MultiFragment = MultiFragment.Paced,
        Events = new() { Policy = EventBufferPolicy.PerClassOctets, Capacity = 128 },
        SelectTimeout = TimeSpan.FromSeconds(setup[Ao.SelectTimeout]),
        FragmentInterval = TimeSpan.FromMilliseconds(setup[Ao.FragmentInterval]),
    };

    public static Class0Range Class0Group(Setup setup, int at) => new(setup[at] >> 8, setup[at] & 0xFF, setup[at + 1], setup[at + 2]);

    /// <summary>Changes only the options whose registers have changed, so that the application's own choices for the rest stand.</summary>
    public static void Apply(Outstation outstation, Setup before, Setup after)
    {
        int[] changed = [.. after.DifferencesFrom(before)];
        var (wanted, forMasters) = (OutstationIn(after), MasterIn(after));
        outstation.Configure(options => options with
        {
            TimeSyncPeriod = (changed.Contains(Ao.TimeSyncPeriod) ? wanted : options).TimeSyncPeriod,
            Class0 = (changed.Any(Ao.Class0Groups.Contains) ? wanted : options).Class0,
        });
        outstation.ConfigureMasters(options => options with
        {
            SelectTimeout = (changed.Contains(Ao.SelectTimeout) ? forMasters : options).SelectTimeout,
            FragmentInterval = (changed.Contains(Ao.FragmentInterval) ? forMasters : options).FragmentInterval,
        });
    }

    // Table A-1. Appendix B adds that every object can be read with qualifier 06.
    private static RequestRule[] Rules()
    {
        Qualifier[] d = [Range8, Range16, Address8, Address16, Index8, Index8Count16, Index16Count8, Index16];
        Qualifier[] a = [.. d, Count8, Count16], anyPoints = [.. a, All], anyEvents = [All, Count8, Count16];
        FunctionCode[] controls = [FunctionCode.Select, Operate, DirectOperate, DirectOperateNoAck];
        return
        [
            .. Reads(1, anyPoints, 1, 2),
            .. Reads(2, anyEvents, 1, 2),
            .. Reads(10, anyPoints, 1, 2),
            new(12, 1, controls, a),
            .. Reads(20, anyPoints, 1, 2, 5, 6),
            new(20, 0, [Freeze, FreezeNoAck, FreezeAndClear, FreezeAndClearNoAck], [All]),
            .. Reads(21, anyPoints, 1, 2, 5, 6, 9, 10),
            .. Reads(22, anyEvents, 1, 2, 5, 6),
            .. Reads(30, anyPoints, 1, 2, 3, 4),
            .. Reads(32, anyEvents, 1, 2, 3, 4),
            .. Reads(40, anyPoints, 1, 2),
            new(41, 1, controls, a),
            new(41, 2, controls, a),
            new(50, 1, [Read, Write], a),
            new(60, 1, [Read], [All]),
            new(60, 2, [Read], anyEvents),
            new(60, 3, [Read], anyEvents),
            new(60, 4, [Read], anyEvents),
            new(80, 1, [Write], d),
        ];
    }

    private static RequestRule[] Reads(int group, Qualifier[] qualifiers, params int[] variations) =>
        [new(group, 0, [Read], [All]), .. variations.Select(variation => new RequestRule(group, variation, [Read], qualifiers))];
}
