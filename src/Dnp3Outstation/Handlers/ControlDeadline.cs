using System.Collections.Concurrent;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Handlers;

/// <summary>
/// The deadline of a control. When it passes, the handler's token is cancelled and the master gets a failure. Any code that has the token
/// can get the deadline with <see cref="Of"/>, and refuse a write to the device that could not finish in time.
/// </summary>
public sealed class ControlDeadline
{
    private static readonly ConcurrentDictionary<CancellationToken, ControlDeadline> Running = [];

    private readonly OutstationClock _clock;
    private readonly TimeSpan _at;
    private readonly TimeSpan _needed;

    internal ControlDeadline(OutstationClock clock, TimeSpan arrivedAt, TimeSpan allowed, TimeSpan? needed)
    {
        _clock = clock;
        _at = arrivedAt + allowed;
        _needed = needed ?? (allowed / 4);
        Allowed = allowed;
    }

    /// <summary>The whole time that the request was given when it arrived.</summary>
    public TimeSpan Allowed { get; }

    /// <summary>What is left of it; negative once it has passed.</summary>
    public TimeSpan TimeLeft => _at - _clock.Elapsed;

    /// <summary>
    /// Whether no more than <see cref="OutstationOptions.MinControlTime"/> is left, so that the control should not be started.
    /// </summary>
    public bool IsTooLateToBegin => TimeLeft <= _needed;

    /// <summary>
    /// The deadline of the control whose handler was given this token. Null for any other token, including one that is linked to it.
    /// </summary>
    public static ControlDeadline? Of(CancellationToken cancellationToken) => Running.GetValueOrDefault(cancellationToken);

    internal static void Detach(CancellationToken cancellationToken) => Running.TryRemove(cancellationToken, out _);

    internal void AttachTo(CancellationToken cancellationToken) => Running[cancellationToken] = this;
}
