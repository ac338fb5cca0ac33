namespace Dnp3Outstation.Link;

/// <summary>Which of the outstation's frames ask for a link-layer acknowledgement.</summary>
public enum LinkConfirms
{
    /// <summary>None, as IEEE 1815 advises.</summary>
    Never,

    /// <summary>Those of a fragment that needs more than one frame.</summary>
    MultiFrame,

    /// <summary>All that carry data.</summary>
    Always,
}

/// <summary>The link layer's settings for one master.</summary>
public sealed record LinkOptions
{
    /// <summary>Which frames are sent as confirmed data. None by default.</summary>
    public LinkConfirms Confirms { get; init; }

    /// <summary>How long to wait for an acknowledgement or a link status. 1 second by default.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>How many times an unacknowledged frame is repeated before the link counts as failed. 2 by default.</summary>
    public int Retries { get; init; } = 2;

    /// <summary>
    /// The idle time after which the outstation sends REQUEST_LINK_STATUS. If the retries get no answer either, the connection is closed.
    /// Off (null) by default.
    /// </summary>
    public TimeSpan? KeepAlive { get; init; }

    /// <summary>Whether the obsolete reset-user-process frame is acknowledged, rather than answered as not supported.</summary>
    public bool AcceptResetUserProcess { get; init; }

    internal void Validate()
    {
        Setting.Defined("Link.Confirms", Confirms);
        Setting.Positive("Link.Timeout", Timeout);
        Setting.InRange("Link.Retries", Retries, 0, 255);
        Setting.Positive("Link.KeepAlive", KeepAlive);
    }
}
