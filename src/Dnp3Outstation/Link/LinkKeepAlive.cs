using Dnp3Outstation.Timing;

namespace Dnp3Outstation.Link;

/// <summary>
/// Asks a silent master for its link status.
/// <para>
/// It is listening while no request is unanswered. After the keep-alive interval of silence it sends a request, and is probing. Each
/// timeout then sends another. Any frame from the master makes it listen again. So does the timeout of the last retry, which also reports
/// the master as gone.
/// </para>
/// </summary>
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

        if (_unanswered > link.Options.Retries)
        {
            Heard(link.Options, now);
            return true;
        }

        _unanswered++;
        var sentBy = link.SendFrame((byte)LinkFunction.RequestLinkStatus, link.Peer, [], now);
        _next.Start(sentBy, link.Options.Timeout);
        return false;
    }
}
