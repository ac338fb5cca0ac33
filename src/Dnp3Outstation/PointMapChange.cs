using Dnp3Outstation.Handlers;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation;

/// <summary>
/// Points to add and to remove, for <see cref="Outstation.ChangePoints"/>. One change can be given to every outstation that shares a map,
/// and they then share the new handles too. A point that is removed and declared again under the same name keeps its value and events.
/// </summary>
public sealed class PointMapChange
{
    /// <summary>Declare the new points here, before the change is applied.</summary>
    public PointMap Added { get; } = new() { IsAddition = true };

    internal HashSet<Point> Removed { get; } = [];

    internal Dictionary<Point, OutputHandler> Handlers { get; } = [];

    internal bool IsEmpty => Added.Count + Removed.Count + Handlers.Count == 0;

    /// <summary>Removes a point, and an output's own handler with it. Its index is free for a point of the same change.</summary>
    public PointMapChange Remove(Point point)
    {
        ArgumentNullException.ThrowIfNull(point);
        Removed.Add(point);
        return this;
    }

    /// <summary>Gives a binary output its handler, as the builder's <c>OnControl</c> does.</summary>
    public PointMapChange OnControl(BinaryOutput output, Func<BinaryCommand, CancellationToken, ValueTask<CommandStatus>> operate) =>
        OnCommand(output, operate);

    /// <summary>Gives an analog output its handler, as the builder's <c>OnControl</c> does.</summary>
    public PointMapChange OnControl(AnalogOutput output, Func<AnalogCommand, CancellationToken, ValueTask<CommandStatus>> operate) =>
        OnCommand(output, operate);

    /// <summary>The map for the database, and the handlers, that this change makes of an outstation's.</summary>
    internal (PointMap Points, HandlerSet Handlers) Over(PointMap points, HandlerSet handlers)
    {
        foreach (var point in Removed)
        {
            if (!points.Holds(point) || handlers.IsOfDevice(point))
            {
                var cause = points.Holds(point) ? "belongs to the profile" : "is not among this outstation's points";
                throw new ArgumentException($"{point} cannot be removed: it {cause}.");
            }
        }

        var listing = PointMap.List(points.Except(Removed).Concat(Added));
        return Handlers.Keys.FirstOrDefault(output => !listing.Holds(output)) is { } undeclared
            ? throw new ArgumentException($"{undeclared} has a handler, but was not declared for this outstation.")
            : (listing.Merged(), handlers.Changed(Removed, Handlers));
    }

    private PointMapChange OnCommand<TCommand>(Point output, Func<TCommand, CancellationToken, ValueTask<CommandStatus>> operate)
        where TCommand : Command
    {
        ArgumentNullException.ThrowIfNull(output);
        ArgumentNullException.ThrowIfNull(operate);
        Handlers[output] = (command, token) => operate((TCommand)command, token);
        return this;
    }
}
