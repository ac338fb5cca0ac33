using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Dnp3Outstation.Meters.Modbus;

/// <summary>
/// The master of one Modbus line, shared by every unit on it. The line opens with the first request and again after it breaks. One request
/// is outstanding at a time, and writes have priority over reads. A write that is unanswered or cancelled aborts the connection, so that it
/// cannot reach the unit later.
/// </summary>
public sealed partial class ModbusClient : IAsyncDisposable
{
    // The longest write that a control makes, of four registers, and its reply.
    private const int OctetsOfAWrite = 17 + 8;

    private const string TooLate =
        "not sent, as too little of the control's time was left for a reply; shorten the Modbus timeout or lengthen the handler timeout";

    private readonly ModbusEndpoint _endpoint;
    private readonly ILogger _logger;
    private readonly LineTurn _turn = new();
    private readonly CancellationTokenSource _disposed = new();
    private readonly ConcurrentDictionary<byte, UnitHealth> _health = [];

    /// <summary>Creates a client. Nothing is opened yet.</summary>
    /// <param name="endpoint">The line.</param>
    /// <param name="timeProvider">The clock for timeouts; the system's by default.</param>
    /// <param name="logger">Gets garbled replies as warnings, and every frame at trace level.</param>
    public ModbusClient(ModbusEndpoint endpoint, TimeProvider? timeProvider = null, ILogger? logger = null)
    {
        ArgumentNullException.ThrowIfNull(endpoint);
        _endpoint = endpoint;
        _findReply = endpoint.IsRtu ? _echo.FindReply : (received, _, request) => TcpFraming.FindReply(received, request, _transaction);
        Time = timeProvider ?? TimeProvider.System;
        _logger = logger ?? NullLogger.Instance;
    }

    internal TimeProvider Time { get; }

    /// <summary>A device on this line.</summary>
    /// <param name="id">Its address, 1 to 255. 0 is allowed on Modbus TCP only; on RTU it is a broadcast, which gets no reply.</param>
    /// <param name="options">Its timing.</param>
    public ModbusUnit GetUnit(int id, ModbusUnitOptions? options = null)
    {
        _endpoint.CheckUnit(id);
        options?.Validate();
        var health = _health.GetOrAdd((byte)id, static (unit, time) => new UnitHealth(unit, time), Time);
        return new ModbusUnit(this, (byte)id, options ?? new ModbusUnitOptions(), health);
    }

    /// <summary>Cancels the requests in progress and closes the line.</summary>
    public async ValueTask DisposeAsync()
    {
        await _disposed.CancelAsync().ConfigureAwait(false);
        await DisconnectAsync().ConfigureAwait(false);
    }

    internal TimeProvider TimersOf(TimeProvider time) => _endpoint.TimersOf(time);

