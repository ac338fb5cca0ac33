using Dnp3Outstation.Link;
using Dnp3Outstation.Transport;

namespace Dnp3Outstation.Application;

/// <summary>
/// The link and transport state for a master's broadcasts, kept apart so that they disturb none of its paths.
/// <para>
/// A broadcast needs no reset of the link, so the only state is the last frame. Confirmed data that repeats it within the retry window is
/// dropped. Any other data replaces it, and drops a partial fragment if it comes from another address.
/// </para>
/// </summary>
internal sealed class BroadcastReceiver
{
    private OctetBuffer _lastData;
    private FrameHeader _lastHeader;
    private TimeSpan _lastAt;

    public Reassembler Reassembler { get; } = new();

    /// <summary>Returns whether the frame's data goes up to the transport function.</summary>
    public bool Receive(FrameHeader header, ReadOnlySpan<byte> data, TimeSpan retryWindow, TimeSpan now)
    {
        if (header.Function is not (LinkFunction.UnconfirmedUserData or LinkFunction.ConfirmedUserData))
        {
            return false;
        }

        // Nobody acknowledges a broadcast, so a link layer that asks for it sends the same frame again.
        if (header.Function == LinkFunction.ConfirmedUserData
            && header == _lastHeader && data.SequenceEqual(_lastData.Span) && now - _lastAt < retryWindow)
        {
            return false;
        }

        if (header.Source != _lastHeader.Source)
        {
            Reassembler.Reset();
        }

        _lastHeader = header;
        _lastData.Set(data);
        _lastAt = now;
        return true;
    }
}
