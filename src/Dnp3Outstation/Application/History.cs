using Dnp3Outstation.Inspecting;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Application;

/// <summary>An outstation's last events and controls, for people to look at. The outstation's lock guards it.</summary>
internal sealed class History(TimeSpan since, TimeProvider time)
{
    public const int Length = 100;

    public TimeSpan Since { get; private set; } = since;

    public Queue<RecentEvent> Events { get; } = new();

    public Queue<RecentControl> Controls { get; } = new();

    /// <summary>Forgets the events, which a rebuild discards.</summary>
    public void Restart(TimeSpan now)
    {
        Since = now;
        Events.Clear();
    }

    public void AddEvent(Station station, PointKind kind, int slot, EventClass declared, in Sample sample)
    {
        foreach (var session in station.Sessions)
        {
            if (session.Classes.ClassOf(kind, slot, declared) is not EventClass.None and var eventClass)
            {
                var point = station.Database[kind.Type].Points[slot].Handle;
                var quality = kind.IsCommand ? Quality.None : (Quality)sample.Flags;
                Add(Events, new(kind.Type, point, sample.Value, quality, sample.Time, eventClass) { Id = station.Context.LastEventId });
                return;
            }
        }
    }

    public void AddControl(in Request request, in Control control, CommandStatus status) =>
        Add(Controls, new(time.GetUtcNow(), request.Source, request.Function, control.Type, control.Index, control.Command, status));

    private static void Add<T>(Queue<T> queue, T item)
    {
        if (queue.Count == Length)
        {
            queue.Dequeue();
        }

        queue.Enqueue(item);
    }
}
