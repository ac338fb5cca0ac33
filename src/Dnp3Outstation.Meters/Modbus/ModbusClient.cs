using System.Collections.Concurrent;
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
        return new ModbusUnit(this, (byte)id, options ?? new ModbusUnitOptions());
    }

    /// <summary>Cancels the requests in progress and closes the line.</summary>
    public async ValueTask DisposeAsync()
    {
        await _disposed.CancelAsync().ConfigureAwait(false);
        await _turn.TakeAsync(isUrgent: true, CancellationToken.None).ConfigureAwait(false);
        await CloseAsync().ConfigureAwait(false);
        _turn.Release();
    }

    internal bool IsBackingOff(byte unit) => HealthOf(unit).IsBackingOff;

    internal Task DrainAsync(byte unit, CancellationToken cancellationToken) =>
        HealthOf(unit).DrainLeft is { Ticks: > 0 } left ? Task.Delay(WholeMilliseconds(left), Time, cancellationToken) : Task.CompletedTask;

    /// <summary>The window in which a write with this token must be sent, to get its reply in time.</summary>
    internal SendWindow OpenWindow(byte unit, ModbusUnitOptions options, CancellationToken cancellationToken) =>
        new(options.Timeout + (_endpoint.CharacterTime * OctetsOfAWrite), HealthOf(unit).LastWrite, Time, cancellationToken);

    /// <summary>One attempt at a request. Returns the reply's PDU.</summary>
    internal async Task<byte[]> ExchangeAsync(ModbusRequest request, ModbusUnitOptions options, CancellationToken cancellationToken)
    {
        ObjectDisposedException.ThrowIf(_disposed.IsCancellationRequested, this);
        if (request.BacksOff && IsBackingOff(request.Unit))
        {
            throw Unsent(ModbusFailure.BackingOff, request, "not sent, as the unit has stopped answering");
        }

        using var window = request.IsRead ? null : OpenWindow(request.Unit, options, cancellationToken);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, _disposed.Token);
        using var beforeSending = window is null ? null : CancellationTokenSource.CreateLinkedTokenSource(window.Token, either.Token);
        var wasLateAtOnce = window?.HasClosed == true;
        var waiting = (beforeSending ?? either).Token;
        try
        {
            await TakeTurnAsync(request, waiting).ConfigureAwait(false);
            return await ExchangeInTurnAsync(request, options, window, waiting, either.Token).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (window?.HasClosed == true && !either.IsCancellationRequested)
        {
            throw IsOpen || wasLateAtOnce
                ? Unsent(ModbusFailure.OutOfTime, request, TooLate)
                : Unsent(ModbusFailure.LineDown, request, "not sent, as the line did not open before the control's deadline");
        }
    }

    private async Task<byte[]> ExchangeInTurnAsync(
        ModbusRequest request,
        ModbusUnitOptions options,
        SendWindow? window,
        CancellationToken waiting,
        CancellationToken cancellationToken)
    {
        var health = HealthOf(request.Unit);
        var start = Time.GetTimestamp();
        byte[]? pdu = null;
        try
        {
            while (health.DrainLeft > TimeSpan.Zero)
            {
                await DrainAsync(request.Unit, waiting).ConfigureAwait(false);
            }

            pdu = await TransactAsync(request, options, window, waiting, cancellationToken).ConfigureAwait(false);
            if (pdu[0] >= ModbusRequest.ExceptionBit)
            {
                var code = (ModbusExceptionCode)pdu[1];
                throw new ModbusException(ModbusFailure.Refused, Describe(request, $"exception {pdu[1]} ({code})"), code);
            }

            health.Answered();
            Record(request, options, start, pdu, failure: null);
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

            Record(request, options, start, pdu, error);
            throw;
        }
        finally
        {
            _turn.Release();
        }
    }

    private UnitHealth HealthOf(byte unit) => _health.GetOrAdd(unit, static (_, time) => new UnitHealth(time), Time);

    // A unit's late reply is waited out off the line, so that the other units go on meanwhile. An urgent request keeps the line
    // instead, or the poll that has just failed could take it again first.
    private async Task TakeTurnAsync(ModbusRequest request, CancellationToken cancellationToken)
    {
        await _turn.TakeAsync(request.IsUrgent, cancellationToken).ConfigureAwait(false);
        while (!request.IsUrgent && HealthOf(request.Unit).DrainLeft > TimeSpan.Zero)
        {
            _turn.Release();
            await DrainAsync(request.Unit, cancellationToken).ConfigureAwait(false);
            await _turn.TakeAsync(isUrgent: false, cancellationToken).ConfigureAwait(false);
        }
    }

    private string Describe(ModbusRequest request, string cause) => $"Modbus {_endpoint}, {request}: {cause}";

    private ModbusException Unsent(ModbusFailure failure, ModbusRequest request, string cause) =>
        new(failure, Describe(request, cause)) { WasSent = false };

    // Timers drop fractions of a millisecond, which would turn a short wait into a spin.
    private static TimeSpan WholeMilliseconds(TimeSpan time) => TimeSpan.FromMilliseconds(Math.Ceiling(time.TotalMilliseconds));
}
