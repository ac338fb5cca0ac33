using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Handlers;

internal delegate ValueTask<CommandStatus> OutputHandler(Command command, CancellationToken cancellationToken);

/// <summary>The handlers of the application, or those of the device that it embeds, in the order that they were added.</summary>
internal sealed record HandlerLayer
{
    public static HandlerLayer Empty { get; } = new();

    public IControlHandler[] Controls { get; init; } = [];

    /// <summary>Outputs go by type and index, so that a handler stays with its output when a rebuild makes new handles.</summary>
    public Dictionary<(PointType Type, PointIndex Index), OutputHandler>? Outputs { get; set; }

    public Func<ClearRequest, CancellationToken, ValueTask<bool>>[] Clears { get; init; } = [];

    public Func<RequestSource, Timestamp, CancellationToken, ValueTask<bool>>[] TimeWrites { get; init; } = [];

    public Func<RestartKind, CancellationToken, ValueTask>[] Restarts { get; init; } = [];

    public OutputHandler? HandlerOf(Point output) => Outputs?.GetValueOrDefault((output.Type, output.Index));

    public HandlerLayer Copy() => Outputs is null ? this : this with { Outputs = new(Outputs) };
}
