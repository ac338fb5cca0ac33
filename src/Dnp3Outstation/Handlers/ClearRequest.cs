using Dnp3Outstation.Points;

namespace Dnp3Outstation.Handlers;

/// <summary>A master's freeze-and-clear, for an application that must clear its own counts at the same moment.</summary>
public sealed class ClearRequest
{
    private readonly Action<UpdateBatch?> _freeze;

    internal ClearRequest(RequestSource source, IReadOnlyList<Counter> counters, Action<UpdateBatch?> freeze)
    {
        Source = source;
        Counters = counters;
        _freeze = freeze;
    }

    /// <summary>Who sent it.</summary>
    public RequestSource Source { get; }

    /// <summary>The counters to freeze and clear.</summary>
    public IReadOnlyList<Counter> Counters { get; }

    /// <summary>
    /// Freezes and clears the counters now, so that the handler can do it under its own lock, between two of its updates. If the
    /// handler accepts without calling this, it is done when the handler returns. Any later handlers, such as a profile's, are called
    /// from here, so that they clear their counts at the same moment.
    /// </summary>
    /// <param name="alongWith">Changes to apply right after, in the same atomic step: the stored offset, for instance.</param>
    /// <exception cref="OperationCanceledException">The request has timed out, or a later handler has refused it.</exception>
    public void Freeze(UpdateBatch? alongWith = null) => _freeze(alongWith);
}
