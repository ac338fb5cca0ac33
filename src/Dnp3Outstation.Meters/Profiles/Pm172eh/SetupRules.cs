using System.Globalization;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.Profiles.Pm172eh;

/// <summary>A register whose value cannot stand. <paramref name="Allowed"/> completes "it must be".</summary>
internal sealed record SetupFault(int Index, long Value, string Allowed);

/// <summary>
/// The rules between registers. The manual lets a master fill a cleared group one register at a time, so a count that is still zero is
/// a fault only where <paramref name="isWritten"/> says that it has just been given.
/// </summary>
internal sealed class SetupRules(Setup setup, Func<int, bool> isWritten)
{
    public SetupFault? FirstFault() => MappedPoints()
        ?? Setpoint.AllIn(setup).Select(EventDefinition)
            .Concat(AnalogChannel.Starts.Select(Channel))
            .Concat(Ao.PulsingRelays.Starts.Select(PulsingRelay))
            .Concat(Ao.Class0Groups.Starts.Select(Class0Group))
            .FirstOrDefault(fault => fault is not null);

    private static bool Exists(int group, int index) => group switch
    {
        1 => DataPoints.Find(PointType.BinaryInput, index) is not null,
        10 => ControlPoints.Exists(index),
        20 or 21 => DataPoints.Find(PointType.Counter, index) is not null,
        30 => DataPoints.Find(PointType.AnalogInput, index) is not null,
        _ => SetupRegisters.ByIndex.ContainsKey(index),
    };

    private SetupFault? MappedPoints()
    {
        int[] counts = [Ao.MappedCounters, Ao.MappedBinaries, Ao.MappedAnalogs];
        return counts.Sum(index => setup[index]) <= Ao.Setpoints.Count ? null : Fault(
            counts.First(index => setup[index] > 0), $"such that mappedAnalogs, mappedBinaries and mappedCounters add up to 32 at most");
    }

    private SetupFault? EventDefinition(Setpoint setpoint)
    {
        var (at, standard) = (Ao.Setpoints.Start(setpoint.Group), Setpoint.DefaultIn(setup, setpoint.Group));
        if (setpoint.Type != standard.Type)
        {
            return Fault(at + 2, $"a control field with {standard.Control} in bits 0-1, as the numbers of mapped points say");
        }

        if (!setpoint.HasValidFields)
        {
            return Fault(at + 2, $"a control field with 0 in bits 3-4, a class of 0 to 2 in bits 5-6, and 0, 1 or 3 in bits 8-9");
        }

        if (setpoint.Type is null && setpoint.IsEnabled)
        {
            return Fault(at + 2, $"a control field with 0 in bit 2, since the group is not mapped");
        }

        // The meter numbers the groups itself, without regard to the gaps between its points.
        return setpoint.Point is not null || (!setpoint.IsEnabled && setpoint.Index == standard.Index) ? null
            : setpoint.Type is null ? Fault(at, $"0, since the group is not mapped")
            : Fault(at, $"the index of a point of type {setpoint.Type}");
    }

    private SetupFault? Channel(int at) => new AnalogChannel(setup, at) is { Misfit: { } index, Range: { } range }
        ? Fault(index, $"{Math.Ceiling(range.Low)} to {Math.Floor(range.High)}, the range of parameter {setup[at]}")
        : null;

    private SetupFault? PulsingRelay(int at) => !isWritten(at + 1) || (setup[at] == 0) == (setup[at + 1] == 0) ? null
        : setup[at] == 0 ? Fault(at + 1, $"0, since the relay has no pulsing parameter")
        : Fault(at + 1, $"1 to 9999, since the relay has a pulsing parameter");

    private SetupFault? Class0Group(int at)
    {
        var range = ProtocolOptions.Class0Group(setup, at);
        if (range.Group == 0 || (range.Count == 0 && !isWritten(at + 1) && !isWritten(at + 2)))
        {
            return null;
        }

        var most = PointsFrom(range);
        return most == 0 ? Fault(at + 1, $"the index of a point of group {range.Group}")
            : range.Count > most || (range.Count == 0 && isWritten(at + 2)) ? Fault(at + 2, $"1 to {most}, the points from its start on")
            : null;

        static int PointsFrom(Class0Range range) =>
            Enumerable.Range(range.Start.Value, ushort.MaxValue).TakeWhile(index => Exists(range.Group, index)).Count();
    }

    private SetupFault Fault(int index, FormattableString allowed) =>
        new(index, setup[index], allowed.ToString(CultureInfo.InvariantCulture));
}
