using System.Buffers;
using Dnp3Outstation.Timing;

namespace Dnp3Outstation.Link;

/// <summary>
/// The sending half of the link when confirms are on. It sends the queued segments one at a time, and waits for an ACK of each.
/// <code>
/// State           Known by                    Event                 Next
/// Idle            _ack is stopped             a confirmed segment   AwaitingReset, or AwaitingAck if the link is reset
/// AwaitingReset   _ack runs, link not reset   ACK                   AwaitingAck
/// AwaitingAck     _ack runs, link reset       ACK                   AwaitingAck for the next segment, or Idle
/// either wait                                 the timeout           the same, with the frame sent again
/// either wait                                 NACK                  AwaitingReset
/// </code>
/// A timeout and a NACK each use up a retry. A failure past the last retry, NOT_SUPPORTED, a full queue and a new connection all drop the
/// queue, and leave the link Idle and not reset.
/// </summary>
internal sealed class LinkPrimary(LinkLayer link)
{
    // A few fragments. More can only pile up while the master sends requests but acknowledges nothing.
    private const int MostQueued = 512;

    private readonly Queue<Segment> _queue = new();
    private Deadline _ack;

    // The station with which the link has been reset, or null while it is not reset.
    private ushort? _resetPeer;
    private bool _nextFcb;
    private int _retries;

    public TimeSpan NextDeadline => _ack.At;

    public bool IsIdle => _queue.Count == 0;

    public void Send(ushort destination, ReadOnlySpan<byte> data, bool confirmed, TimeSpan now)
    {
        if (_queue.Count == MostQueued)
        {
            Fail();
        }

        var buffer = ArrayPool<byte>.Shared.Rent(Frame.MaxDataSize);
        data.CopyTo(buffer);
        _queue.Enqueue(new(destination, buffer, data.Length, confirmed));
        if (!_ack.IsRunning)
        {
            SendNext(now);
        }
    }

    public void Receive(FrameHeader header, TimeSpan now)
    {
        if (!_ack.IsRunning || header.Source != _queue.Peek().Destination)
        {
            return;
        }

        if (header.Function == LinkFunction.Ack)
        {
            if (_resetPeer == header.Source)
            {
                _nextFcb = !_nextFcb;
                DropFirst();
                _retries = 0;
            }
            else
            {
                _resetPeer = header.Source;
                _nextFcb = true;
            }

            SendNext(now);
        }
        else if (header.Function == LinkFunction.Nack && !header.Fcv)
        {
            // The master has lost its state. With DFC set it is only busy, and the timeout sends the frame again.
            _resetPeer = null;
            Retry(now);
        }
        else if (header.Function == LinkFunction.NotSupported)
        {
            Fail();
        }
    }

    public void Tick(TimeSpan now)
    {
        if (_ack.HasPassed(now))
        {
            Retry(now);
        }
    }

    public void Clear()
    {
        while (!IsIdle)
        {
            DropFirst();
        }

        _ack.Stop();
        _resetPeer = null;
        _retries = 0;
    }

    private void Retry(TimeSpan now)
    {
        if (_retries < link.Options.Retries)
        {
            _retries++;
            SendNext(now);
        }
        else
        {
            Fail();
        }
    }

    private void Fail()
    {
        link.Trace.SendFailed();
        Clear();
    }

    private void SendNext(TimeSpan now)
    {
        _ack.Stop();
        while (_queue.TryPeek(out var segment))
        {
            var data = segment.Buffer.AsSpan(0, segment.Length);
            if (!segment.Confirmed)
            {
                link.SendFrame((byte)LinkFunction.UnconfirmedUserData, segment.Destination, data, now);
                DropFirst();
                continue;
            }

            var control = (int)LinkFunction.ConfirmedUserData | FrameHeader.FcvBit | (_nextFcb ? FrameHeader.FcbBit : 0);
            var sentBy = _resetPeer == segment.Destination
                ? link.SendFrame((byte)control, segment.Destination, data, now)
                : link.SendFrame((byte)LinkFunction.ResetLinkStates, segment.Destination, [], now);
            _ack.Start(sentBy, link.Options.Timeout);
            return;
        }
    }

    private void DropFirst() => ArrayPool<byte>.Shared.Return(_queue.Dequeue().Buffer);

    private readonly record struct Segment(ushort Destination, byte[] Buffer, int Length, bool Confirmed);
}
