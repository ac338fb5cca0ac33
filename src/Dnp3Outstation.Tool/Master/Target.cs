using System.Net.Sockets;
using System.Security.Authentication;
using Dnp3Outstation.Channels;
using Dnp3Outstation.Link;
using Dnp3Outstation.Serial;
using Dnp3Outstation.Tool.Configuration;
using Microsoft.Extensions.Logging.Abstractions;

namespace Dnp3Outstation.Tool.Master;

/// <summary>An outstation, and how to reach it.</summary>
/// <param name="Place">HOST:PORT, or the path of the serial line.</param>
internal sealed record Target(string Place)
{
    public LinkAddress Outstation { get; init; } = 10;

    public LinkAddress Master { get; init; } = 1;

    /// <summary>Null for TCP.</summary>
    public SerialSettings? Serial { get; init; }

    /// <summary>Its certificate is null for an outstation that asks for none.</summary>
    public TlsOptions? Tls { get; init; }

    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(5);

    public TimeProvider Time { get; init; } = TimeProvider.System;

    /// <summary>The timeout, and on a serial line the time that a whole frame takes each way.</summary>
    public TimeSpan Patience => Timeout + ((Serial?.CharacterTime ?? TimeSpan.Zero) * (2 * Frame.MaxSize));

    /// <exception cref="IOException">The outstation cannot be reached; the message says why.</exception>
    public async Task<Stream> OpenAsync(CancellationToken stopping)
    {
        if (Serial is not null)
        {
            return SerialLine.Open(Place, Serial, Time);
        }

        var (host, port) = NetworkAddress.Split(Place);
        var run = new ChannelRun(Place, new(Time, NullLogger.Instance, _ => throw new NotSupportedException("A master accepts nobody.")));
        using var link = stopping.Register(run.BeginStop);
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await run.WithinAsync(Timeout, "it did not answer", token => socket.ConnectAsync(host, port, token).AsTask().WaitAsync(token));
            return Tls is null ? new NetworkStream(socket, ownsSocket: true) : await new TlsSecurity(Tls).SecureAsync(run, socket, host);
        }
        catch (Exception exception)
            when (exception is SocketException or TimeoutException or AuthenticationException or OperationCanceledException)
        {
            socket.Dispose();
            stopping.ThrowIfCancellationRequested();
            var cause = (exception as SocketException)?.SocketErrorCode switch
            {
                SocketError.ConnectionRefused => "the connection was refused. Check the port, and that DNP3 is turned on there",
                SocketError.HostNotFound => "there is no such host",
                _ => ChannelLog.Cause(exception),
            };
            throw new IOException($"Cannot connect to {Place}: {cause}.", exception);
        }
    }

    public string NoAnswer() => $"No answer from {this} within {DurationText.Show(Timeout)}.";

    public override string ToString() => $"outstation {Outstation} on {Place}";
}
