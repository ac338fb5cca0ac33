using Dnp3Outstation.Inspecting;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.Timing;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Application;

/// <summary>The inputs that are forced. A force ends at its time, on request, at a stop, or when the points change.</summary>
internal sealed partial class ForcedInputs(Station station)
{
    private readonly Dictionary<Point, (double Value, TimeSpan Until, string By)> _forces = [];

    /// <summary>Why a point cannot be forced, or null.</summary>
    public static string? Refusal(Station station, Point point) =>
        point.Type is not (PointType.BinaryInput or PointType.DoubleBitInput or PointType.AnalogInput)
            ? "Only binary, double-bit and analog inputs can be forced."
        : station.Local.IsSwitch(point) ? "This input is the local switch, which locks out controls, so it cannot be forced."
        : station.Database[point.Type].OptionsAt(point.Slot).ShowsIndications != Indications.None
            ? "This input shows the outstation's indications, so it cannot be forced."
        : null;

    public void Begin(Point point, double value, TimeSpan duration, string by, TimeSpan now)
    {
        _forces[point] = (value, now + duration, by);
        station.Database.Force(point, value);
        LogForced(station.Loggers.Commands, station.Address, point, value, duration.TotalSeconds, PlainText.Escape(by));
    }

    public bool End(Point point, string cause)
    {
        if (!_forces.Remove(point))
        {
            return false;
        }

        station.Database.Release(point);
        LogEnded(station.Loggers.Commands, station.Address, point, cause);
        return true;
    }

    public void EndAll(string cause)
    {
        foreach (var point in _forces.Keys)
        {
            End(point, cause);
        }
    }

    /// <summary>Ends the forces whose time is up, and returns when the next one's is.</summary>
    public TimeSpan Tick(TimeSpan now)
    {
        var next = Deadline.Never;
        foreach (var (point, force) in _forces)
        {
            if (force.Until <= now)
            {
                End(point, "its time is up");
            }
            else
            {
                next = Deadline.Earlier(next, force.Until);
            }
        }

        return next;
    }

    public ForcedInput[] List(TimeSpan now) =>
    [
        .. from each in _forces
           let truth = station.Database.TrueValueOf(each.Key)
           orderby each.Key.Type, each.Key.Index.Value
           select new ForcedInput(
               each.Key.Handle, each.Value.Value, new(truth.Value, (Quality)truth.Flags), each.Value.Until - now, each.Value.By),
    ];

    [LoggerMessage(LogLevel.Warning, "Outstation {Outstation}: {Point} is forced to {Value} for {Seconds} s by {By}")]
    private static partial void LogForced(ILogger logger, int outstation, Point point, double value, double seconds, string by);

    [LoggerMessage(LogLevel.Warning, "Outstation {Outstation}: {Point} shows its true value again ({Cause})")]
    private static partial void LogEnded(ILogger logger, int outstation, Point point, string cause);
}
