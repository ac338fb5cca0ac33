using System.Net.Sockets;
using Dnp3Outstation.Serial;

namespace Dnp3Outstation.Channels.Tests;

[CollectionDefinition(nameof(Alone), DisableParallelization = true)]
public sealed class Alone;

/// <summary>These count what the whole process holds, so no other test runs beside them.</summary>
[Collection(nameof(Alone))]
public sealed class ResourceTests
{
    public ResourceTests() => Assert.SkipUnless(OperatingSystem.IsLinux(), "descriptors and threads are counted through /proc");

    [Fact]
    public async Task Closing_leaves_no_socket_thread_or_timer()
    {
        // The runtime keeps some descriptors of its own from their first use.
        await UseEveryChannelAsync();
        var before = Descriptors();

        for (var round = 0; round < 3; round++)
        {
            await UseEveryChannelAsync();
        }

        await UntilAsync(() => Descriptors() <= before && SocketThreads() == 0, () => $"{before} descriptors became {Descriptors()}.");
    }

    [Fact]
    public async Task Hundreds_of_listeners_and_connections_share_one_thread()
    {
        var benches = new List<EchoBench>();
        var masters = new List<NetworkStream>();
        for (var count = 0; count < 250; count++)
        {
            var channel = new TcpServerChannel("127.0.0.1:0");
            benches.Add(await EchoBench.OpenAsync(channel));
            masters.Add(await ConnectAsync(channel.LocalEndPoint));
        }

        await Task.WhenAll(masters.Select(master => master.ExpectEchoAsync()));
        SocketThreads().Should().Be(1);

        await Task.WhenAll(benches.Select(bench => bench.DisposeAsync().AsTask()));
        await Task.WhenAll(masters.Select(master => master.ExpectClosedAsync()));
        masters.ForEach(master => master.Dispose());
    }

    [Theory]
    [InlineData(ProtocolType.Tcp)]
    [InlineData(ProtocolType.Udp)]
    public async Task An_exchange_allocates_nothing_and_stays_off_the_thread_pool(ProtocolType protocol)
    {
        var tcp = new TcpServerChannel("127.0.0.1:0");
        var udp = new UdpChannel("127.0.0.1:0");
        var isTcp = protocol == ProtocolType.Tcp;
        await using var bench = await EchoBench.OpenAsync(isTcp ? tcp : udp);
        using var master = new Socket(AddressFamily.InterNetwork, isTcp ? SocketType.Stream : SocketType.Dgram, protocol);
        master.ReceiveTimeout = (int)Limit.TotalMilliseconds;
        master.Connect(isTcp ? tcp.LocalEndPoint : udp.LocalEndPoint);

        var before = await ExchangeAsync(100);
        var after = await ExchangeAsync(1000);

        after.Should().Be(before);
        after.Name.Should().Be("DNP3 sockets");

        async Task<(string? Name, long Allocated)> ExchangeAsync(int times)
        {
            for (var count = 0; count < times; count++)
            {
                master.Send([0x05]);
                master.Receive(new byte[1]).Should().Be(1);
            }

            return (await bench.PeerAsync()).LastThread;
        }
    }

    private static async Task UseEveryChannelAsync()
    {
        var time = new WatchedTime();
        using var terminal = new PseudoTerminal();
        using var datagrams = new UdpPeer();
        using DialledMaster absent = new(), present = new DialledMaster().Listen();
        var tcp = new TcpServerChannel("127.0.0.1:0");
        var tls = new TcpServerChannel("127.0.0.1:0", new() { Tls = Certificates.TrustingTheAuthority });
        var udp = new UdpChannel("127.0.0.1:0");
        var serial = new SerialChannel(terminal.Path);
        Channel[] all = [tcp, tls, udp, serial, new TcpClientChannel(absent.Address), new TcpClientChannel(present.Address)];
        var benches = await Task.WhenAll(all.Select(channel => EchoBench.OpenAsync(channel, time)));
        await using var stalled = await ConnectAsync(tls.LocalEndPoint);
        await using var plain = await ConnectAsync(tcp.LocalEndPoint);
        await using var secured = await Certificates.ConnectTlsAsync(tls.LocalEndPoint, Certificates.Master);
        await using var dialled = await present.AcceptAsync();
        await Task.WhenAll(new[] { plain, secured, dialled, terminal.Stream }.Select(stream => stream.ExpectEchoAsync()));
        datagrams.Send(udp, "01");
        await datagrams.ExpectAsync("01");
        serial.Change(new() { BaudRate = 1200 });
        time.LiveTimers.Should().BePositive();

        await Task.WhenAll(benches.Select(bench => bench.DisposeAsync().AsTask()));

        await UntilAsync(() => time.LiveTimers == 0);
    }

    // Files are left out, since the runtime opens one for each assembly that it loads.
    private static int Descriptors() => new DirectoryInfo("/proc/self/fd").GetFileSystemInfos()
        .Count(link => link.LinkTarget is [not '/', ..] || link.LinkTarget?.StartsWith("/dev/pt", StringComparison.Ordinal) == true);

    private static int SocketThreads() => Directory.GetDirectories("/proc/self/task").Count(thread =>
    {
        try
        {
            return File.ReadAllText($"{thread}/comm") == "DNP3 sockets\n";
        }
        catch (IOException)
        {
            return false;
        }
    });
}
