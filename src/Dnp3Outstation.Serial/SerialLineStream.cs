using System.Diagnostics.CodeAnalysis;
using System.IO.Pipelines;
using System.IO.Ports;
using System.Net.Sockets;
using Dnp3Outstation.Channels;

namespace Dnp3Outstation.Serial;

/// <summary>
/// A serial device with the line's rules applied: silence before sending, RTS, delays and echoes. It reads the device all the time,
/// since those rules depend on when octets arrive, and since not every system lets a read be cancelled.
/// <para>
/// It is open until the device fails, a change of settings is refused or it is disposed of. The first of those is the error of every later
/// call. Transmissions and changes take turns. A transmission waits for silence, asserts RTS, waits, writes, drains, waits and releases
/// RTS, leaving out the steps that the settings do not ask for.
/// </para>
/// </summary>
[SuppressMessage("Usage", "CA2213", Justification = "The token source and semaphore hold nothing, and may be in use while disposing.")]
internal sealed class SerialLineStream : DuplexStream
{
    /// <summary>Long enough for the answer to the request that changed the settings to start out under the old ones.</summary>
    public static readonly TimeSpan ChangeDelay = TimeSpan.FromMilliseconds(250);

    private const long Never = long.MinValue;
    private static readonly TimeSpan LongestWaitToClose = TimeSpan.FromMilliseconds(250);

    private readonly ISerialDevice _device;
    private readonly TimeProvider _time;
    private readonly Func<double> _random;
    private readonly EchoFilter _echoes;
    private readonly Pipe _input = new(new PipeOptions(useSynchronizationContext: false));
    private readonly Stream _reader;
    private readonly SemaphoreSlim _turnToSend = new(1);
    private readonly CancellationTokenSource _closed = new();
    private volatile SerialSettings _settings;
    private volatile IOException? _failure;
    private long _lastHeard = Never;
    private (long Started, TimeSpan Takes) _outgoing;
    private int _disposed;

    public SerialLineStream(ISerialDevice device, SerialSettings settings, TimeProvider time, Func<double>? random = null)
    {
        _device = device;
        _settings = settings;
        _time = time;
        _random = random ?? Random.Shared.NextDouble;
        _echoes = new EchoFilter(time);
        _reader = _input.Reader.AsStream();
        _outgoing = (time.GetTimestamp(), TimeSpan.Zero);
        _ = ListenAsync();
    }

