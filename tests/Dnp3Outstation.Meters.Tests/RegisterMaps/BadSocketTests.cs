using System.Collections.Concurrent;
using System.Net.Sockets;
using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Meters.Tests.PointLists;
using Dnp3Outstation.Meters.Tests.Support;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Meters.Tests.RegisterMaps;

/// <summary>Polls over real sockets and in real time. Each register holds its own address, and every block is equally long.</summary>
public sealed class BadSocketTests
{
    private static readonly PointList Map = Lists.Read("name,address\n10,10\n20,20\n30,30", Lists.Plain);
    private static readonly TimeSpan Timeout = TimeSpan.FromMilliseconds(40);

    [Theory]
    [InlineData("split")]
    [InlineData("late")]
    [InlineData("doubled")]
    [InlineData("short")]
    [InlineData("reset")]
    [InlineData("closed")]
    [InlineData("flood")]
    public async Task A_meter_that_misbehaves_never_gives_a_wrong_value_and_is_read_again(string fault)
    {
        using var device = new SocketDevice(isRtu: false, (address, _) => address);
        var faults = 0;
        device.Send = (socket, reply) =>
        {
            if (device.Reads % 5 != 0)
            {
                socket.Send(reply);
                return;
            }

            Interlocked.Increment(ref faults);
            Misbehave(fault, socket, reply);
        };
        await using var meter = new Polled(device, Timeout);

        await Eventually.TrueAsync(() => faults >= 6);
        var polls = meter.GoodPolls;
        await Eventually.TrueAsync(() => meter.GoodPolls > polls);

        meter.WrongReadings.Should().BeEmpty();
    }

    [Fact]
    public async Task A_meter_whose_application_blocks_does_not_hold_up_the_others()
    {
        using var device = new SocketDevice(isRtu: false, (address, _) => address);
        using var release = new ManualResetEventSlim();
        await using var first = new Polled(device, Patience.Limit);
        await using var second = new Polled(device, Patience.Limit);
        await using var other = new Polled(device, Patience.Limit);
        await Eventually.TrueAsync(() => first.GoodPolls > 0 && second.GoodPolls > 0);
        var blocked = 0;
        void Block()
        {
            Interlocked.Increment(ref blocked);
            release.Wait();
        }

        try
        {
            first.OnPublish = Block;
            second.Client.Exchanged += (_, _) => Block();
            await Eventually.TrueAsync(() => blocked == 2);
            var polls = other.GoodPolls;
            await using var later = new Polled(device, Patience.Limit);
            await Eventually.TrueAsync(() => other.GoodPolls > polls + 20 && later.GoodPolls > 20);
        }
        finally
        {
            release.Set();
        }

        var pollsOfFirst = first.GoodPolls;
        await Eventually.TrueAsync(() => first.GoodPolls > pollsOfFirst + 20);
        new[] { first, second, other }.SelectMany(meter => meter.WrongReadings).Should().BeEmpty();
    }

    [Fact]
    public async Task Meters_that_come_and_go_in_the_middle_of_their_reads_leave_the_others_alone()
    {
        using var device = new SocketDevice(isRtu: false, (address, _) => address);
        await using var steady = new Polled(device, Patience.Limit);

        // Each new socket is likely to get the descriptor of the last.
        for (var n = 0; n < 50; n++)
        {
            await using var passing = new Polled(device, Patience.Limit);
            await Eventually.TrueAsync(() => passing.GoodPolls >= n % 3);
            passing.WrongReadings.Should().BeEmpty();
        }

        steady.WrongReadings.Should().BeEmpty();
        steady.Client.GetUnitStatus().Should().ContainSingle().Which.Unanswered.Should().Be(0);
    }

    private static void Misbehave(string fault, Socket socket, ReadOnlySpan<byte> reply)
    {
        switch (fault)
        {
            case "split":
                socket.Send(reply[..4]);
                Thread.Sleep(3);
                socket.Send(reply[4..]);
                break;
            case "late":
                Thread.Sleep(Timeout * 1.5);
                socket.Send(reply);
                break;
            case "doubled":
                socket.Send(reply);
                Thread.Sleep(1);
                socket.Send(reply);
                break;
            case "short":
                socket.Send(reply[..^1]);
                break;
            case "reset":
                socket.Send(reply[..^1]);
                socket.Close(timeout: 0);
                break;
            case "closed":
                socket.Send(reply);
                socket.Shutdown(SocketShutdown.Send);
                break;
            default:
                socket.Send(new byte[100_000]);
                break;
        }
    }

    private sealed class Polled : MeterContext, IAsyncDisposable
    {
        private readonly CancellationTokenSource _stop = new();
        private readonly Task _running;
        private int _goodPolls;

        public Polled(SocketDevice device, TimeSpan timeout)
        {
            Client = new(device.Endpoint);
            var timing = new ModbusUnitOptions { Timeout = timeout, MaxBackOff = TimeSpan.Zero };
            _running = new ModbusMeter(Map, Client, new() { Interval = TimeSpan.FromMilliseconds(2), Timing = timing })
                .RunAsync(this, _stop.Token);
        }

        public ModbusClient Client { get; }

        public Action? OnPublish { get; set; }

        public int GoodPolls => Volatile.Read(ref _goodPolls);

        public ConcurrentQueue<Reading> WrongReadings { get; } = [];

        public override void Publish(params ReadOnlySpan<Reading> readings)
        {
            OnPublish?.Invoke();
            var online = readings.ToArray().Where(reading => reading.IsOnline).ToList();
            online.FindAll(reading => $"{reading.Value}" != reading.Quantity.Name).ForEach(WrongReadings.Enqueue);
            Interlocked.Add(ref _goodPolls, online.Count == 3 ? 1 : 0);
        }

        public async ValueTask DisposeAsync()
        {
            await _stop.CancelAsync();
            await Assert.ThrowsAnyAsync<OperationCanceledException>(() => _running.Limited());
            await Client.DisposeAsync();
            _stop.Dispose();
        }
    }
}
