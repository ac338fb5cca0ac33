using System.Net.Sockets;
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
    private volatile ModbusLine? _line;
    private ushort _transaction;
    private int _silentRequests;

    private bool IsOpen => _line is { IsBroken: false };

    private static bool IsLineFault(Exception error) => error is SocketException or UnauthorizedAccessException or TimeoutException
        or InvalidOperationException or (IOException and not ModbusException);

    // A unit may ignore the probe, and waiting for its reply must not use up the time in which a control's write has to be sent.
    private static ModbusUnitOptions ForProbe(ModbusUnitOptions options, SendWindow? window) => window?.TimeLeft is { } left
        ? options with { Timeout = TimeSpan.FromTicks(Math.Min(options.Timeout.Ticks, Math.Max(left.Ticks / 2, ShortestProbe.Ticks))) }
        : options;

    private async Task<byte[]> TransactAsync(
        ModbusRequest request,
        ModbusUnitOptions options,
        SendWindow? window,
        CancellationToken waiting,
        CancellationToken cancellationToken)
    {
        var isSent = false;
        var isAnswered = false;
        try
        {
            var line = await OpenAsync(waiting).ConfigureAwait(false);
            var frame = _endpoint.IsRtu ? RtuFraming.Encode(request) : TcpFraming.Encode(request, ++_transaction);
            if (_endpoint.IsRtu && _echo.NeedsProbe(frame, request))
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
            var pdu = await SendAndReceiveAsync(line, frame, request, options, cancellationToken).ConfigureAwait(false);
            isAnswered = true;
            if (window?.Record(Time.GetElapsedTime(sentAt)) is { } write)
            {
                HealthOf(request.Unit).LastWrite = write;
            }

            return pdu;
        }
        catch (Exception error) when (IsLineFault(error))
        {
            _line?.Abort();
            cancellationToken.ThrowIfCancellationRequested();
            throw new ModbusException(ModbusFailure.LineDown, Describe(request, error.Message), innerException: error) { WasSent = isSent };
        }
        finally
        {
            if (isSent && !isAnswered)
            {
                GiveUp(request, options);
            }
        }
    }

    private void GiveUp(ModbusRequest request, ModbusUnitOptions options)
    {
        // On RTU a read that serves a control is aborted too: its late reply could pass for that of another output's read.
        if (!request.IsRead || (request.IsUrgent && _endpoint.IsRtu))
        {
            _line?.Abort();
        }

        if (_endpoint.IsRtu)
        {
            HealthOf(request.Unit).Abandoned(options.Timeout);
        }
    }

    private async Task<ModbusLine> OpenAsync(CancellationToken cancellationToken)
    {
        if (IsOpen && _silentRequests < SilentRequestsBeforeReopening)
        {
            return _line!;
        }

        await CloseAsync().ConfigureAwait(false);
        using var timeout = new CancellationTokenSource(OpenTimeout, Time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, timeout.Token);
        try
        {
            _line = new ModbusLine(await _endpoint.OpenAsync(either.Token).ConfigureAwait(false), Time);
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
        var frame = RtuFraming.Encode(probe);
        await AwaitSilenceAsync(line, probe, options, cancellationToken).ConfigureAwait(false);
        try
        {
            await SendAndReceiveAsync(line, frame, probe, options, cancellationToken).ConfigureAwait(false);
        }
        catch (ModbusException)
        {
            // A unit may ignore what it cannot do. An echo would have come all the same.
        }

        _echo.Probed(frame);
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
                throw Unsent(ModbusFailure.LineDown, request, "the line is never silent; look for a second master or a wiring fault");
            }

            await Task.Delay(WholeMilliseconds(left), Time, cancellationToken).ConfigureAwait(false);
        }
    }

    private async Task<byte[]> SendAndReceiveAsync(
        ModbusLine line, byte[] frame, ModbusRequest request, ModbusUnitOptions options, CancellationToken cancellationToken)
    {
        if (_endpoint.IsRtu)
        {
            line.Discard();
        }

        var (start, before) = (Time.GetTimestamp(), line.OctetsReceived);
        LogFrame("sent", new Hex(frame));

        // A read that is cancelled leaves the line open, so its frame must go out whole.
        await line.SendAsync(frame)
            .WaitAsync(OpenTimeout + (_endpoint.CharacterTime * frame.Length), Time, request.IsRead ? _disposed.Token : cancellationToken)
            .ConfigureAwait(false);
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
                    line.Abort();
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
            return new(ModbusFailure.NoReply, Describe(request, $"no reply within {(int)options.Timeout.TotalMilliseconds} ms"));
        }

        var problem = Describe(request, $"{octets} octets came back, but no valid reply");
        LogGarbled(problem);
        return new(ModbusFailure.BadReply, problem);
    }

    [LoggerMessage(LogLevel.Warning, "{Problem}")]
    private partial void LogGarbled(string problem);

    [LoggerMessage(LogLevel.Trace, "Modbus {Direction} {Octets}")]
    private partial void LogFrame(string direction, Hex octets);

    private readonly record struct Hex(byte[] Octets)
    {
        public override string ToString() => Convert.ToHexString(Octets);
    }
}
