using System.Collections.Concurrent;
using System.Net.Sockets;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Dnp3Outstation.Meters.Modbus;

/// <summary>
/// The master of one Modbus line, shared by every unit on it. The line opens with the first request and again after it breaks.
/// One request is out at a time.
/// </summary>
public sealed partial class ModbusClient : IAsyncDisposable
{
    // A connection that died without a word, or a port whose adapter was replugged, looks like silence until it is reopened.
    private const int SilentRequestsBeforeReopening = 3;
    private static readonly TimeSpan OpenTimeout = TimeSpan.FromSeconds(5);

    private readonly ModbusEndpoint _endpoint;
    private readonly ILogger _logger;
    private readonly SemaphoreSlim _turn = new(1);
    private readonly CancellationTokenSource _disposed = new();
    private readonly ConcurrentDictionary<byte, UnitHealth> _health = [];
    private readonly RtuEcho _echo = new();
    private ModbusLine? _line;
    private ushort _transaction;
    private int _silentRequests;

    /// <summary>Creates a client. Nothing is opened yet.</summary>
    /// <param name="endpoint">The line.</param>
    /// <param name="timeProvider">The clock for timeouts; the system's by default.</param>
    /// <param name="logger">Gets garbled replies as warnings, and every frame at trace level.</param>
    public ModbusClient(ModbusEndpoint endpoint, TimeProvider? timeProvider = null, ILogger? logger = null)
    {
        ArgumentNullException.ThrowIfNull(endpoint);
        (_endpoint, Time, _logger) = (endpoint, timeProvider ?? TimeProvider.System, logger ?? NullLogger.Instance);
    }

    internal TimeProvider Time { get; }

    /// <summary>A device on this line.</summary>
    /// <param name="id">Its address, 1 to 255. 0 is allowed on Modbus TCP only; on RTU it is a broadcast, which gets no reply.</param>
    /// <param name="options">Its timing.</param>
    public ModbusUnit GetUnit(int id, ModbusUnitOptions? options = null)
    {
        _endpoint.CheckUnit(id);
        options?.Validate();
        return new ModbusUnit(this, (byte)id, options ?? new ModbusUnitOptions());
    }

    /// <summary>Cancels the requests in progress and closes the line.</summary>
    public async ValueTask DisposeAsync()
    {
        await _disposed.CancelAsync().ConfigureAwait(false);
        await _turn.WaitAsync().ConfigureAwait(false);
        await CloseAsync().ConfigureAwait(false);
        _turn.Release();
    }

    internal bool IsBackingOff(byte unit) => HealthOf(unit).IsBackingOff;

    internal Task DrainAsync(byte unit, CancellationToken cancellationToken) =>
        HealthOf(unit).DrainLeft is { Ticks: > 0 } left ? Task.Delay(WholeMilliseconds(left), Time, cancellationToken) : Task.CompletedTask;