    /// <summary>How long the octets already written will still take, going by the baud rate.</summary>
    private TimeSpan StillSending =>
        _outgoing.Takes - _time.GetElapsedTime(_outgoing.Started) is { Ticks: > 0 } left ? left : TimeSpan.Zero;

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        ObjectDisposedException.ThrowIf(_disposed != 0, this);
        return _reader.ReadAsync(buffer, cancellationToken);
    }

    public override async ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
    {
        ObjectDisposedException.ThrowIf(_disposed != 0, this);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, _closed.Token);
        try
        {
            await InTurnAsync(() => TransmitAsync(buffer, _settings, either.Token), either.Token).ConfigureAwait(false);
        }
        catch (Exception exception) when (!cancellationToken.IsCancellationRequested)
        {
            throw _failure ?? Lost(exception);
        }
    }

    /// <summary>Lets the owner reconfigure the device, between transmissions. The stream fails if that does.</summary>
    public async Task ChangeAsync(Func<ISerialDevice, SerialSettings> apply, TimeSpan? delay = null)
    {
        try
        {
            await WaitAsync(delay ?? ChangeDelay, _closed.Token).ConfigureAwait(false);
            await InTurnAsync(ApplyAsync, _closed.Token).ConfigureAwait(false);
        }
        catch (Exception exception)
        {
            Fail(Lost(exception));
        }

        async Task ApplyAsync()
        {
            await DrainAsync(_closed.Token).ConfigureAwait(false);
            _settings = apply(_device);
        }
    }

    public void DiscardOutput()
    {
        if (Volatile.Read(ref _disposed) == 0)
        {
            _device.DiscardOutput();
        }
    }

    protected override void Dispose(bool disposing)
    {
        var wasDisposed = Interlocked.Exchange(ref _disposed, 1) == 1;
        if (disposing && !wasDisposed)
        {
            Fail(new IOException("The serial port has been closed."));
            if (StillSending > LongestWaitToClose || _settings.Handshake is not (null or Handshake.None))
            {
                _device.DiscardOutput();
            }

            _device.Dispose();
        }

        base.Dispose(disposing);
    }

    private static IOException Lost(Exception? exception) =>
        new(exception is null or SocketException ? "The serial device has gone." : $"The serial port failed: {exception.Message}");

    private void Fail(IOException failure)
    {
        Interlocked.CompareExchange(ref _failure, failure, null);
        _closed.Cancel();
    }

    private async Task ListenAsync()
    {
        var buffer = new byte[1024];
        try
        {
            var closed = _closed.Token;
            while (await _device.ReadAsync(buffer, closed).AsTask().WaitAsync(closed).ConfigureAwait(false) is > 0 and var count)
            {
                if (_echoes.Filter(buffer.AsSpan(0, count), _input.Writer))
                {
                    Volatile.Write(ref _lastHeard, _time.GetTimestamp());
                    await _input.Writer.FlushAsync(closed).ConfigureAwait(false);
                }
            }

            Fail(Lost(null));
        }
        catch (Exception exception)
        {
            Fail(Lost(exception));
        }

        await _input.Writer.CompleteAsync(_failure).ConfigureAwait(false);
    }

    private async Task InTurnAsync(Func<Task> use, CancellationToken cancellationToken)
    {
        await _turnToSend.WaitAsync(cancellationToken).ConfigureAwait(false);
        try
        {
            await use().ConfigureAwait(false);
        }
        finally
        {
            _turnToSend.Release();
        }
    }

    private async Task TransmitAsync(ReadOnlyMemory<byte> octets, SerialSettings settings, CancellationToken cancellationToken)
    {
        var switchesRts = settings.Rts == RtsControl.WhileSending;
        var before = settings.UsesKernelRs485 ? TimeSpan.Zero : settings.DelayBeforeSending.GetValueOrDefault();
        var after = settings.UsesKernelRs485 ? TimeSpan.Zero : settings.DelayAfterSending.GetValueOrDefault();
        await WaitForSilenceAsync(settings, cancellationToken).ConfigureAwait(false);
        try
        {
            SwitchRts(true);
            await WaitAsync(before, cancellationToken).ConfigureAwait(false);
            _outgoing = (_time.GetTimestamp(), StillSending + (settings.CharacterTime * octets.Length));
            if (settings.Echoes == true)
            {
                _echoes.Expect(octets.Span, _outgoing.Takes);
            }

            await _device.WriteAsync(octets, cancellationToken).ConfigureAwait(false);
            if (switchesRts || after > TimeSpan.Zero)
            {
                await DrainAsync(cancellationToken).ConfigureAwait(false);
                await WaitAsync(after, cancellationToken).ConfigureAwait(false);
            }
        }
        finally
        {
            SwitchRts(false);
        }

        void SwitchRts(bool asserted)
        {
            if (switchesRts)
            {
                _device.SetRts(asserted);
            }
        }
    }

    private async Task WaitForSilenceAsync(SerialSettings settings, CancellationToken cancellationToken)
    {
        // Each round is one back-off. It ends the wait if nothing was heard meanwhile.
        var waitedFor = Never;
        while (Volatile.Read(ref _lastHeard) is var heard && heard != waitedFor)
        {
            var left = settings.SilenceBeforeSending(_random()) - _time.GetElapsedTime(heard);
            await WaitAsync(left, cancellationToken).ConfigureAwait(false);
            waitedFor = heard;
        }
    }

    // Drivers of USB adapters report "drained" while the adapter still holds octets, so the baud rate has a say as well.
    private async Task DrainAsync(CancellationToken cancellationToken)
    {
        await _device.DrainAsync().WaitAsync(cancellationToken).ConfigureAwait(false);
        await WaitAsync(StillSending, cancellationToken).ConfigureAwait(false);
    }

    // Timers count whole milliseconds on a coarse clock and may fire early, but every delay here is a minimum.
    private async Task WaitAsync(TimeSpan delay, CancellationToken cancellationToken)
    {
        var started = _time.GetTimestamp();
        var left = delay;
        while (left > TimeSpan.Zero)
        {
            var rounded = TimeSpan.FromMilliseconds(Math.Ceiling(left.TotalMilliseconds));
            await Task.Delay(rounded, _time, cancellationToken).ConfigureAwait(false);
            left = delay - _time.GetElapsedTime(started);
        }
    }
}
