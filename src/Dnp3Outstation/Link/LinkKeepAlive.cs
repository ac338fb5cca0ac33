using Dnp3Outstation.Timing;

namespace Dnp3Outstation.Link;

/// <summary>Asks a silent master for its link status, and says when the requests have all gone unanswered.</summary>
internal struct LinkKeepAlive
{
    private Deadline _next;
    private int _unanswered;

    public readonly TimeSpan NextDeadline => _next.At;

    public void Heard(LinkOptions options, TimeSpan now)
    {
        _unanswered = 0;
        _next.Start(now, options.KeepAlive ?? Timeout.InfiniteTimeSpan);
    }

    /// <summary>Returns true when the master counts as gone.</summary>
    public bool Tick(LinkLayer link, TimeSpan now)
    {
        if (!_next.HasPassed(now))
        {
            return false;
        }

        if (_unanswered++ > link.Options.Retries)
        {
            Heard(link.Options, now);
            return true;
        }

        _next.Start(link.SendFrame((byte)LinkFunction.RequestLinkStatus, link.Peer, [], now), link.Options.Timeout);
        return false;
    }
}
