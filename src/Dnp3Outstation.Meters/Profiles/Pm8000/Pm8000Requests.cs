using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using static Dnp3Outstation.Objects.FunctionCode;
using static Dnp3Outstation.Objects.Qualifier;

namespace Dnp3Outstation.Meters.Profiles.Pm8000;

/// <summary>The PM8000's implementation table.</summary>
internal static class Pm8000Requests
{
    /// <summary>The variations of each group for which a port can choose a default.</summary>
    public static IReadOnlyDictionary<int, int[]> Variations { get; } = new SortedDictionary<int, int[]>
    {
        [1] = [1, 2],
        [2] = [1, 2, 3],
        [20] = [1, 2, 5, 6],
        [21] = [1, 2, 5, 6, 9, 10],
        [22] = [1, 2, 5, 6],
        [23] = [1, 2, 5, 6],
        [30] = [1, 2, 3, 4, 5, 6],
        [31] = [1, 2, 3, 4, 5, 6],
        [32] = [1, 2, 3, 4, 5, 6, 7, 8],
        [33] = [1, 2, 3, 4],
        [40] = [1, 2, 3, 4],
    };

    public static RequestTable Create()
    {
        FunctionCode[] read = [Read], controls = [Select, Operate, DirectOperate, DirectOperateNoAck];
        Qualifier[] ranges = [Range8, Range16], events = [All, Count8, Count16], indices = [Index8, Index16];
        Qualifier[] points = [.. ranges, .. events, .. indices];
        IEnumerable<RequestRule> Reads(int group, Qualifier[] qualifiers) =>
            RequestRows.Of(group, [0, .. Variations[group]], read, qualifiers);

        RequestRule[] rules =
        [
            .. Reads(1, points),
            .. Reads(2, events),
            .. RequestRows.Of(10, [0, 1, 2], read, points),
            new(12, 1, controls, indices),
            .. Reads(20, points),
            new(20, 0, [Freeze, FreezeNoAck, FreezeAndClear, FreezeAndClearNoAck], [.. ranges, .. events]),
            .. RequestRows.Of(21, [0, 1, 2], read, points),
            .. RequestRows.Of(21, [5, 6, 9, 10], read, [.. ranges, All]),
            .. Reads(22, events),
            .. Reads(23, events),
            .. Reads(30, points),
            new(30, 0, [Freeze, FreezeNoAck], points),
            .. Reads(31, points),
            .. Reads(32, events),
            .. Reads(33, events),
            .. Reads(40, points),
            .. RequestRows.Of(41, [1, 2, 3, 4], controls, indices),
            new(50, 1, read, [.. ranges, .. events]),
            new(50, 1, [Write], [Count8]),
            .. RequestRows.Of(60, [1, 2, 3, 4], read, events),

            // These are refused as unknown functions on a port that does not report unsolicited.
            .. RequestRows.Of(60, [2, 3, 4], [EnableUnsolicited, DisableUnsolicited], [All]),
            new(80, 1, read, ranges),
            new(80, 1, [Write], [Range8]),
        ];
        return new(rules, [ColdRestart, WarmRestart, DelayMeasurement]);
    }
}
