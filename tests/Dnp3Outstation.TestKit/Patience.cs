using System.Net;
using System.Net.Sockets;
using Xunit;

namespace Dnp3Outstation.TestKit;

/// <summary>Real I/O with a generous limit, so that a fault fails a test instead of hanging it.</summary>
public static class Patience
{
    public static readonly TimeSpan Limit = TimeSpan.FromSeconds(60);

    public static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public static async Task UntilAsync(Func<bool> condition, Func<string>? explain = null)
    {
        var started = TimeProvider.System.GetTimestamp();
        while (!condition())
        {
            Assert.True(TimeProvider.System.GetElapsedTime(started) < Limit, $"The condition never held. {explain?.Invoke()}");
            await Task.Delay(2, Cancel);
        }
    }

    public static Task Limited(this Task task) => task.WaitAsync(Limit, Cancel);

    public static Task<T> Limited<T>(this Task<T> task) => task.WaitAsync(Limit, Cancel);

    /// <summary>A loopback address that nothing listened on a moment ago, for a program that cannot be given port 0.</summary>
    public static IPEndPoint FreeAddress()
    {
        using var probe = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        probe.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return (IPEndPoint)probe.LocalEndPoint!;
    }

    /// <summary>Connects, from another loopback address if one is given.</summary>
    public static async Task<NetworkStream> ConnectAsync(IPEndPoint server, string? from = null)
    {
        var socket = new Socket(server.AddressFamily, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        if (from is not null)
        {
            Assert.SkipWhen(OperatingSystem.IsMacOS(), "only 127.0.0.1 is a loopback address here");
            socket.Bind(new IPEndPoint(IPAddress.Parse(from), 0));
        }

        await socket.ConnectAsync(server, Cancel);
        return new NetworkStream(socket, ownsSocket: true);
    }

    public static Task SendAsync(this Stream stream, string hex) => stream.WriteAsync(Hex.Parse(hex), Cancel).AsTask().Limited();

    public static async Task<byte[]> TakeAsync(this Stream stream, int count)
    {
        var octets = new byte[count];
        await stream.ReadExactlyAsync(octets, Cancel).AsTask().Limited();
        return octets;
    }

    public static async Task ExpectAsync(this Stream stream, string hex) =>
        (await stream.TakeAsync(Hex.Parse(hex).Length)).ShouldBe(hex);

    /// <summary>Shows that the far end, which echoes, is being served.</summary>
    public static async Task ExpectEchoAsync(this Stream stream)
    {
        await stream.SendAsync("05 64 0D 0A 11 13 00 FF");
        await stream.ExpectAsync("05 64 0D 0A 11 13 00 FF");
    }

    /// <summary>The far end closes or resets the connection, and sends nothing first.</summary>
    public static async Task ExpectClosedAsync(this Stream stream)
    {
        try
        {
            Assert.Equal(0, await stream.ReadAsync(new byte[1], Cancel).AsTask().Limited());
        }
        catch (IOException)
        {
        }
    }
}