    /// <summary>One attempt at a request. Returns the reply's PDU.</summary>
    internal async Task<byte[]> ExchangeAsync(ModbusRequest request, ModbusUnitOptions options, CancellationToken cancellationToken)
    {
        ObjectDisposedException.ThrowIf(_disposed.IsCancellationRequested, this);
        var health = HealthOf(request.Unit);

        // Someone is waiting for a write, so it is always tried.
        if (request.IsRead && health.IsBackingOff)
        {
            throw Failure(ModbusFailure.BackingOff, request, "not sent, as the unit has stopped answering");
        }

        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, _disposed.Token);
        await TakeTurnAsync(request.Unit, either.Token).ConfigureAwait(false);
        try
        {
            var pdu = await TransactAsync(request, options, health, either.Token).ConfigureAwait(false);
            if (pdu[0] >= ModbusRequest.ExceptionBit)
            {
                var code = (ModbusExceptionCode)pdu[1];
                throw Failure(ModbusFailure.Refused, request, $"exception {pdu[1]} ({code})", code);
            }

            health.Answered();
            return pdu;
        }
        catch (ModbusException error)
        {
            if (error.UnitAnswered)
            {
                health.Answered();
            }
            else
            {
                health.Failed(options);
            }

            throw;
        }
        finally
        {
            _turn.Release();
        }
    }

    private UnitHealth HealthOf(byte unit) => _health.GetOrAdd(unit, static (_, time) => new UnitHealth(time), Time);

    // A unit's late reply is waited out off the line, so that the other units go on meanwhile.
    private async Task TakeTurnAsync(byte unit, CancellationToken cancellationToken)
    {
        await _turn.WaitAsync(cancellationToken).ConfigureAwait(false);
        while (HealthOf(unit).DrainLeft > TimeSpan.Zero)
        {
            _turn.Release();
            await DrainAsync(unit, cancellationToken).ConfigureAwait(false);
            await _turn.WaitAsync(cancellationToken).ConfigureAwait(false);
        }
    }

    private async Task<byte[]> TransactAsync(
        ModbusRequest request, ModbusUnitOptions options, UnitHealth health, CancellationToken cancellationToken)
    {
        var replyOwed = false;
        try
        {
            var line = await OpenAsync(cancellationToken).ConfigureAwait(false);
            await AwaitSilenceAsync(line, request, options, cancellationToken).ConfigureAwait(false);
            var frame = _endpoint.IsRtu ? RtuFraming.Encode(request) : TcpFraming.Encode(request, ++_transaction);
            if (_endpoint.IsRtu)
            {
                line.Discard();
                replyOwed = true;
            }

            var pdu = await SendAndReceiveAsync(line, frame, request, options, cancellationToken).ConfigureAwait(false);
            replyOwed = false;
            return pdu;
        }
        catch (Exception error) when (error is SocketException or UnauthorizedAccessException or TimeoutException
            or InvalidOperationException or (IOException and not ModbusException))
        {
            await CloseAsync().ConfigureAwait(false);
            throw Failure(ModbusFailure.LineDown, request, error.Message, inner: error);
        }
        finally
        {
            if (replyOwed)
            {
                health.Abandoned(options.Timeout);
            }
        }
    }

    private async Task<ModbusLine> OpenAsync(CancellationToken cancellationToken)
    {
        if (_line is { IsBroken: false } && _silentRequests < SilentRequestsBeforeReopening)
        {
            return _line;
        }

        await CloseAsync().ConfigureAwait(false);
        using var timeout = new CancellationTokenSource(OpenTimeout, Time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, timeout.Token);
        try
        {
            return _line = new ModbusLine(await _endpoint.OpenAsync(either.Token).ConfigureAwait(false), Time);
        }
        catch (OperationCanceledException) when (!cancellationToken.IsCancellationRequested)
        {
            throw new TimeoutException($"no connection within {OpenTimeout.TotalSeconds} s");
        }
    }

    private ValueTask CloseAsync()
    {
        _silentRequests = 0;
        return Interlocked.Exchange(ref _line, null)?.DisposeAsync() ?? ValueTask.CompletedTask;
    }

    private async Task AwaitSilenceAsync(
        ModbusLine line, ModbusRequest request, ModbusUnitOptions options, CancellationToken cancellationToken)
    {
        var needed = options.Pause > _endpoint.FrameGap ? options.Pause : _endpoint.FrameGap;
        var patience = needed + options.Timeout + (_endpoint.CharacterTime * RtuFraming.MaxFrameLength);
        var start = Time.GetTimestamp();
        while (needed - line.Silence is { Ticks: > 0 } left)
        {
            if (Time.GetElapsedTime(start) > patience)
            {
                throw Failure(ModbusFailure.LineDown, request, "the line is never silent; look for a second master or a wiring fault");
            }

            await Task.Delay(WholeMilliseconds(left), Time, cancellationToken).ConfigureAwait(false);
        }
    }

    private async Task<byte[]> SendAndReceiveAsync(
        ModbusLine line, byte[] frame, ModbusRequest request, ModbusUnitOptions options, CancellationToken cancellationToken)
    {
        var (start, before) = (Time.GetTimestamp(), line.OctetsReceived);
        LogFrame("sent", new Hex(frame));
        await line.SendAsync(frame, _disposed.Token)
            .WaitAsync(OpenTimeout + (_endpoint.CharacterTime * frame.Length), Time, _disposed.Token).ConfigureAwait(false);
        while (true)
        {
            // The clock is read before the search, so that a process that was held up does not miss a reply that came in time.
            var elapsed = Time.GetElapsedTime(start);
            var search = line.Search(Find, out var changed);
            var octets = line.OctetsReceived - before;
            if (search.Pdu is { } pdu)
            {
                _silentRequests = 0;
                LogFrame("received PDU", new Hex(pdu));
                return pdu;
            }

            var left = options.Timeout + (_endpoint.CharacterTime * (frame.Length + Math.Min(octets, RtuFraming.MaxFrameLength))) - elapsed;
            if (search.Broken || left <= TimeSpan.Zero)
            {
                if (search.Broken || (!_endpoint.IsRtu && line.HasUnreadOctets))
                {
                    await CloseAsync().ConfigureAwait(false);
                }

                throw Unanswered(request, options, octets);
            }

            await changed.WaitAsync(WholeMilliseconds(left), Time, cancellationToken)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            cancellationToken.ThrowIfCancellationRequested();
        }

        ReplySearch Find(ReadOnlySpan<byte> received) =>
            _endpoint.IsRtu ? _echo.FindReply(received, frame, request) : TcpFraming.FindReply(received, request, _transaction);
    }

    private ModbusException Unanswered(ModbusRequest request, ModbusUnitOptions options, long octets)
    {
        if (octets == 0)
        {
            _silentRequests++;
            return Failure(ModbusFailure.NoReply, request, $"no reply within {(int)options.Timeout.TotalMilliseconds} ms");
        }

        var error = Failure(ModbusFailure.BadReply, request, $"{octets} octets came back, but no sound reply");
        LogGarbled(error.Message);
        return error;
    }

    private ModbusException Failure(
        ModbusFailure failure, ModbusRequest request, string cause, ModbusExceptionCode code = default, Exception? inner = null) =>
        new(failure, $"Modbus {_endpoint}, {request}: {cause}", code, inner);

    // Timers drop fractions of a millisecond, which would turn a short wait into a spin.
    private static TimeSpan WholeMilliseconds(TimeSpan time) => TimeSpan.FromMilliseconds(Math.Ceiling(time.TotalMilliseconds));

    [LoggerMessage(LogLevel.Warning, "{Problem}")]
    private partial void LogGarbled(string problem);

    [LoggerMessage(LogLevel.Trace, "Modbus {Direction} {Octets}")]
    private partial void LogFrame(string direction, Hex octets);

    private readonly record struct Hex(byte[] Octets)
    {
        public override string ToString() => Convert.ToHexString(Octets);
    }
}