    /// <summary>A source that is cancelled with the token, and when the client is disposed of.</summary>
    internal CancellationTokenSource Link(CancellationToken cancellationToken) =>
        CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, _disposed.Token);

    internal Task DrainAsync(ModbusUnit unit, CancellationToken cancellationToken) =>
        unit.Health.DrainLeft is { Ticks: > 0 } left ? Task.Delay(WholeMilliseconds(left), Time, cancellationToken) : Task.CompletedTask;

    /// <summary>The window in which a write with this token must be sent, to get its reply in time.</summary>
    internal SendWindow OpenWindow(ModbusUnit unit, CancellationToken cancellationToken) =>
        new(unit.Options.Timeout + (_endpoint.CharacterTime * OctetsOfAWrite), unit.Health.LastWrite, Time, cancellationToken);

    /// <summary>One attempt at a request. Returns the length of the reply's PDU.</summary>
    /// <param name="unit">Who is asked.</param>
    /// <param name="request">What is asked.</param>
    /// <param name="reply">Takes the PDU.</param>
    /// <param name="window">For a write, the time in which it may be sent.</param>
    /// <param name="cancellationToken">A token from <see cref="Link"/>.</param>
    [AsyncMethodBuilder(typeof(PooledBuilder<>))]
    internal async ValueTask<int> ExchangeAsync(
        ModbusUnit unit, ModbusRequest request, byte[] reply, SendWindow? window, CancellationToken cancellationToken)
    {
        ObjectDisposedException.ThrowIf(_disposed.IsCancellationRequested, this);
        if (request.BacksOff && unit.IsBackingOff)
        {
            throw Unsent(ModbusFailure.BackingOff, request, "not sent, as the unit has stopped answering");
        }

        using var beforeSending = window is null ? null : CancellationTokenSource.CreateLinkedTokenSource(window.Token, cancellationToken);
        var wasLateAtOnce = window?.HasClosed == true;
        var waiting = beforeSending?.Token ?? cancellationToken;
        try
        {
            await TakeTurnAsync(unit, request, waiting).ConfigureAwait(false);
            return await ExchangeInTurnAsync(unit, request, reply, window, waiting, cancellationToken).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (window?.HasClosed == true && !cancellationToken.IsCancellationRequested)
        {
            throw IsOpen || wasLateAtOnce
                ? Unsent(ModbusFailure.OutOfTime, request, TooLate)
                : Unsent(ModbusFailure.LineDown, request, "not sent, as the line did not open before the control's deadline");
        }
    }

    [AsyncMethodBuilder(typeof(PooledBuilder<>))]
    private async ValueTask<int> ExchangeInTurnAsync(
        ModbusUnit unit,
        ModbusRequest request,
        byte[] reply,
        SendWindow? window,
        CancellationToken waiting,
        CancellationToken cancellationToken)
    {
        var start = Time.GetTimestamp();
        var length = 0;
        try
        {
            while (unit.Health.DrainLeft > TimeSpan.Zero)
            {
                await DrainAsync(unit, waiting).ConfigureAwait(false);
            }

            try
            {
                length = await TransactAsync(unit, request, reply, window, waiting, cancellationToken).ConfigureAwait(false);
            }
            catch (ModbusException error) when (error.MetClosedConnection && request.CanRepeat)
            {
                // That says nothing about the unit, so it is neither a failure nor one of the retries.
                length = await TransactAsync(unit, request, reply, window, waiting, cancellationToken).ConfigureAwait(false);
            }

            if (reply[0] >= ModbusRequest.ExceptionBit)
            {
                var code = (ModbusExceptionCode)reply[1];
                throw new ModbusException(ModbusFailure.Refused, Describe(request, $"exception {reply[1]} ({code})"), code);
            }

            unit.Health.Answered();
            Record(unit, request, start, reply.AsSpan(0, length), failure: null);
            return length;
        }
        catch (ModbusException error)
        {
            if (error.UnitAnswered)
            {
                unit.Health.Answered();
            }
            else
            {
                unit.Health.Failed(unit.Options);
            }

            Record(unit, request, start, reply.AsSpan(0, length), error);
            throw;
        }
        finally
        {
            _turn.Release();
        }
    }

    // A unit's late reply is waited out off the line, so that the other units go on meanwhile. An urgent request keeps the line
    // instead, or the poll that has just failed could take it again first.
    [AsyncMethodBuilder(typeof(PooledBuilder))]
    private async ValueTask TakeTurnAsync(ModbusUnit unit, ModbusRequest request, CancellationToken cancellationToken)
    {
        await _turn.TakeAsync(request.IsUrgent, cancellationToken).ConfigureAwait(false);
        while (!request.IsUrgent && unit.Health.DrainLeft > TimeSpan.Zero)
        {
            _turn.Release();
            await DrainAsync(unit, cancellationToken).ConfigureAwait(false);
            await _turn.TakeAsync(isUrgent: false, cancellationToken).ConfigureAwait(false);
        }
    }

    private string Describe(ModbusRequest request, string cause) => $"Modbus {_endpoint}, {request}: {cause}";

    private ModbusException Unsent(ModbusFailure failure, ModbusRequest request, string cause) =>
        new(failure, Describe(request, cause)) { WasSent = false };

    // Timers drop fractions of a millisecond, which would turn a short wait into a spin.
    private static TimeSpan WholeMilliseconds(TimeSpan time) => TimeSpan.FromMilliseconds(Math.Ceiling(time.TotalMilliseconds));
}
