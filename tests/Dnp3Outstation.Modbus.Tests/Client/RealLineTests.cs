using System.Net;
using System.Net.Sockets;
using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.TestKit;
using Microsoft.Extensions.Time.Testing;
using static Dnp3Outstation.TestKit.Devices.Wire;

namespace Dnp3Outstation.Modbus.Tests.Client;

public sealed class RealLineTests : IDisposable
{
    private static readonly ModbusUnitOptions Patient = new() { Timeout = TimeSpan.FromMinutes(1) };
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);

    public RealLineTests() => _listener.Start();

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    private int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    public void Dispose() => _listener.Dispose();

    [Fact]
    public async Task On_TCP_a_reply_to_an_earlier_transaction_is_passed_over()
    {
        await using var client = new ModbusClient(ModbusEndpoint.Parse($"tcp:127.0.0.1:{Port}"));
        var read = client.GetUnit(0, Patient).ReadHoldingRegistersAsync(0x6B, 1, Token);
        await using var server = await AcceptAsync();
        await AnswerAsync(server, Hex("0001 0000 0006 00 03 006B 0001"), Hex("0000 0000 0005 00 03 02 0001  0001 0000 0005 00 03 02 0007"));
        (await read).Should().Equal(7);
    }

    [Theory]
    [InlineData("48545450 2F312E31")]
    [InlineData("0001 0000 0005 02 03 02 0001")]
    [InlineData("0001 0000 0004 01 03 02 00")]
    public async Task On_TCP_a_garbled_reply_starts_a_new_connection(string garbled)
    {
        await using var client = new ModbusClient(ModbusEndpoint.Tcp("127.0.0.1", Port));
        var read = client.GetUnit(1, Patient).ReadHoldingRegistersAsync(0, 1, Token);
        await using var first = await AcceptAsync();
        await first.ReadExactlyAsync(new byte[12], Token);
        await first.WriteAsync(Hex(garbled), Token);
        await using var second = await AcceptAsync();
        await AnswerAsync(second, Hex("0002 0000 0006 01 03 0000 0001"), Hex("0002 0000 0005 01 03 02 0007"));
        (await read).Should().Equal(7);
    }

    [Fact]
    public async Task RTU_over_TCP_reaches_unit_255_with_quantity_0()
    {
        await using var client = new ModbusClient(ModbusEndpoint.Parse($"rtu-tcp:127.0.0.1:{Port}"));
        var read = client.GetUnit(255, Patient).ReadPageAsync(0x5000, Token);
        await using var server = await AcceptAsync();
        await AnswerAsync(server, Hex("FF 03 50 00 00 00 41 14"), Frame("FF 03 03 010203"));
        (await read).Should().Equal(1, 2, 3);
    }

    [Theory]
    [InlineData("tcp", 12 + 3, false)]
    [InlineData("tcp", 12 + 3, true)]
    [InlineData("rtu-tcp", 8 + 3, false)]
    [InlineData("rtu-tcp", 8 + 3, true)]
    public async Task A_write_that_is_unanswered_or_cancelled_resets_its_connection(string scheme, int octets, bool isCancelled)
    {
        var time = new FakeTimeProvider();
        using var cancellation = new CancellationTokenSource();
        await using var client = new ModbusClient(ModbusEndpoint.Parse($"{scheme}:127.0.0.1:{Port}"), time);
        var write = client.GetUnit(1).WriteRegistersAsync(0, [1], cancellation.Token);
        await using var server = await AcceptAsync();
        await server.ReadExactlyAsync(new byte[octets], Token);

        await (isCancelled ? cancellation.CancelAsync() : Task.CompletedTask);
        while (!write.IsCompleted)
        {
            time.Advance(TimeSpan.FromSeconds(isCancelled ? 0 : 1));
            await Task.Delay(1, Token);
        }

        var error = await Record.ExceptionAsync(() => write);
        error.Should().BeAssignableTo(isCancelled ? typeof(OperationCanceledException) : typeof(ModbusException));
        var end = await Assert.ThrowsAsync<IOException>(async () => await server.ReadExactlyAsync(new byte[1], Token));
        end.InnerException.Should().BeOfType<SocketException>().Which.SocketErrorCode.Should().Be(SocketError.ConnectionReset);
    }

    [Fact]
    public async Task RTU_works_on_a_serial_port()
    {
        using var terminal = new PseudoTerminal();
        await using var client = new ModbusClient(ModbusEndpoint.Parse($"rtu:{terminal.Path},19200,8N2"));
        var read = client.GetUnit(0x9B, Patient).ReadHoldingRegistersAsync(0x5140, 3, Token);
        await AnswerAsync(terminal.Stream, Hex("9B 03 51 40 00 03 09 19"), Hex("9B 03 06 00 01 00 00 00 00 CE 13"));
        (await read).Should().Equal(1, 0, 0);
    }

    [Fact]
    public async Task A_serial_port_works_again_after_a_cancelled_write_has_closed_it()
    {
        using var terminal = new PseudoTerminal();
        using var cancellation = new CancellationTokenSource();
        await using var client = new ModbusClient(ModbusEndpoint.Parse($"rtu:{terminal.Path}"));
        var write = client.GetUnit(1, Patient).WriteRegistersAsync(0, [1], cancellation.Token);
        await terminal.Stream.ReadExactlyAsync(new byte[11], Token);

        await cancellation.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => write);

        var read = client.GetUnit(2, Patient).ReadHoldingRegistersAsync(0, 1, Token);
        await AnswerAsync(terminal.Stream, Frame("02 03 0000 0001"), Frame("02 03 02 0007"));
        (await read).Should().Equal(7);
    }

    [Fact]
    public async Task A_missing_port_is_a_line_that_is_down()
    {
        var path = Path.Combine(Path.GetTempPath(), Guid.NewGuid().ToString("N"));
        await using var client = new ModbusClient(ModbusEndpoint.Parse($"rtu:{path}"));
        var error = await Assert.ThrowsAsync<ModbusException>(() => client.GetUnit(1).ReadCoilsAsync(0, 1, Token));
        error.Failure.Should().Be(ModbusFailure.LineDown);
        error.Message.Should().Contain(path);
    }

    [Theory]
    [InlineData("tcp:meter", "tcp:meter:502")]
    [InlineData(" TCP://10.0.0.5:1502 ", "tcp:10.0.0.5:1502")]
    [InlineData("rtu-tcp:[::1]:4001", "rtu-tcp:[::1]:4001")]
    [InlineData("rtu:COM3,19200,8e1", "rtu:COM3")]
    [InlineData("rtu:/dev/serial/by-path/pci-0000:00:14.0-usb-0:1:1.0", "rtu:/dev/serial/by-path/pci-0000:00:14.0-usb-0:1:1.0")]
    public void A_line_is_read_as_people_write_it(string text, string name) => ModbusEndpoint.Parse(text).ToString().Should().Be(name);

    [Theory]
    [InlineData("", "*write tcp:HOST:PORT*")]
    [InlineData("10.0.0.5:502", "*write tcp:HOST:PORT*")]
    [InlineData("rtu-tcp:meter", "*rtu-tcp:HOST:PORT*")]
    [InlineData("rtu:COM3,9600,7E1", "*8N1*")]
    [InlineData("tcp:meter:70000", "*port is 70000*")]
    [InlineData("tcp:my meter:502", "*host is 'my meter'*")]
    [InlineData("rtu:COM3,0", "*is 0*")]
    public void A_line_that_cannot_be_read_says_why(string text, string message) =>
        FluentActions.Invoking(() => ModbusEndpoint.Parse(text)).Should().Throw<FormatException>().WithMessage(message);

    [Fact]
    public void A_bad_serial_setting_is_refused_before_the_first_request() =>
        FluentActions.Invoking(() => ModbusEndpoint.Rtu("COM3", new() { MinResponseCharacters = -1 }))
            .Should().Throw<ArgumentException>().WithMessage("MinResponseCharacters*");

    private static async Task AnswerAsync(Stream stream, byte[] expected, byte[] reply)
    {
        var request = new byte[expected.Length];
        await stream.ReadExactlyAsync(request, Token);
        request.Should().Equal(expected);
        foreach (var octet in reply)
        {
            await stream.WriteAsync(new[] { octet }, Token);
        }
    }

    private async Task<Stream> AcceptAsync() => new NetworkStream(await _listener.AcceptSocketAsync(Token), ownsSocket: true);
}
