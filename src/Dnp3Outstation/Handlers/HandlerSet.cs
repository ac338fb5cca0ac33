using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Handlers;

/// <summary>The application's callbacks.</summary>
internal sealed record HandlerSet
{
    public IControlHandler? Controls { get; set; }

    public Dictionary<Point, Func<Command, CancellationToken, ValueTask<CommandStatus>>>? ControlsByPoint { get; set; }

    public Func<ClearRequest, CancellationToken, ValueTask<bool>>? Clear { get; set; }

    public Func<RequestSource, Timestamp, CancellationToken, ValueTask<bool>>? TimeWrite { get; set; }

    public Func<RestartKind, CancellationToken, ValueTask>? Restart { get; set; }

    public Action<RequestNotice>? Request { get; set; }

    public Action<ConnectionNotice>? Connection { get; set; }

    public Action<ConfirmNotice>? Confirm { get; set; }

    public HandlerSet Copy() => this with { ControlsByPoint = ControlsByPoint is null ? null : new(ControlsByPoint) };

    public bool Handles(Point output) => Controls is not null || ControlsByPoint?.ContainsKey(output) == true;
}
