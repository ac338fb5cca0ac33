using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using static Dnp3Outstation.Objects.FunctionCode;
using static Dnp3Outstation.Objects.Qualifier;

namespace Dnp3Outstation.Options;

/// <summary>The library's own implementation table. The extended form adds what only older devices accept.</summary>
internal static class StandardRequests
{
    public static readonly FunctionCode[] Bare = [ColdRestart, WarmRestart, DelayMeasurement, RecordCurrentTime];

    public static List<RequestRule> Rules(bool extended)
    {
        Qualifier[] ranges = extended ? [Range8, Range16, Address8, Address16] : [Range8, Range16];
        Qualifier[] indices = extended ? [Index8, Index8Count16, Index16Count8, Index16] : [Index8, Index16];
        Qualifier[] counts = [Count8, Count16], all = [All], allOrCount = [All, .. counts];
        Qualifier[] anyPoints = [.. ranges, .. allOrCount, .. indices], withObjects = [.. ranges, .. counts, .. indices];
        Qualifier[] reporting = extended ? allOrCount : all;
        FunctionCode[] freezes =
            [Freeze, FreezeNoAck, FreezeAtTime, FreezeAtTimeNoAck], controls = [Select, Operate, DirectOperate, DirectOperateNoAck];
        FunctionCode[] read =
            [Read], write = [Write], assign = [AssignClass], eventFunctions = [EnableUnsolicited, DisableUnsolicited, AssignClass];

        List<RequestRule> rules = [new(0, null, read, [.. ranges, All, .. indices])];
        void AddEach(int group, int first, FunctionCode[] functions, Qualifier[] qualifiers)
        {
            for (var number = first; number == 0 || Variations.Find(group, number) is not null; number++)
            {
                rules.Add(new(group, number, functions, qualifiers));
            }
        }

        foreach (var kind in PointKind.All)
        {
            if (kind.Type == PointType.OctetString)
            {
                rules.AddRange(new(110, 0, [Read, AssignClass], anyPoints), new(111, 0, read, allOrCount));
            }
            else if (kind.EventGroup != 0)
            {
                var pointGroup =
                    !kind.IsCommand ? kind.StaticGroup : kind.EventGroup == 13 ? Variations.RelayBlockGroup : Variations.AnalogBlockGroup;
                if (!kind.IsCommand)
                {
                    AddEach(kind.StaticGroup, 0, read, anyPoints);
                }

                rules.Add(new(pointGroup, 0, assign, anyPoints));
                AddEach(kind.EventGroup, 0, read, allOrCount);
                if (extended)
                {
                    AddEach(kind.EventGroup, 0, eventFunctions, allOrCount);
                }
            }
        }

        FunctionCode[] counterFreezes = [Freeze, FreezeNoAck, FreezeAndClear, FreezeAndClearNoAck, FreezeAtTime, FreezeAtTimeNoAck];
        if (extended)
        {
            AddEach(20, 1, counterFreezes, anyPoints);
            AddEach(30, 1, freezes, anyPoints);
            rules.AddRange(
                new(50, 0, read, counts), new(50, 1, [Read, Write], withObjects), new(50, 1, read, all), new(80, 1, write, indices));
        }

        AddEach(34, 0, read, anyPoints);
        AddEach(34, 1, write, [.. ranges, .. indices]);
        AddEach(41, 1, controls, extended ? withObjects : indices);
        rules.AddRange(
            new(10, 1, write, ranges),
            new(12, 1, controls, extended ? withObjects : indices),
            new(20, 0, counterFreezes, anyPoints),
            new(30, 0, freezes, anyPoints),
            new(50, 1, [Read, Write], counts),
            new(50, 2, [FreezeAtTime, FreezeAtTimeNoAck], counts),
            new(50, 3, write, counts),
            new(50, 4, read, anyPoints),
            new(50, 4, write, [.. ranges, .. indices]),
            new(60, 1, [Read, AssignClass], reporting),
            new(80, 1, [Read, Write], ranges));
        AddEach(60, 2, read, allOrCount);
        AddEach(60, 2, eventFunctions, reporting);
        return [.. rules.OrderBy(rule => (rule.Group << 8) | (rule.Variation ?? 0))];
    }
}
