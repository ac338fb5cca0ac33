using Dnp3Outstation.Timing;

namespace Dnp3Outstation.Link;

/// <summary>What the link layer tells the log.</summary>
internal interface ILinkTrace
{
    void FrameSent(Connection? connection, FrameHeader header, ReadOnlySpan<byte> frame);

    void SendFailed();
}

/// <summary>
/// The link between the outstation and one master, on whichever connection that master uses.
/// <para>
/// It holds three state machines: <see cref="LinkSecondary"/> for frames received, <see cref="LinkPrimary"/> for confirmed frames sent, and
/// <see cref="LinkKeepAlive"/>. <see cref="Bind"/> starts all three over, and <see cref="MoveTo"/> keeps them.
/// </para>
/// </summary>
internal sealed class LinkLayer(ushort address, ushort peer, LinkOptions options, ILinkTrace trace)
{
    private LinkSecondary _secondary;
    private LinkKeepAlive _keepAlive;
    private LinkPrimary? _primary;
    private TimeSpan _quietAt;

    public ushort Address { get; set; } = address;

    /// <summary>The station that was last heard, which replies go to.</summary>
    public ushort Peer { get; private set; } = peer;

    public LinkOptions Options { get; set; } = options;

    public ILinkTrace Trace => trace;

    public Connection? Connection { get; private set; }

    public TimeSpan NextDeadline => Deadline.Earlier(_keepAlive.NextDeadline, _primary?.NextDeadline ?? Deadline.Never);

    /// <summary>Starts over, not reset in either direction.</summary>
    public void Bind(Connection? connection, ushort peer, TimeSpan now)
    {
        Connection = connection;
        Peer = peer;
        _secondary = default;
        _keepAlive = default;
        _quietAt = now;
        _primary?.Clear();
        if (connection is not null)
        {
            _keepAlive.Heard(Options, now);
        }
    }

    /// <summary>Goes on, with its state, on another connection to the same station.</summary>
    public void MoveTo(Connection connection) => Connection = connection;

    /// <summary>Handles a frame that is no broadcast, and returns whether its data goes up to the transport function.</summary>
    public bool Receive(FrameHeader header, TimeSpan now)
    {
        _keepAlive.Heard(Options, now);
        if (!header.IsPrimary)
        {
            _primary?.Receive(header, now);
            return false;
        }

        var (reply, passUp) = _secondary.Receive(header, Options.AcceptResetUserProcess);
        if (reply is { } function)
        {
            SendFrame((byte)function, header.Source, [], now);
        }

        return passUp;
    }

    /// <summary>Runs the timers, and returns false when keep-alives have gone unanswered.</summary>
    public bool Tick(TimeSpan now)
    {
        _primary?.Tick(now);
        return !_keepAlive.Tick(this, now);
    }

    /// <summary>Whether the frames of a fragment must take their turn through <see cref="Enqueue"/>, or can leave in one write.</summary>
    public bool MustQueue(int frames) => Confirms(frames) || _primary is { IsIdle: false };

    public void Enqueue(ushort destination, ReadOnlySpan<byte> data, int frames, TimeSpan now)
    {
        _primary ??= new(this);
        _primary.Send(destination, data, Confirms(frames), now);
    }

    /// <summary>Writes a frame for a later <see cref="Transmit"/>, and returns its size.</summary>
    public int WriteFrame(Span<byte> output, byte control, ushort destination, ReadOnlySpan<byte> data)
    {
        var header = new FrameHeader(control, destination, Address);
        var size = Frame.Write(output, header, data);
        trace.FrameSent(Connection, header, output[..size]);
        return size;
    }

    /// <inheritdoc cref="Transmit"/>
    public TimeSpan SendFrame(byte control, ushort destination, ReadOnlySpan<byte> data, TimeSpan now)
    {
        Span<byte> frame = stackalloc byte[Frame.MaxSize];
        return Transmit(frame[..WriteFrame(frame, control, destination, data)], now);
    }

    /// <summary>Sends, and returns the time by which the last octet will have left.</summary>
    public TimeSpan Transmit(ReadOnlySpan<byte> frames, TimeSpan now)
    {
        if (Connection is null)
        {
            return now;
        }

        Connection.Send(frames);
        _quietAt = (now > _quietAt ? now : _quietAt) + Connection.TimeToSend(frames.Length);
        return _quietAt;
    }

    /// <summary>When everything sent so far is out of the link's hands, or null while a frame awaits its acknowledgement.</summary>
    public TimeSpan? DeliveredBy(TimeSpan now) => _primary is { IsIdle: false } ? null : now > _quietAt ? now : _quietAt;

    private bool Confirms(int frames) =>
        Options.Confirms == LinkConfirms.Always || (Options.Confirms == LinkConfirms.MultiFrame && frames > 1);
}
