using Dnp3Outstation.Channels;
using Dnp3Outstation.Link;
using Dnp3Outstation.Transport;

namespace Dnp3Outstation.Tool.Master;

/// <summary>A master's link and transport layers on one connection. It answers the outstation's link requests while it listens.</summary>
internal sealed class MasterLink : IFrameHandler, IAsyncDisposable
{
    private const int LargestFragment = ushort.MaxValue;
    private const int MostSegments = (LargestFragment / (Frame.MaxDataSize - 1)) + 1;

    private readonly Stream _stream;
    private readonly Target _target;
    private readonly FrameScanner _scanner;
    private readonly Reassembler _reassembler = new();
    private readonly Queue<byte[]> _fragments = new();
    private readonly Queue<LinkFunction> _replies = new();
    private readonly byte[] _buffer = new byte[4096];
    private readonly CancellationTokenSource _closing = new();
    private Task<int>? _reading;
    private LinkSecondary _secondary;
    private bool _knowsFcb;
    private int _sequence;
    private int _segments;
    private long _lastHeard;

    // Clues for explaining a silence.
    private FrameHeader? _stranger;
    private (bool Octets, bool Frames, bool Damage, bool Echo, bool Outstation) _heard;

    public MasterLink(Stream stream, Target target)
    {
        (_stream, _target) = (stream, target);
        _scanner = new(this);
    }

    /// <summary>Sends a request, which must fit one frame.</summary>
    public Task SendAsync(byte[] fragment, CancellationToken stopping)
    {
        var header = (byte)(Reassembler.FirBit | Reassembler.FinBit | (_sequence++ & Reassembler.SequenceMask));
        return WriteAsync(LinkFunction.UnconfirmedUserData, [header, .. fragment], stopping);
    }

    /// <summary>The next fragment, or null if none begins within the limit. One that keeps arriving may take longer.</summary>
    public async Task<byte[]?> ReceiveAsync(TimeSpan limit, CancellationToken stopping)
    {
        var (started, earlierSegments) = (_target.Time.GetTimestamp(), _segments);
        while (_fragments.Count == 0)
        {
            var segments = _segments;
            var isOver = !await ReadAsync(limit - _target.Time.GetElapsedTime(started), stopping);
            if (isOver && _target.Time.GetElapsedTime(_lastHeard) >= _target.Patience / 2)
            {
                // A good frame may be held behind one that was cut short.
                _scanner.EndOfBurst();
            }

            while (_replies.TryDequeue(out var reply))
            {
                await WriteAsync(reply, [], stopping);
            }

            if (_segments != segments && _segments - earlierSegments < MostSegments)
            {
                (started, limit) = (_target.Time.GetTimestamp(), _target.Patience);
            }
            else if (isOver)
            {
                break;
            }
        }

        return _fragments.TryDequeue(out var fragment) ? fragment : null;
    }

    /// <summary>The likeliest reason for a missing answer, from what did arrive.</summary>
    public string ExplainSilence() => _heard switch
    {
        { Outstation: true, Damage: true } => "Frames arrived damaged: check the line.",
        { Outstation: true } => "It has been heard from, so the addresses are right. Try a longer --timeout.",
        _ when _stranger is { } seen => $"A frame came from address {seen.Source} for master {seen.Destination}: "
            + $"try --address {seen.Source} --master {seen.Destination}.",
        { Octets: true, Frames: false } or { Damage: true } => "Octets arrived, but no good DNP3 frame: check "
            + (_target.Serial is null ? "the port, and whether it expects TLS." : "--baud, --parity and the wiring."),
        _ => $"An outstation ignores frames with the wrong link addresses: check --address (now {_target.Outstation}) "
            + $"and --master (now {_target.Master}){(_target.Serial is null ? "" : ", then --baud, --parity and the wiring")}."
            + (_heard.Echo ? " The request itself came back, so the line echoes or is looped." : ""),
    };

    public async ValueTask DisposeAsync()
    {
        await _closing.CancelAsync();
        await (_reading ?? Task.CompletedTask).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await _stream.DisposeAsync();
        _closing.Dispose();
    }

    void IFrameHandler.OnDamage(FrameStatus fault) => _heard.Damage = true;

    void IFrameHandler.OnFrame(FrameHeader header, ReadOnlySpan<byte> data)
    {
        _heard.Frames = true;
        if (header.IsFromMaster)
        {
            _heard.Echo |= header.Source == _target.Master.Value;
        }
        else if (header.Source != _target.Outstation.Value || header.Destination != _target.Master.Value)
        {
            _stranger = header;
        }
        else if (header.IsPrimary && header.IsConsistentWith(data.Length))
        {
            _heard.Outstation = true;
            AdoptFcb(header);
            var (reply, isNew) = _secondary.Receive(header, acceptResetUserProcess: true);
            if (reply is { } function)
            {
                _replies.Enqueue(function);
            }

            if (isNew)
            {
                Take(data);
            }
        }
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

    private void Take(ReadOnlySpan<byte> segment)
    {
        switch (_reassembler.Add(segment, LargestFragment, out var fragment))
        {
            case SegmentResult.Complete:
                _fragments.Enqueue(fragment.ToArray());
                break;
            case SegmentResult.More:
                _segments++;
                break;
        }
    }

    // The read outlives a timeout, since cancelling one can spoil a TLS stream.
    private async Task<bool> ReadAsync(TimeSpan limit, CancellationToken stopping)
    {
        if (limit <= TimeSpan.Zero)
        {
            return false;
        }

        _reading ??= _stream.ReadAsync(_buffer, _closing.Token).AsTask();
        await ((Task)_reading.WaitAsync(limit, _target.Time, stopping)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        stopping.ThrowIfCancellationRequested();
        if (!_reading.IsCompleted)
        {
            return false;
        }

        var count = _reading.Exception is { } failure ? throw Lost(failure) : await _reading;
        (_reading, _heard.Octets, _lastHeard) = (null, true, _target.Time.GetTimestamp());
        _scanner.Feed(count > 0 ? _buffer.AsSpan(0, count) : throw Lost(null));
        return true;
    }

    private async Task WriteAsync(LinkFunction function, byte[] data, CancellationToken stopping)
    {
        var frame = new byte[Frame.SizeFor(data.Length)];
        Frame.Write(
            frame, new((byte)(FrameHeader.DirBit | (byte)function), (ushort)_target.Outstation.Value, (ushort)_target.Master.Value), data);
        try
        {
            await _stream.WriteAsync(frame, stopping).AsTask().WaitAsync(_target.Patience, _target.Time, stopping);
        }
        catch (Exception exception) when (exception is IOException or TimeoutException)
        {
            throw Lost(exception);
        }
    }

    private IOException Lost(Exception? cause)
    {
        var advice = _heard.Outstation || _target.Serial is not null ? ""
            : _target.Tls is null ? " It may expect TLS, allow only certain IP addresses, or have no room for another master."
            : " It may not trust the master's certificate (--tls-cert), or have no room for another master.";
        return new($"The connection to {_target} {(cause is null ? "was closed" : $"failed: {ChannelLog.Cause(cause)}")}.{advice}");
    }
}
