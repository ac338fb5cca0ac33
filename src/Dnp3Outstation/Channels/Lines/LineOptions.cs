namespace Dnp3Outstation.Channels;

/// <summary>The settings of a <see cref="LineChannel"/>.</summary>
public sealed record LineOptions
{
    /// <summary>The channel's name, if it is not to have the default of its kind.</summary>
    public string? Name { get; init; }

    /// <summary>The waits between attempts to reopen the line after it has failed. From one second to five by default.</summary>
    public Backoff Backoff { get; init; } = new() { Longest = TimeSpan.FromSeconds(5) };

    /// <summary>The silence that ends a partial frame. By default a stream has none, and a serial line's follows its speed.</summary>
    public TimeSpan? FrameSilence { get; init; }

    /// <summary>The output that may wait for a line that takes none. More is dropped, with a warning. 256 KiB by default.</summary>
    public int MaxQueuedOctets { get; init; } = OutputQueue.DefaultLimit;

    internal void Validate()
    {
        Backoff.Validate();
        OutputQueue.CheckLimit(MaxQueuedOctets);
        if (FrameSilence is { } silence)
        {
            Durations.Check(silence, nameof(FrameSilence));
        }
    }
}
