using System.Net.Sockets;
using System.Runtime.CompilerServices;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Meters.Modbus;

// What a request does while it has the line. A write that is sent and not answered aborts the line before its caller hears of it:
// after a plain close, the kernel would go on sending it, and a breaker could move long after its control had failed.
public sealed partial class ModbusClient
{
    // A connection that died without a word, or a port whose adapter was replugged, looks like silence until it is reopened.
    private const int SilentRequestsBeforeReopening = 3;
    private static readonly TimeSpan OpenTimeout = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan ShortestProbe = TimeSpan.FromMilliseconds(250);

    private readonly RtuEcho _echo = new();
    private readonly ReplyFinder _findReply;
    private volatile ModbusLine? _line;
    private ushort _transaction;
    private int _silentRequests;

    // Some units close after each reply, and the next request can leave before that is known here. This is set when a request meets
    // a closed connection, and cleared when a connection answers a second one.
    private bool _closesAfterReplies;

    private bool IsOpen => _line is { IsBroken: false };

    private static bool IsLineFault(Exception error) => error is SocketException or UnauthorizedAccessException or TimeoutException
        or InvalidOperationException or (IOException and not ModbusException);

    // A unit may ignore the probe, and waiting for its reply must not use up the time in which a control's write has to be sent.
    private static ModbusUnitOptions ForProbe(ModbusUnitOptions options, SendWindow? window) => window?.TimeLeft is { } left
        ? options with { Timeout = TimeSpan.FromTicks(Math.Min(options.Timeout.Ticks, Math.Max(left.Ticks / 2, ShortestProbe.Ticks))) }
        : options;

    [AsyncMethodBuilder(typeof(PooledBuilder<>))]
    private async ValueTask<int> TransactAsync(
        ModbusUnit unit,
        ModbusRequest request,
        byte[] reply,
        SendWindow? window,
        CancellationToken waiting,
        CancellationToken cancellationToken)
    {
        var options = unit.Options;
        var isSent = false;
        var isAnswered = false;
        var reused = ReusableLine(request);
        var octetsBefore = reused?.OctetsReceived;
        try
        {
            var line = reused ?? await OpenAsync(waiting).ConfigureAwait(false);
            if (_endpoint.IsRtu && _echo.NeedsProbe(request))
            {
                await ProbeForEchoAsync(line, request.Unit, ForProbe(options, window), waiting).ConfigureAwait(false);
            }

            await AwaitSilenceAsync(line, request, options, waiting).ConfigureAwait(false);
            waiting.ThrowIfCancellationRequested();
            if (window?.HasClosed == true)
            {
                throw new OperationCanceledException();
            }

            using var aborting = request.IsRead ? default : cancellationToken.Register(line.Abort);
            var sentAt = Time.GetTimestamp();
            isSent = true;
            var length = await SendAndReceiveAsync(line, request, reply, options, cancellationToken).ConfigureAwait(false);
            isAnswered = true;
            _closesAfterReplies &= reused is null;
            if (window?.Record(Time.GetElapsedTime(sentAt)) is { } write)
            {
                unit.Health.LastWrite = write;
            }

            return length;
        }
        catch (Exception error) when (IsLineFault(error))
        {
            _line?.Abort();
            cancellationToken.ThrowIfCancellationRequested();
            var wasClosed = !_endpoint.IsRtu && error is (IOException or SocketException) && reused?.OctetsReceived - octetsBefore == 0;
            _closesAfterReplies |= wasClosed;
            throw new ModbusException(ModbusFailure.LineDown, Describe(request, error.Message), innerException: error)
            {
                WasSent = isSent,
                MetClosedConnection = wasClosed,
            };
        }
        finally
        {
            if (isSent && !isAnswered)
            {
                GiveUp(unit, request);
            }
        }
    }

    // A request that cannot be repeated must not be spent on a connection that the unit has closed, or is about to.
    private ModbusLine? ReusableLine(ModbusRequest request)
    {
        if (!request.CanRepeat)
        {
            if (_closesAfterReplies)
            {
                return null;
            }

            _line?.CatchUp();
        }

        return IsOpen && _silentRequests < SilentRequestsBeforeReopening ? _line : null;
    }

    private void GiveUp(ModbusUnit unit, ModbusRequest request)
    {
        // On RTU a read that serves a control is aborted too: its late reply could pass for that of another output's read.
        if (!request.IsRead || (request.IsUrgent && _endpoint.IsRtu))
        {
            _line?.Abort();
        }

        if (_endpoint.IsRtu)
        {
            unit.Health.Abandoned(unit.Options.Timeout);
        }
    }

    private async Task<ModbusLine> OpenAsync(CancellationToken cancellationToken)
    {
        await CloseAsync().ConfigureAwait(false);
        using var timeout = new CancellationTokenSource(OpenTimeout, Time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, timeout.Token);
        try
        {
            _line = await _endpoint.OpenAsync(Time, either.Token).ConfigureAwait(false);
            return _line;
        }
        catch (OperationCanceledException) when (!cancellationToken.IsCancellationRequested)
        {
            throw new TimeoutException($"no connection within {OpenTimeout.TotalSeconds} s");
        }
    }

