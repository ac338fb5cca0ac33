using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using static Dnp3Outstation.Objects.FunctionCode;
using static Dnp3Outstation.Objects.Qualifier;

namespace Dnp3Outstation.Meters.Profiles.Maxsys;

/// <summary>The card's implementation table.</summary>
internal static class CardRequests
{
    private static readonly FunctionCode[] Reads = [Read];
    private static readonly FunctionCode[] Reports = [Read, EnableUnsolicited, DisableUnsolicited, AssignClass];
    private static readonly FunctionCode[] AnalogFunctions = [Read, Freeze, FreezeNoAck, FreezeAtTime, FreezeAtTimeNoAck];
    private static readonly FunctionCode[] CounterFunctions =
        [Read, Freeze, FreezeNoAck, FreezeAndClear, FreezeAndClearNoAck, FreezeAtTime, FreezeAtTimeNoAck];

    private static readonly Qualifier[] Ranges = [Range8, Range16, All];
    private static readonly Qualifier[] Counts = [Count8, Count16];
    private static readonly Qualifier[] AllOrCounts = [All, Count8, Count16];

    private static readonly (int Group, int First, int Last, FunctionCode[] Functions, Qualifier[] Qualifiers)[] Rows =
    [
        (1, 0, 2, Reads, Ranges),
        (2, 0, 3, Reports, AllOrCounts),
        (10, 0, 0, Reads, Ranges),
        (10, 2, 2, Reads, Ranges),
        (20, 0, 8, CounterFunctions, Ranges),
        (21, 0, 12, Reads, Ranges),
        (22, 0, 8, Reports, AllOrCounts),
        (23, 0, 8, Reports, AllOrCounts),
        (30, 0, 4, AnalogFunctions, Ranges),
        (31, 0, 6, Reads, Ranges),
        (32, 0, 4, Reports, AllOrCounts),
        (33, 0, 4, Reports, AllOrCounts),
        (50, 0, 0, Reads, Counts),
        (50, 1, 1, [Read, Write], Counts),
        (50, 2, 2, [FreezeAtTime, FreezeAtTimeNoAck], Counts),
        (60, 1, 1, Reads, [All]),
        (60, 2, 4, Reports, AllOrCounts),
        (80, 1, 1, [Read, Write], [Range8, Range16]),
    ];

    public static int LastVariationOf(int group) => Rows.Last(row => row.Group == group).Last;

    public static RequestTable For(PortFlags relayMode)
    {
        FunctionCode[] controls = relayMode switch
        {
            PortFlags.SelectBeforeOperate => [Select, Operate],
            PortFlags.DirectOperate => [DirectOperate],
            PortFlags.DirectOperateNoAck => [DirectOperateNoAck],
            _ => [],
        };
        var rules =
            from row in Rows.Append((Group: 12, First: 1, Last: 1, Functions: controls, Qualifiers: [Index8, Index16]))
            where row.Functions.Length > 0
            orderby row.Group
            from variation in Enumerable.Range(row.First, row.Last - row.First + 1)
            select new RequestRule(row.Group, variation, row.Functions, row.Qualifiers);
        return new(rules, [ColdRestart, WarmRestart]);
    }
}
