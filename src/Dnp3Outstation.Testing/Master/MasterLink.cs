using Dnp3Outstation.Decoding;
using Dnp3Outstation.Link;
using Dnp3Outstation.Transport;

namespace Dnp3Outstation.Testing;

/// <summary>
/// A master's link and transport layers, for tests that choose every octet of a fragment or a frame. Nothing here numbers,
/// repeats or confirms a fragment.
/// </summary>
public sealed class MasterLink
{
    // It receives through the outstation's own state machines, LinkSecondary and Reassembler. It differs in one state: until it has seen a
    // reset or confirmed data it does not know the FCB, and then takes it from that frame. It sends only unconfirmed data.

    private const int LargestFragment = ushort.MaxValue;
    private const int LargestPayload = Frame.MaxDataSize - 1;
    private const int MostSegments = (LargestFragment / LargestPayload) + 1;

    private readonly TestMasterOptions _options;
    private readonly MasterTrace? _trace;
    private readonly FrameSplitter _splitter;
    private readonly Reassembler _reassembler = new();
    private readonly Queue<FoundFrame> _frames = new();
    private LinkSecondary _secondary;
    private bool _knowsFcb;
    private int _segment;
    private long _offset;
    private long _lastHeard;

    internal MasterLink(MasterLine line, TestMasterOptions options)
    {
        Line = line;
        Outstation = options.Outstation;
        _options = options;
        _trace = options.Trace is { } write ? new(write) : null;
        _splitter = new(Flow.Raw, Take);
    }

    /// <summary>The outstation's link address. Change it to talk to another on the same line.</summary>
    public LinkAddress Outstation { get; set; }

    internal MasterLine Line { get; }

    internal LineClues Clues { get; } = new();

    /// <summary>Told of each frame as it is taken, whoever it is for.</summary>
    internal Action<FoundFrame>? OnFrame { get; set; }

    private TimeProvider Time => _options.Time;

