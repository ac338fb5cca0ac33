using System.Diagnostics.CodeAnalysis;
using System.Net.Sockets;
using Dnp3Outstation.Serial;

namespace Dnp3Outstation.Meters.Modbus;

/// <summary>
/// An open stream with one reader that never stops. Timeouts therefore cancel no read, which serial ports do badly,
/// and the time of the last octet is known even between requests.
/// </summary>
[SuppressMessage("Usage", "CA2213", Justification = "The token source has no timer, and its token is used after closing.")]
internal sealed class ModbusLine : IAsyncDisposable
{
    private const int Capacity = 4096;

    private readonly Stream _stream;
    private readonly TimeProvider _time;
    private readonly CancellationTokenSource _closing = new();
    private readonly Lock _gate = new();
    private readonly byte[] _received = new byte[Capacity];
    private readonly Lock _aborting = new();
    private bool _isClosed;
    private int _count;
    private long _total;
    private long _lastOctet;
    private Exception? _fault;
    private TaskCompletionSource _changed = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public ModbusLine(Stream stream, TimeProvider time)
    {
        _stream = stream;
        _time = time;
        _lastOctet = time.GetTimestamp();
        _ = ReceiveAsync(_closing.Token);
    }

    public bool IsBroken => Volatile.Read(ref _fault) is not null;

    public bool HasUnreadOctets => Volatile.Read(ref _count) > 0;

    public long OctetsReceived => Volatile.Read(ref _total);

    public TimeSpan Silence => _time.GetElapsedTime(Volatile.Read(ref _lastOctet));

    public void Discard()
    {
        lock (_gate)
        {
            _count = 0;
        }
    }

    public async Task SendAsync(byte[] frame)
    {
        try
        {
            _closing.Token.ThrowIfCancellationRequested();
            await _stream.WriteAsync(frame, _closing.Token).ConfigureAwait(false);
            await _stream.FlushAsync(_closing.Token).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (_closing.IsCancellationRequested)
        {
            throw new IOException("the line was closed");
        }
    }

    /// <summary>Closes the line, and drops whatever has not reached the other end. That is so by the time any call returns.</summary>
    public void Abort()
    {
        lock (_aborting)
        {
            if (_isClosed)
            {
                return;
            }

            _isClosed = true;
            Publish([], new IOException("the line was closed"));
            _ = _closing.CancelAsync();
            try
            {
                // A socket must be closed before its stream is, or the stream would first queue a FIN behind the unsent octets.
                (_stream as NetworkStream)?.Socket.Close(timeout: 0);
                SerialLine.DiscardOutput(_stream);
                _stream.Dispose();
            }
            catch (Exception error) when (error is IOException or SocketException or InvalidOperationException)
            {
                // An unplugged adapter fails even to close.
            }
        }
    }

    /// <summary>Searches what has come in. <paramref name="changed"/> completes when it is worth searching again.</summary>
    public ReplySearch Search(ReplyFinder find, out Task changed)
    {
        lock (_gate)
        {
            var search = find(_received.AsSpan(0, _count));
            if (search is { Pdu: null, Broken: false } && _fault is not null)
            {
                throw new IOException(_fault.Message, _fault);
            }

            Drop(search.Consumed);
            changed = _changed.Task;
            return search;
        }
    }

    public async ValueTask DisposeAsync()
    {
        lock (_aborting)
        {
            _isClosed = true;
        }

        // Also after an abort, for a stream that lets go of its resources only here.
        await _closing.CancelAsync().ConfigureAwait(false);
        try
        {
            await _stream.DisposeAsync().ConfigureAwait(false);
        }
        catch (IOException)
        {
            // An unplugged adapter fails even to close.
        }
    }

    private void Drop(int octets)
    {
        _received.AsSpan(octets.._count).CopyTo(_received);
        _count -= octets;
    }

    private async Task ReceiveAsync(CancellationToken closing)
    {
        var chunk = new byte[512];
        try
        {
            while (await _stream.ReadAsync(chunk, closing).ConfigureAwait(false) is var length and > 0)
            {
                Publish(chunk.AsSpan(0, length), null);
                if (length == chunk.Length)
                {
                    // More than any reply: a peer that floods the line must not keep the constructor from returning.
                    await Task.CompletedTask.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
                }
            }

            Publish([], new EndOfStreamException("the other end closed the connection"));
        }
        catch (Exception error)
        {
            Publish([], error);
        }
    }

    private void Publish(ReadOnlySpan<byte> octets, Exception? fault)
    {
        lock (_gate)
        {
            Drop(Math.Max(0, _count + octets.Length - Capacity));
            octets.CopyTo(_received.AsSpan(_count));
            _count += octets.Length;
            _total += octets.Length;
            _lastOctet = _time.GetTimestamp();
            _fault ??= fault;
            _changed.SetResult();
            _changed = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        }
    }
}
