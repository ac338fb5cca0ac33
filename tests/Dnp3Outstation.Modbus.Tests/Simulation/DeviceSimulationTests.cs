using System.Text;
using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;
using Microsoft.Extensions.Time.Testing;

namespace Dnp3Outstation.Modbus.Tests.Simulation;

/// <summary>
/// Two masters operate a Modbus device through the real outstation, meter and client, over a link that drops. The seed fixes the dice,
/// but the client runs on the thread pool, so runs differ in detail. The invariants must hold however late a thread is.
/// </summary>
public sealed class DeviceSimulationTests
{
    private const int Controls = 250;
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(50);

    private static readonly PointList Map = PointList.Parse(
        Encoding.UTF8.GetBytes("type,name,table,protocol address,data type\nanalog output,limit,holding,0,uint16\n"
            + string.Concat(Enumerable.Range(0, ModelDevice.CoilCount).Select(n => $"binary output,coil {n},coil,{n},bool\n"))),
        "map.csv");

    [Theory]
    [InlineData(1, Framing.Tcp, 1000)]
    [InlineData(2, Framing.Tcp, 3000)]
    [InlineData(3, Framing.Tcp, 6000)] // The control's deadline comes before the Modbus timeout.
    [InlineData(4, Framing.Rtu, 1000)]
    [InlineData(5, Framing.Rtu, 6000)]
    [InlineData(6, Framing.RtuWithEcho, 1000)]
    public async Task Each_control_reaches_the_device_at_most_once_in_order_and_before_its_answer(int seed, Framing framing, int timeout)
    {
        var ledger = await Task.Run(() => RunAsync(seed, framing, timeout, lingers: false), TestContext.Current.CancellationToken);

        ledger.Faults.Should().BeEmpty();
    }

    [Fact]
    public async Task The_simulation_finds_late_controls_if_a_closed_connection_goes_on_sending()
    {
        var ledger = await Task.Run(() => RunAsync(1, Framing.Tcp, 1000, lingers: true), TestContext.Current.CancellationToken);

        ledger.Faults.Should().Contain(fault => fault.Contains("after its answer"));
    }

    private static async Task<ControlLedger> RunAsync(int seed, Framing framing, int timeout, bool lingers)
    {
        var (time, random, ledger) = (new FakeTimeProvider(Bench.Epoch), new Random(seed), new ControlLedger());
        var link = new FlakyLink(time, random) { Lingers = lingers };
        var device = new ModelDevice(framing, random, ledger);
        await using var client = new ModbusClient(
            framing == Framing.Tcp
                ? ModbusEndpoint.TcpOverStream("link", link.ConnectAsync)
                : ModbusEndpoint.RtuOverStream("link", link.ConnectAsync),
            time);
        var meter = new ModbusMeter(Map, client, new() { Timing = new() { Timeout = TimeSpan.FromMilliseconds(timeout) } });
        RetryingMaster[] masters = [];

        var starting = Bench.StartAsync(builder => builder.AddMaster(1).AddMaster(2).UseProfile(new PointListProfile(Map), meter), time);
        await RunUntilAsync(() => starting.IsCompleted);
        var bench = await starting;
        masters = [new(bench.Master, random, ledger), new(bench.Connect(2), random, ledger)];
        await RunUntilAsync(IsCovered, mastersAct: true);

        // Whatever is still queued gets its chance to arrive, and every pulse must then end.
        link.Misbehaves = false;
        device.Misbehaves = false;
        var calmUntil = time.GetUtcNow() + TimeSpan.FromSeconds(40);
        await RunUntilAsync(() => time.GetUtcNow() > calmUntil && (lingers || !device.Coils.Contains(true)));
        var stopping = bench.DisposeAsync().AsTask();
        await RunUntilAsync(() => stopping.IsCompleted);
        await stopping;
        return ledger;

        bool IsCovered() => lingers ? ledger.Faults.Exists(fault => fault.Contains("after its answer", StringComparison.Ordinal))
            : ledger.Sent >= Controls && ledger.CountOf((int)CommandStatus.Success) >= 20
                && ledger.CountOf((int)CommandStatus.DownstreamFail) >= 5 && ledger.CountOf((int)CommandStatus.ProcessingLimited) >= 1;

        async Task RunUntilAsync(Func<bool> isDone, bool mastersAct = false)
        {
            for (var limit = time.GetUtcNow() + TimeSpan.FromHours(8); !isDone();)
            {
                Assert.True(time.GetUtcNow() < limit, $"The simulation made no end. {string.Join(' ', ledger.Faults)}");
                time.Advance(Tick);
                await SettleAsync();
                foreach (var master in masters)
                {
                    master.Listen();
                    if (mastersAct)
                    {
                        master.Step();
                        master.Listen();
                    }
                }

                link.Step(device.Receive);
                await SettleAsync();
            }
        }
    }

    // Lets the client's continuations run before time moves on.
    private static async Task SettleAsync()
    {
        for (var n = 0; n < 6; n++)
        {
            await Task.Yield();
        }
    }
}
