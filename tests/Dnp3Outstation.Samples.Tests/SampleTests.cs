using System.Net;
using System.Net.Sockets;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Samples.Tests;

public sealed class SampleTests
{
    private const string Trip = "0C01 17 01 00 81 01 64000000 00000000";

    [Fact]
    public async Task The_minimal_outstation_shows_its_value_and_trips_its_breaker()
    {
        using var sample = await RunningSample.StartAsync("Minimal");
        (await sample.Master.AskAsync("C0 01 1E00 06")).ShouldBe("C0 81 9400 1E05 00 00 00 01 00806643"); // 230.5
        (await sample.Master.AskAsync($"C1 05 {Trip} 00")).ShouldBe($"C1 81 9400 {Trip} 00");
        (await sample.Output.ReadLineAsync(Cancel)).Should().Be("tripping");
    }

    [Fact]
    public async Task A_backend_of_ones_own_shows_as_a_stock_device_with_derived_totals()
    {
        using var sample = await RunningSample.StartAsync("CustomBackend");
        await PollUntilAsync(sample, "1E02 17 03 00 08 0F", "1E02 17 03  00 01 E600  08 01 0A00  0F 01 0700"); // 230 V, 10 A, 6.9 kW
    }

    [Fact]
    public async Task A_profile_of_ones_own_has_its_points_and_its_rules()
    {
        using var sample = await RunningSample.StartAsync("CustomProfile");
        var response = await sample.Master.AskAsync("C0 01 1E00 06");
        response.ShouldBe("C0 81 ???? 1E02 00 00 01 01 ???? 01 ????");
        BitConverter.ToInt16(response, 10).Should().BeInRange(2100, 2500);
        (await sample.Master.AskAsync($"C1 05 {Trip} 00")).ShouldBe($"C1 81 ???? {Trip} 02");
    }

    [Fact]
    public async Task The_cabinet_has_its_own_inputs_an_interlock_and_one_of_the_meters_outputs()
    {
        const string LatchOn = "03 01 00000000 00000000";
        using var sample = await RunningSample.StartAsync("Cabinet");
        (await sample.Master.AskAsync("C0 01 0102 00 64 65")).ShouldBe("C0 81 ???? 0102 00 64 65 81 01");
        (await sample.Master.AskAsync($"C1 05 0C01 17 01 00 {LatchOn} 00")).ShouldBe($"C1 81 ???? 0C01 17 01 00 {LatchOn} 0A");
        (await sample.Master.AskAsync($"C2 05 0C01 17 01 01 {LatchOn} 00")).ShouldBe($"C2 81 ???? 0C01 17 01 01 {LatchOn} 00");
        (await sample.Output.ReadLineAsync(Cancel)).Should().Be("heater on");
    }

    [Fact]
    public async Task A_thousand_outstations_answer_on_one_port()
    {
        using var sample = await RunningSample.StartAsync("ManyOutstations");
        (await sample.Output.ReadLineAsync(Cancel)).Should().StartWith("Outstations 100 to 1099");
        for (sample.Master.Outstation = 100; sample.Master.Outstation < 1100; sample.Master.Outstation++)
        {
            (await sample.Master.AskAsync("C0 01 1E02 06")).ShouldBe("C0 81 ???? 1E02 00 00 01 ?? ???? 01 E600");
        }
    }

    [Fact]
    public async Task The_gateway_shows_a_Modbus_meters_voltage()
    {
        using var meter = new TcpListener(IPAddress.Loopback, 0);
        meter.Start();
        _ = AnswerModbusAsync(meter);
        var state = Directory.CreateTempSubdirectory("dnp3-gateway-");
        using (var sample = await RunningSample.StartAsync(
            "ModbusGateway",
            address => [$"--Outstation:Tcp={address}", $"--Modbus=tcp:{meter.LocalEndpoint}", $"--State={state.FullName}"]))
        {
            await PollUntilAsync(sample, "1E02 00 00 00", "1E02 00 00 00 01 E700"); // 2313 tenths of a volt
        }

        state.EnumerateFiles("outstation.db").Should().ContainSingle();
        state.Delete(recursive: true);
    }

    [Fact]
    public async Task The_hosted_gateway_serves_its_own_backend_beside_a_stock_device()
    {
        using var sample = await RunningSample.StartAsync("HostedGateway", address => [$"--Dnp3:tcp={address}"]);
        await PollUntilAsync(sample, "1E02 06", "1E02 00 00 00 01 2A00"); // 42
        sample.Master.Outstation = 11;
        (await sample.Master.AskAsync("C1 01 3C01 06")).ShouldStartWith("?? 81");
    }

    private static async Task PollUntilAsync(RunningSample sample, string objects, string expected)
    {
        byte[] answer = [];
        for (var tries = 0; tries < 600 && !answer.SequenceEqual(Hex.Parse(expected)); tries++)
        {
            await Task.Delay(tries == 0 ? 0 : 100, Cancel);
            answer = (await sample.Master.AskAsync($"C0 01 {objects}"))[4..];
        }

        answer.ShouldBe(expected);
    }

    /// <summary>Answers every read over Modbus TCP with octets of 09.</summary>
    private static async Task AnswerModbusAsync(TcpListener meter)
    {
        while (true)
        {
            using var client = await meter.AcceptTcpClientAsync(Cancel);
            var (stream, request) = (client.GetStream(), new byte[12]);
            while (await stream.ReadAtLeastAsync(request, request.Length, throwOnEndOfStream: false, Cancel) == request.Length)
            {
                var size = request[7] <= 2 ? (request[11] + 7) / 8 : request[11] * 2;
                byte[] reply = [.. request[..5], (byte)(3 + size), request[6], request[7], (byte)size, .. Enumerable.Repeat<byte>(9, size)];
                await stream.WriteAsync(reply, Cancel);
            }
        }
    }
}