    private ValueTask CloseAsync()
    {
        var line = _line;
        _line = null;
        _silentRequests = 0;
        _echo.Forget();
        return line?.DisposeAsync() ?? ValueTask.CompletedTask;
    }

    private async Task ProbeForEchoAsync(ModbusLine line, byte unit, ModbusUnitOptions options, CancellationToken cancellationToken)
    {
        var probe = RtuEcho.Probe(unit);
        await AwaitSilenceAsync(line, probe, options, cancellationToken).ConfigureAwait(false);
        try
        {
            await SendAndReceiveAsync(line, probe, new byte[ModbusRequest.LongestReply], options, cancellationToken).ConfigureAwait(false);
        }
        catch (ModbusException)
        {
            // A unit may ignore what it cannot do. An echo would have come all the same.
        }

        _echo.Probed(probe);
    }

    [AsyncMethodBuilder(typeof(PooledBuilder))]
    private async ValueTask AwaitSilenceAsync(
        ModbusLine line, ModbusRequest request, ModbusUnitOptions options, CancellationToken cancellationToken)
    {
        var needed = options.Pause > _endpoint.FrameGap ? options.Pause : _endpoint.FrameGap;
        if (needed == TimeSpan.Zero)
        {
            return;
        }

        var patience = needed + options.Timeout + (_endpoint.CharacterTime * RtuFraming.MaxFrameLength);
        var start = Time.GetTimestamp();
        while (needed - line.Silence is { Ticks: > 0 } left)
        {
            if (Time.GetElapsedTime(start) > patience)
            {
                throw Unsent(ModbusFailure.LineDown, request, "the line is never silent; look for a second master or a wiring fault");
            }

            await line.Changed.Wait(WholeMilliseconds(left), cancellationToken);
        }
    }

    [AsyncMethodBuilder(typeof(PooledBuilder<>))]
    private async ValueTask<int> SendAndReceiveAsync(
        ModbusLine line, ModbusRequest request, byte[] reply, ModbusUnitOptions options, CancellationToken cancellationToken)
    {
        _transaction++;
        var sent = _endpoint.IsRtu ? RtuFraming.Encode(request, line.Outgoing) : TcpFraming.Encode(request, _transaction, line.Outgoing);
        if (_endpoint.IsRtu)
        {
            line.Discard();
        }

        var start = Time.GetTimestamp();
        var before = line.OctetsReceived;
        LogFrame("sent", line.Outgoing.AsSpan(0, sent));

        // A read that is cancelled leaves the line open, so its frame must go out whole.
        await line.SendAsync(sent)
            .WaitAsync(OpenTimeout + (_endpoint.CharacterTime * sent), Time, request.IsRead ? _disposed.Token : cancellationToken)
            .ConfigureAwait(false);
        while (true)
        {
            // The clock is read before the search, so that a process that was held up does not miss a reply that came in time.
            var elapsed = Time.GetElapsedTime(start);
            if (elapsed >= options.Timeout)
            {
                line.CatchUp();
            }

            var search = line.Search(_findReply, request, sent, reply);
            var octets = line.OctetsReceived - before;
            if (search.IsFound)
            {
                _silentRequests = 0;
                LogFrame("received PDU", reply.AsSpan(0, search.PduLength));
                return search.PduLength;
            }

            var left = options.Timeout + (_endpoint.CharacterTime * (sent + Math.Min(octets, RtuFraming.MaxFrameLength))) - elapsed;
            if (search.Broken || left <= TimeSpan.Zero)
            {
                if (search.Broken || (!_endpoint.IsRtu && line.HasUnreadOctets))
                {
                    line.Abort();
                }

                throw Unanswered(request, options, octets);
            }

            await line.Changed.Wait(WholeMilliseconds(left), cancellationToken);
        }
    }

    private ModbusException Unanswered(ModbusRequest request, ModbusUnitOptions options, long octets)
    {
        if (octets == 0)
        {
            _silentRequests++;
            return new(ModbusFailure.NoReply, Describe(request, $"no reply within {(int)options.Timeout.TotalMilliseconds} ms"));
        }

        var problem = Describe(request, $"{octets} octets came back, but no valid reply");
        LogGarbled(problem);
        return new(ModbusFailure.BadReply, problem);
    }

    [LoggerMessage(LogLevel.Warning, "{Problem}")]
    private partial void LogGarbled(string problem);

    private void LogFrame(string direction, ReadOnlySpan<byte> octets)
    {
        if (_logger.IsEnabled(LogLevel.Trace))
        {
            var hex = Convert.ToHexString(octets);
            LogFrame(direction, hex);
        }
    }

    [LoggerMessage(LogLevel.Trace, "Modbus {Direction} {Octets}")]
    private partial void LogFrame(string direction, string octets);
}
