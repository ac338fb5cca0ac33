using System.Net;
using System.Net.Sockets;
using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.TestKit;
using static Dnp3Outstation.TestKit.Patience;

namespace Dnp3Outstation.Modbus.Tests.Client;

/// <summary>What a TCP connection does to a request, in real time.</summary>
public sealed class SocketLineTests : IAsyncDisposable
{
    private static readonly ModbusUnitOptions Once = new() { Timeout = Limit, Retries = 0, MaxBackOff = TimeSpan.Zero };

    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly ModbusClient _client;
    private readonly ModbusUnit _unit;

    public SocketLineTests()
    {
        _listener.Start();
        _client = new(ModbusEndpoint.Tcp("localhost", Port));
        _unit = _client.GetUnit(1, Once);
    }

    private int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    public ValueTask DisposeAsync()
    {
        _listener.Dispose();
        return _client.DisposeAsync();
    }

    [Fact]
    public async Task A_port_that_nothing_listens_on_is_a_line_that_is_down()
    {
        _listener.Stop();

        var error = await Assert.ThrowsAsync<ModbusException>(() => ReadAsync(_unit));

        error.Failure.Should().Be(ModbusFailure.LineDown);
        error.InnerException.Should().BeOfType<SocketException>().Which.SocketErrorCode.Should().Be(SocketError.ConnectionRefused);
    }

    [Fact]
    public async Task A_reply_counts_although_the_connection_ends_with_it_and_the_next_read_connects_again()
    {
        var read = ReadAsync(_unit);
        await using var first = await AcceptAsync("0001 0000 0006 01 03 0000 0001");
        await first.SendAsync("0001 0000 0005 01 03 02 0007");
        first.Socket.Shutdown(SocketShutdown.Send);
        (await read).Should().Equal(7);

        read = ReadAsync(_client.GetUnit(1, Once with { Retries = 1 }));
        await using var second = new NetworkStream(await _listener.AcceptSocketAsync(Cancel).AsTask().Limited(), ownsSocket: true);
        var transaction = Convert.ToHexString(await second.TakeAsync(12), 0, 2);
        await second.SendAsync(transaction + "0000 0005 01 03 02 0008");
        (await read).Should().Equal(8);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_read_that_meets_a_closing_connection_goes_out_on_a_new_one_and_so_does_the_next_write(bool resets)
    {
        await using var first = await AnswerFirstReadAsync();
        var read = ReadAsync(_unit);
        await first.ExpectAsync("0002 0000 0006 01 03 0000 0001");
        first.Socket.LingerState = new(enable: resets, seconds: 0);
        first.Socket.Close();

        await using var second = await AcceptAsync("0003 0000 0006 01 03 0000 0001");
        await second.SendAsync("0003 0000 0005 01 03 02 0008");
        (await read).Should().Equal(8);

        var write = _unit.WriteCoilAsync(0, true, Cancel).Limited();
        await using var third = await AcceptAsync("0004 0000 0006 01 05 0000 FF00");
        await third.SendAsync("0004 0000 0006 01 05 0000 FF00");
        await write;
    }

    [Fact]
    public async Task A_read_fails_if_the_new_connection_closes_too()
    {
        await using var first = await AnswerFirstReadAsync();
        var read = ReadAsync(_unit);
        await first.ExpectAsync("0002 0000 0006 01 03 0000 0001");
        first.Socket.Close();
        await using var second = await AcceptAsync("0003 0000 0006 01 03 0000 0001");
        second.Socket.Close();

        (await Assert.ThrowsAsync<ModbusException>(() => read)).Failure.Should().Be(ModbusFailure.LineDown);
    }

    [Theory]
    [InlineData(true, "0002 0000 0006 01 05 0000 FF00")]
    [InlineData(false, "0002 0000 0006 01 03 5000 0000")]
    public async Task A_write_or_a_page_read_that_meets_a_closing_connection_is_not_repeated(bool isWrite, string frame)
    {
        await using var server = await AnswerFirstReadAsync();
        var request = isWrite ? _unit.WriteCoilAsync(0, true, Cancel) : _unit.ReadPageAsync(0x5000, Cancel);
        await server.ExpectAsync(frame);
        server.Socket.Close();

        (await Assert.ThrowsAsync<ModbusException>(() => request.Limited())).Failure.Should().Be(ModbusFailure.LineDown);
        _listener.Pending().Should().BeFalse();
    }

    [Fact]
    public async Task A_reset_in_the_middle_of_a_reply_fails_the_read_at_once()
    {
        var read = ReadAsync(_unit);
        await using var server = await AcceptAsync("0001 0000 0006 01 03 0000 0001");

        await server.SendAsync("0001 0000 0005 01 03 02 00");
        server.Socket.Close(timeout: 0);

        (await Assert.ThrowsAsync<ModbusException>(() => read)).Failure.Should().Be(ModbusFailure.LineDown);
    }

    [Fact]
    public async Task The_reply_to_a_cancelled_read_is_not_taken_for_the_next()
    {
        using var cancellation = new CancellationTokenSource();
        var read = _unit.ReadHoldingRegistersAsync(0, 1, cancellation.Token);
        await using var server = await AcceptAsync("0001 0000 0006 01 03 0000 0001");
        await cancellation.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => read.Limited());

        read = ReadAsync(_unit);
        await server.ExpectAsync("0002 0000 0006 01 03 0000 0001");
        await server.SendAsync("0001 0000 0005 01 03 02 0007");
        await server.SendAsync("0002 0000 0005 01 03 02 0008");

        (await read).Should().Equal(8);
    }

