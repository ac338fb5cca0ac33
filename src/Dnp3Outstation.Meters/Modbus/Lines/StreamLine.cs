using System.Diagnostics.CodeAnalysis;
using System.Net.Sockets;
using Dnp3Outstation.Serial;

namespace Dnp3Outstation.Meters.Modbus;

/// <summary>A line on any stream, with one reader that never stops.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The token source has no timer, and its token is used after closing.")]
internal sealed class StreamLine : ModbusLine
{
    private readonly Stream _stream;
    private readonly CancellationTokenSource _closing = new();
    private readonly Lock _aborting = new();
    private bool _isClosed;

    public StreamLine(Stream stream, TimeProvider time)
        : base(time)
    {
        _stream = stream;
        _ = ReceiveAsync(_closing.Token);
    }

    public override async Task SendAsync(int length)
    {
        try
        {
            _closing.Token.ThrowIfCancellationRequested();
            await _stream.WriteAsync(Outgoing.AsMemory(0, length), _closing.Token).ConfigureAwait(false);
            await _stream.FlushAsync(_closing.Token).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (_closing.IsCancellationRequested)
        {
            throw new IOException(Closed);
        }
    }

    public override void Abort()
    {
        lock (_aborting)
        {
            if (_isClosed)
            {
                return;
            }

            _isClosed = true;
            Publish([], new IOException(Closed));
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

    protected override async ValueTask CloseAsync()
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

    private async Task ReceiveAsync(CancellationToken closing)
    {
        var chunk = new byte[ChunkLength];
        try
        {
            while (await _stream.ReadAsync(chunk, closing).ConfigureAwait(false) is var length and > 0)
            {
                Publish(chunk.AsSpan(0, length));
                if (length == chunk.Length)
                {
                    // A peer that floods the line must not keep the constructor from returning.
                    await Task.CompletedTask.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
                }
            }

            PublishEnd();
        }
        catch (Exception error)
        {
            Publish([], error);
        }
    }
}
