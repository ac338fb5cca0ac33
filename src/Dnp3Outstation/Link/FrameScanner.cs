namespace Dnp3Outstation.Link;

internal interface IFrameHandler
{
    void OnFrame(FrameHeader header, ReadOnlySpan<byte> data);

    /// <summary>Something that began like a frame was dropped. Plain noise is not reported.</summary>
    void OnDamage(FrameStatus fault);

    /// <summary>Every octet that is in no good frame comes here once. Those of a damaged frame follow <see cref="OnDamage"/>.</summary>
    void OnSkipped(ReadOnlySpan<byte> octets)
    {
    }
}

/// <summary>
/// Finds the frames in a stream of octets. After a fault the search resumes at the bad frame's second octet.
/// <para>
/// It is between frames, or holds the beginning of one. Input that ends inside a frame is held. More input completes that frame, or shows
/// that it is damaged. Silence (<see cref="EndOfBurst"/>) gives it up.
/// </para>
/// </summary>
internal sealed class FrameScanner(IFrameHandler handler)
{
    // Most frames arrive whole, and their connections never need this.
    private byte[]? _partial;
    private int _held;

    public void Feed(ReadOnlySpan<byte> octets)
    {
        while (_held > 0 && !octets.IsEmpty)
        {
            var taken = Math.Min(octets.Length, Frame.MaxSize - _held);
            octets[..taken].CopyTo(_partial.AsSpan(_held));
            octets = octets[taken..];
            Hold(Scan(_partial.AsSpan(0, _held + taken)));
        }

        if (!octets.IsEmpty)
        {
            Hold(Scan(octets));
        }
    }

    /// <summary>Gives up on a partial frame, and finds any whole frame that was held inside it.</summary>
    public void EndOfBurst()
    {
        while (_held > 0)
        {
            if (_held > 1)
            {
                handler.OnDamage(FrameStatus.Incomplete);
            }

            handler.OnSkipped(_partial.AsSpan(0, 1));
            Hold(Scan(_partial.AsSpan(1, _held - 1)));
        }
    }

    private void Hold(ReadOnlySpan<byte> rest)
    {
        _held = rest.Length;
        if (_held > 0)
        {
            _partial ??= new byte[Frame.MaxSize];
            rest.CopyTo(_partial);
        }
    }

    /// <summary>Hands over every whole frame, and returns the beginning of one that is not whole yet.</summary>
    private ReadOnlySpan<byte> Scan(ReadOnlySpan<byte> octets)
    {
        Span<byte> data = stackalloc byte[Frame.MaxDataSize];
        while (!octets.IsEmpty)
        {
            var status = Frame.Read(octets, data, out var header, out var length);
            if (status == FrameStatus.Incomplete)
            {
                break;
            }

            if (status == FrameStatus.Good)
            {
                handler.OnFrame(header, data[..length]);
                octets = octets[Frame.SizeFor(length)..];
                continue;
            }

            if (status != FrameStatus.BadStart)
            {
                handler.OnDamage(status);
            }

            var next = octets[1..].IndexOf(Frame.Start);
            var skipped = next < 0 ? octets.Length : next + 1;
            handler.OnSkipped(octets[..skipped]);
            octets = octets[skipped..];
        }

        return octets;
    }
}
