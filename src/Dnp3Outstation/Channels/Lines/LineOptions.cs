namespace Dnp3Outstation.Channels;

/// <summary>The settings of a <see cref="LineChannel"/>.</summary>
public sealed record LineOptions
{
    /// <summary>The channel's name. Null keeps the default name.</summary>
    public string? Name { get; init; }

    /// <summary>The delay between attempts to reopen the line after it has failed. From one second to five by default.</summary>
    public Backoff Backoff { get; init; } = new() { Longest = TimeSpan.FromSeconds(5) };

    /// <summary>
    /// The idle time after which an incomplete frame is discarded. By default never on a stream; on a serial line it depends on the baud
    /// rate.
    /// </summary>
    public TimeSpan? FrameSilence { get; init; }

    /// <summary>
    /// The size limit of the send queue, which fills when the line is blocked. Further output is dropped, with a warning. 256 KiB by
    /// default.
    /// </summary>
    public int MaxQueuedOctets { get; init; } = OutputQueue.DefaultLimit;

    internal void Validate()
    {
        Backoff.Validate();
        OutputQueue.CheckLimit(MaxQueuedOctets);
        if (FrameSilence is { } silence)
        {
            Setting.Timer(nameof(FrameSilence), silence);
        }
    }
}
