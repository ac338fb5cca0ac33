using System.Net.Sockets;
using Dnp3Outstation.Channels;

namespace Dnp3Outstation.Testing;

/// <summary>
/// A line with real I/O. Its read outlives a timeout, since cancelling one can corrupt a TLS stream.
/// <para>
/// It is idle, reading or closed. A call to read starts a read unless one is pending. The call that collects its result makes the line idle
/// again, but a read that has failed stays, and fails every later call. Disposal closes the line.
/// </para>
/// </summary>
internal abstract class WaitingLine(int bufferSize, TimeProvider time) : MasterLine
{
    private readonly byte[] _buffer = new byte[bufferSize];
    private readonly CancellationTokenSource _closing = new();
    private Task<int>? _reading;
    private bool _isClosed;

    public sealed override async ValueTask<ReadOnlyMemory<byte>> ReadAsync(TimeSpan limit, CancellationToken cancellationToken)
    {
        if (limit <= TimeSpan.Zero)
        {
            return default;
        }

        ThrowIfClosed();
        _reading ??= ReceiveAsync(_buffer, _closing.Token);
        var reading = _reading;
        await ((Task)reading.WaitAsync(limit, time, cancellationToken)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancellationToken.ThrowIfCancellationRequested();
        if (!reading.IsCompleted)
        {
            return default;
        }

        ThrowIfClosed();
        var count = reading.Exception is { } failure ? throw Failed(failure) : await reading.ConfigureAwait(false);
        _reading = null;
        return count > 0 ? _buffer.AsMemory(0, count) : throw new IOException("was closed");
    }

    public sealed override async ValueTask WriteAsync(byte[] octets, CancellationToken cancellationToken)
    {
        ThrowIfClosed();
        try
        {
            await SendAsync(octets, cancellationToken).ConfigureAwait(false);
        }
        catch (Exception exception) when (exception is IOException or SocketException)
        {
            throw Failed(exception);
        }
    }

    public sealed override async ValueTask DisposeAsync()
    {
        if (_isClosed)
        {
            return;
        }

        _isClosed = true;
        await _closing.CancelAsync().ConfigureAwait(false);
        if (_reading is not null)
        {
            // A socket that is closed under a pending read is reset. Some streams ignore the token, so the wait is limited.
            await ((Task)_reading).WaitAsync(TimeSpan.FromSeconds(1)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        await CloseAsync().ConfigureAwait(false);
        _closing.Dispose();
    }

    /// <summary>Returns 0 at the end of the stream.</summary>
    protected abstract Task<int> ReceiveAsync(Memory<byte> buffer, CancellationToken cancellationToken);

    protected abstract Task SendAsync(byte[] octets, CancellationToken cancellationToken);

    protected abstract ValueTask CloseAsync();

    private static IOException Failed(Exception cause) => new($"failed: {ChannelLog.Cause(cause)}", cause);

    private void ThrowIfClosed()
    {
        if (_isClosed)
        {
            throw new IOException("was closed by the master");
        }
    }
}