    /// <summary>Sends a fragment, from its application control octet on, in as many frames as it needs.</summary>
    /// <param name="fragment">The octets.</param>
    /// <param name="destination">Another link address than the outstation's, such as 0xFFFF for a broadcast.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    /// <exception cref="IOException">The connection has ended.</exception>
    public async Task SendAsync(ReadOnlyMemory<byte> fragment, int? destination = null, CancellationToken cancellationToken = default)
    {
        List<byte> frames = [];
        for (var at = 0; at < fragment.Length; at += LargestPayload)
        {
            var end = Math.Min(at + LargestPayload, fragment.Length);
            frames.AddRange(Segment(fragment.Span[at..end], isFirst: at == 0, isFinal: end == fragment.Length, destination));
        }

        _trace?.Fragment(MasterTrace.Sent, fragment.Span);
        await WriteAsync([.. frames], cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Sends one link frame. The addresses, length and CRCs are added.</summary>
    /// <param name="control">The control octet, such as 0xC9 to request the link's status.</param>
    /// <param name="data">Up to 250 octets of user data, from the transport octet on.</param>
    /// <param name="destination">Another link address than the outstation's.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    /// <exception cref="IOException">The connection has ended.</exception>
    public Task SendFrameAsync(
        byte control, ReadOnlyMemory<byte> data = default, int? destination = null, CancellationToken cancellationToken = default) =>
        WriteAsync(ToFrame(control, data.Span, destination), cancellationToken);

    /// <summary>The outstation's next fragment. Its link requests are answered meanwhile.</summary>
    /// <param name="wait">How long to wait for its start. In memory, zero gives what has been sent already.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    /// <returns>The octets, or null if none came.</returns>
    /// <exception cref="IOException">The connection has ended.</exception>
    public async Task<byte[]?> ReceiveAsync(TimeSpan wait, CancellationToken cancellationToken = default)
    {
        var started = Time.GetTimestamp();
        var segments = 0;
        while (await ReceiveFrameAsync(wait - Time.GetElapsedTime(started), cancellationToken).ConfigureAwait(false) is { } frame)
        {
            if (!await AcceptAsync(frame, cancellationToken).ConfigureAwait(false))
            {
                continue;
            }

            var result = Reassemble(frame, out var fragment);
            if (result == SegmentResult.Complete)
            {
                _trace?.Fragment(MasterTrace.Received, fragment);
                return fragment;
            }

            segments++;
            if (result == SegmentResult.More && segments < MostSegments && wait > TimeSpan.Zero)
            {
                started = Time.GetTimestamp();
                wait = _options.Patience;
            }
        }

        return null;
    }

    /// <summary>The next good frame, whoever it is for. It is not answered.</summary>
    /// <param name="wait">How long to wait. In memory, zero gives what has been sent already.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    /// <returns>The frame, or null if none came.</returns>
    /// <exception cref="IOException">The connection has ended.</exception>
    public async Task<FoundFrame?> ReceiveFrameAsync(TimeSpan wait, CancellationToken cancellationToken = default)
    {
        var started = Time.GetTimestamp();
        var isHearing = true;
        while (_frames.Count == 0 && isHearing)
        {
            isHearing = await ReadAsync(wait - Time.GetElapsedTime(started), cancellationToken).ConfigureAwait(false);
        }

        if (!_frames.TryDequeue(out var frame))
        {
            return null;
        }

        _trace?.Frame(MasterTrace.Received, frame.Header, frame.Octets.Span);
        OnFrame?.Invoke(frame);
        return frame;
    }

    /// <summary>Such as "outstation 10 on 192.0.2.7:20000".</summary>
    public override string ToString() => $"outstation {Outstation} on {Line.Name}";

    private byte[] Segment(ReadOnlySpan<byte> payload, bool isFirst, bool isFinal, int? destination)
    {
        var header = (isFirst ? Reassembler.FirBit : 0) | (isFinal ? Reassembler.FinBit : 0) | (_segment & Reassembler.SequenceMask);
        _segment++;
        return ToFrame(FrameHeader.DirBit | (byte)LinkFunction.UnconfirmedUserData, [(byte)header, .. payload], destination);
    }

    private byte[] ToFrame(byte control, ReadOnlySpan<byte> data, int? destination)
    {
        Setting.InRange("The length of a frame's data", data.Length, 0, Frame.MaxDataSize);
        Setting.InRange(nameof(destination), destination ?? 0, 0, ushort.MaxValue);
        var header = new FrameHeader(control, (ushort)(destination ?? Outstation.Value), (ushort)_options.Master.Value);
        var frame = new byte[Frame.SizeFor(data.Length)];
        Frame.Write(frame, header, data);
        _trace?.Frame(MasterTrace.Sent, header, frame);
        return frame;
    }

    private void Take(Finding finding)
    {
        if (finding is FoundFrame frame)
        {
            Clues.Frames = true;
            _frames.Enqueue(frame);
        }
        else if (finding is FoundFault fault)
        {
            Clues.Damage |= fault.Kind == FaultKind.DamagedFrame;
            _trace?.Fault(fault);
        }
    }

    /// <summary>Answers a frame if it asks for that, and returns whether it holds a new segment for this master.</summary>
    private async Task<bool> AcceptAsync(FoundFrame frame, CancellationToken cancellationToken)
    {
        if (frame.IsFromMaster)
        {
            Clues.Echo |= frame.Source == _options.Master.Value;
            return false;
        }

        if (frame.Source != Outstation.Value || frame.Destination != _options.Master.Value)
        {
            Clues.MisaddressedFrame = frame;
            return false;
        }

        if (!frame.Header.IsPrimary || !frame.Header.IsConsistentWith(frame.Data.Length))
        {
            return false;
        }

        Clues.Outstation = true;
        AdoptFcb(frame.Header);
        var (reply, isNew) = _secondary.Receive(frame.Header, acceptResetUserProcess: true);
        if (reply is { } function)
        {
            await SendFrameAsync((byte)(FrameHeader.DirBit | (byte)function), cancellationToken: cancellationToken).ConfigureAwait(false);
        }

        return isNew;
    }

    // An outstation whose link was reset with the real master does not reset it again for a visitor.
    private void AdoptFcb(FrameHeader header)
    {
        if (header.Fcv && !_knowsFcb)
        {
            _secondary.Receive(header with { Control = (byte)LinkFunction.ResetLinkStates }, acceptResetUserProcess: true);
            if (!header.Fcb)
            {
                _secondary.Receive(header with { Control = (byte)(header.Control | FrameHeader.FcbBit) }, acceptResetUserProcess: true);
            }
        }

        _knowsFcb |= header.Fcv || header.Function == LinkFunction.ResetLinkStates;
    }

    private SegmentResult Reassemble(FoundFrame frame, out byte[] fragment)
    {
        var result = _reassembler.Add(frame.Data.Span, LargestFragment, out var octets);
        fragment = octets.ToArray();
        return result;
    }

    private async Task<bool> ReadAsync(TimeSpan limit, CancellationToken cancellationToken)
    {
        ReadOnlyMemory<byte> octets;
        try
        {
            octets = await Line.ReadAsync(limit, cancellationToken).ConfigureAwait(false);
        }
        catch (IOException exception)
        {
            throw Lost(exception.Message, exception);
        }

        if (!octets.IsEmpty)
        {
            Clues.Octets = true;
            _lastHeard = Time.GetTimestamp();
            _splitter.Add(new(Place.Offset, _offset), octets.Span);
            _offset += octets.Length;
        }

        // A good frame may be held behind one that was cut short.
        if (Line.ReadsWholeFrames || (octets.IsEmpty && Time.GetElapsedTime(_lastHeard) >= _options.Patience / 2))
        {
            _splitter.End();
        }

        return !octets.IsEmpty;
    }

    private async Task WriteAsync(byte[] frames, CancellationToken cancellationToken)
    {
        try
        {
            var limit = _options.Patience + (_options.TimePerOctet * frames.Length);
            await Line.WriteAsync(frames, cancellationToken).AsTask().WaitAsync(limit, Time, cancellationToken).ConfigureAwait(false);
        }
        catch (Exception exception) when (exception is IOException or TimeoutException)
        {
            throw Lost(exception is IOException ? exception.Message : "failed: it takes no more octets", exception);
        }
    }

    private IOException Lost(string how, Exception cause) =>
        new($"The connection to {this} {how}.{(Clues.Outstation ? "" : Line.RefusalAdvice)}", cause);
}
