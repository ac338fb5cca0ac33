using System.Net;
using System.Net.Sockets;

namespace Dnp3Outstation.Channels.Tests;

public sealed class PolledTcpClientTests() : TcpClientTests(new());

public sealed class PortableTcpClientTests() : TcpClientTests(new() { PortableSockets = true });

public abstract class TcpClientTests(TcpClientOptions options)
{
    private const int ConnectTimeout = 10_000;

    [Fact]
    public async Task The_waits_double_up_to_the_longest_and_start_afresh_after_a_master_was_served()
    {
        using var master = new DialledMaster();
        var time = new WatchedTime();
        var backoff = new Backoff { First = TimeSpan.FromSeconds(1), Longest = TimeSpan.FromSeconds(5) };
        await using var bench = await EchoBench.OpenAsync(new TcpClientChannel(master.Address, options with { Backoff = backoff }), time);
        foreach (var seconds in new[] { 1, 2, 4, 5 })
        {
            await time.ExpectWaitAsync(ConnectTimeout);
            await time.PassWaitAsync(seconds * 1000);
        }

        await time.ExpectWaitAsync(ConnectTimeout);
        await time.ExpectWaitAsync(5000);
        await bench.Log.ExpectAsync("refused", times: 5);
        master.Listen();
        time.Pass(5000);

        // Hanging up at once is no success.
        (await master.AcceptAsync()).Close();
        await time.ExpectWaitAsync(ConnectTimeout);
        await time.PassWaitAsync(5000);

        await using (var stream = await master.AcceptAsync())
        {
            await stream.ExpectEchoAsync();
        }

        await time.ExpectWaitAsync(ConnectTimeout);
        await time.ExpectWaitAsync(1000);
    }

    [Fact]
    public async Task A_host_name_is_looked_up_and_the_local_address_is_used()
    {
        Assert.SkipWhen(OperatingSystem.IsMacOS(), "only 127.0.0.1 is a loopback address here");
        using var master = new DialledMaster().Listen();
        var channel = new TcpClientChannel($"localhost:{master.Port}", options with { LocalAddress = IPAddress.Parse("127.0.0.5") });
        await using var bench = await EchoBench.OpenAsync(channel);

        await using var stream = await master.AcceptAsync();

        await stream.ExpectEchoAsync();
        ((IPEndPoint)stream.Socket.RemoteEndPoint!).Address.ToString().Should().Be("127.0.0.5");
    }

    [Fact]
    public async Task A_master_that_does_not_answer_is_given_up_after_the_timeout()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "only Linux ignores a client when the backlog is full");
        using var master = new DialledMaster().Listen(backlog: 0);
        await using var fillsTheBacklog = await ConnectAsync(new(IPAddress.Loopback, master.Port));
        var time = new WatchedTime();
        await using var bench = await EchoBench.OpenAsync(new TcpClientChannel(master.Address, options), time);

        await time.PassWaitAsync(ConnectTimeout);

        await bench.Log.ExpectAsync($"{master.Address} did not answer within 10 s; trying again in 1 s");
    }

    [Fact]
    public async Task A_dialled_connection_can_be_handed_over()
    {
        using var master = new DialledMaster().Listen();
        await using var bench = await EchoBench.OpenAsync(new TcpClientChannel(master.Address, options));
        await using var far = await master.AcceptAsync();

        await using var near = await (await bench.PeerAsync()).Connection.HandOverAsync(Cancel);

        await far.SendAsync("01 02");
        await near.ExpectAsync("01 02");
        await near.SendAsync("03");
        await far.ExpectAsync("03");
        bench.Log.Count("trying again").Should().Be(0);
    }

    [Fact]
    public void Keep_alive_is_set_on_the_socket()
    {
        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        (options with { KeepAlive = TimeSpan.Zero }).Configure(socket);
        socket.GetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive).Should().Be(0);

        (options with { KeepAlive = TimeSpan.FromSeconds(12) }).Configure(socket);

        socket.NoDelay.Should().BeTrue();
        socket.GetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive).Should().NotBe(0);
        socket.GetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveTime).Should().Be(12);
        socket.GetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveInterval).Should().Be(4);
        socket.GetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveRetryCount).Should().Be(3);
    }
}
