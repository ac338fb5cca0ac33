using System.Net;
using System.Net.Sockets;
using Dnp3Outstation.TestKit;
using Dnp3Outstation.Tool.Tests.Support;

namespace Dnp3Outstation.Tool.Tests.Serving;

public sealed class ChannelTests
{
    private const string DelayMeasure = "C1 17";
    private const string Delay = "C1 81 ???? 3402 07 01 ????";

    [Fact]
    public async Task A_flag_moves_a_listener_and_leaves_it_its_TLS()
    {
        using var scratch = new Scratch();
        scratch.Write("ours.pem", Certificates.Ours.ExportCertificatePem());
        scratch.Write("ours.key", Certificates.Ours.KeyPem());
        scratch.Write("ca.pem", Certificates.Authority.ExportCertificatePem());
        var file = scratch.Write("site.json", """
            { "tcp": [{ "address": "127.0.0.1:1", "tls": { "certificate": "ours.pem", "key": "ours.key", "authorities": "ca.pem" } }] }
            """);
        await using var served = await Served.StartAsync("--config", file, "--tcp", Served.AnyPort);
        served.Listening.Should().StartWith("Listening on tls 127.0.0.1:");
        await Certificates.ExpectRefusedAsync(served.EndPoints[0], own: null);
        await using var tls = await Certificates.ConnectTlsAsync(served.EndPoints[0], Certificates.Master);
        (await new WireMaster(tls).AskAsync(DelayMeasure)).ShouldBe(Delay);
    }

    [Fact]
    public async Task Only_the_allow_list_is_served()
    {
        await using var served = await Served.StartAsync("--tcp", Served.AnyPort, "--set", "tcp.allow=127.0.0.2,127.0.1.0/24");
        await using var stranger = await Patience.ConnectAsync(served.EndPoints[0]);
        await stranger.ExpectClosedAsync();
        await using var allowed = await Patience.ConnectAsync(served.EndPoints[0], from: "127.0.0.2");
        (await new WireMaster(allowed).AskAsync(DelayMeasure)).ShouldBe(Delay);
    }

    [Fact]
    public async Task It_dials_a_master_and_reports_unsolicited()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        await using var served = await Served.StartAsync("--dial", $"{listener.LocalEndpoint}", "--unsolicited", "--master", "7");
        using var connection = await listener.AcceptTcpClientAsync(Patience.Cancel).AsTask().Limited();
        (await new WireMaster(connection.GetStream(), 7).NextAsync()).ShouldBe("F0 82 ????");
    }

    [Fact]
    public async Task It_answers_a_datagram()
    {
        await using var served = await Served.StartAsync("--udp", Served.AnyPort);
        using var peer = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        await peer.SendAsync(new WireMaster(Stream.Null).Frame(DelayMeasure), served.EndPoints[0], Patience.Cancel);
        var reply = await peer.ReceiveAsync(Patience.Cancel).AsTask().Limited();
        WireFrame.Take([.. reply.Buffer])!.Data[1..].ShouldBe(Delay);
    }

    [Fact]
    public async Task Several_addresses_share_a_serial_line()
    {
        using var line = new PseudoTerminal();
        await using var served = await Served.StartAsync("--serial", line.Path, "--baud", "19200", "--address", "5", "--address", "6");
        served.Listening.Should().Contain("as outstations 5, 6 for master 1");
        (await new WireMaster(line.Stream) { Outstation = 5 }.AskAsync(DelayMeasure)).ShouldBe(Delay);
        (await new WireMaster(line.Stream) { Outstation = 6 }.AskAsync(DelayMeasure)).ShouldBe(Delay);
    }

    [Fact]
    public async Task A_register_map_is_read_over_Modbus_without_the_meter_being_named()
    {
        using var scratch = new Scratch();
        using var device = new TcpListener(IPAddress.Loopback, 0);
        device.Start();
        var map = scratch.Write("map.csv", "type,name,address,data type,table\nanalog,level,0,uint16,holding\n");
        await using var served = await Served.StartAsync(
            "--tcp", Served.AnyPort, "--points", map, "--modbus", $"tcp:{device.LocalEndpoint}", "--unit", "9");
        served.Listening.Should().EndWith("modbus meter");
        using var connection = await device.AcceptTcpClientAsync(Patience.Cancel).AsTask().Limited();
        (await connection.GetStream().TakeAsync(12)).ShouldBe("???? 0000 0006 09 03 0000 0001");
    }
}
