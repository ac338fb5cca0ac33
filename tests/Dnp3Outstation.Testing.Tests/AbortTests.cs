using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using Dnp3Outstation.Objects;
using Microsoft.Extensions.Time.Testing;

namespace Dnp3Outstation.Testing.Tests;

/// <summary>A control that was given up must be left in no queue. The test's own socket drops every packet, as a dead link would.</summary>
public class AbortTests
{
    private const int SocketLevel = 1, AttachFilter = 26, DetachFilter = 27;

    [Theory]
    [InlineData(false, "timeout")]
    [InlineData(false, "cancel")]
    [InlineData(false, "no-ack")]
    [InlineData(true, "timeout")]
    [InlineData(true, "cancel")]
    [InlineData(true, "no-ack")]
    public async Task A_control_does_not_arrive_when_the_link_comes_back(bool overTls, string ending)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux() && Environment.Is64BitProcess, "it needs Linux's socket filters");
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var time = new FakeTimeProvider(DateTimeOffset.UtcNow);
        var connecting = overTls
            ? TestMaster.ConnectTlsAsync(
                $"{listener.LocalEndpoint}", new() { PinnedCertificates = [Certificates.Ours] }, new() { Time = time }, Cancel)
            : TestMaster.ConnectTcpAsync($"{listener.LocalEndpoint}", new() { Time = time }, Cancel);
        using var peer = await listener.AcceptSocketAsync(Cancel);
        await using var stream = await SecureAsync(new(peer), overTls);
        await using var master = await connecting;
        await master.Link.SendFrameAsync(0xC9, cancellationToken: Cancel);
        await stream.TakeAsync(10);
        DropEveryPacket(peer);

        using var cancel = new CancellationTokenSource();
        var trip = Control.Binary(0, ControlCode.Trip);
        var operating = ending == "no-ack"
            ? master.SendAsync(FunctionCode.DirectOperateNoAck, trip.ToOctets(), cancel.Token)
            : master.DirectOperateAsync(trip, cancel.Token);
        cancel.CancelAfter(ending == "cancel" ? 50 : Timeout.Infinite);
        await UntilAsync(() =>
        {
            time.Advance(TimeSpan.FromSeconds(ending == "cancel" ? 0 : 1));
            return operating.IsCompleted;
        });
        operating.IsCompletedSuccessfully.Should().BeFalse();

        // After an orderly close, TCP would send the control again within about 200 ms.
        peer.SetRawSocketOption(SocketLevel, DetachFilter, new byte[4]);
        await Task.Delay(TimeSpan.FromSeconds(1), Cancel);
        peer.Available.Should().Be(0);
    }

    private static async Task<Stream> SecureAsync(NetworkStream stream, bool overTls)
    {
        if (!overTls)
        {
            return stream;
        }

        var tls = new SslStream(stream);
        await tls.AuthenticateAsServerAsync(new SslServerAuthenticationOptions { ServerCertificate = Certificates.Ours }, Cancel);
        return tls;
    }

    private static void DropEveryPacket(Socket socket)
    {
        // One instruction, "return 0", and a struct sock_fprog that points to it.
        var program = GC.AllocateArray<ulong>(1, pinned: true);
        program[0] = 6;
        long[] filter = [program.Length, Marshal.UnsafeAddrOfPinnedArrayElement(program, 0)];
        socket.SetRawSocketOption(SocketLevel, AttachFilter, MemoryMarshal.AsBytes(filter.AsSpan()));
        GC.KeepAlive(program);
    }
}