    [Fact]
    public async Task Disposal_ends_the_read_in_flight_and_those_that_wait_for_the_line()
    {
        var inFlight = ReadAsync(_unit);
        await using var server = await AcceptAsync("0001 0000 0006 01 03 0000 0001");
        var waiting = ReadAsync(_client.GetUnit(2, Once));

        await _client.DisposeAsync().AsTask().Limited();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => inFlight);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => waiting);
        await server.ExpectClosedAsync();
        await Assert.ThrowsAsync<ObjectDisposedException>(() => ReadAsync(_unit));
    }

    [Fact]
    public async Task A_peer_that_never_reads_times_out_and_is_connected_to_again()
    {
        var unit = _client.GetUnit(1, Once with { Timeout = TimeSpan.FromMilliseconds(20) });
        for (var n = 0; n < 4; n++)
        {
            (await Assert.ThrowsAsync<ModbusException>(() => ReadAsync(unit))).Failure.Should().Be(ModbusFailure.NoReply);
        }

        using var first = await _listener.AcceptSocketAsync(Cancel);
        await using var second = await AcceptAsync("0004 0000 0006 01 03 0000 0001");
    }

    [Fact]
    public async Task Sending_to_a_peer_that_never_reads_fails_when_the_buffers_are_full()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "elsewhere a send waits, until its timeout");
        await using var line = await SocketLine.OpenAsync("127.0.0.1", Port, TimeProvider.System, Cancel);

        var error = await Assert.ThrowsAsync<IOException>(async () =>
        {
            for (var n = 0; n < 1_000_000; n++)
            {
                await line.SendAsync(line.Outgoing.Length);
            }
        });

        error.Message.Should().Be("the other end does not read what is sent");
    }

    [Fact]
    public async Task The_caller_goes_on_in_the_thread_pool_with_its_own_context()
    {
        var scope = new AsyncLocal<string> { Value = "the caller's" };
        string? seenByHandler = null;
        _client.Exchanged += (_, _) => seenByHandler = scope.Value;
        var isInPool = _unit.ReadHoldingRegistersAsync(0, 1, Cancel).ContinueWith(
            _ => Thread.CurrentThread.IsThreadPoolThread, Cancel, TaskContinuationOptions.ExecuteSynchronously, TaskScheduler.Default);
        await using var server = await AcceptAsync("0001 0000 0006 01 03 0000 0001");

        await server.SendAsync("0001 0000 0005 01 03 02 0007");

        (await isInPool.Limited(), seenByHandler).Should().Be((true, "the caller's"));
    }

    private static Task<ushort[]> ReadAsync(ModbusUnit unit) => unit.ReadHoldingRegistersAsync(0, 1, Cancel).Limited();

    private async Task<NetworkStream> AnswerFirstReadAsync()
    {
        var read = ReadAsync(_unit);
        var server = await AcceptAsync("0001 0000 0006 01 03 0000 0001");
        await server.SendAsync("0001 0000 0005 01 03 02 0007");
        await read;
        return server;
    }

    private async Task<NetworkStream> AcceptAsync(string request)
    {
        var server = new NetworkStream(await _listener.AcceptSocketAsync(Cancel).AsTask().Limited(), ownsSocket: true);
        await server.ExpectAsync(request);
        return server;
    }
}
