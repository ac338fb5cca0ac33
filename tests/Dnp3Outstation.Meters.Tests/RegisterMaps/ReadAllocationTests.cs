using System.Diagnostics;
using System.Reflection;
using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Meters.Profiles;
using Dnp3Outstation.Meters.Profiles.Maxsys;
using Dnp3Outstation.Meters.Profiles.Pm172eh;
using Dnp3Outstation.Meters.Profiles.Pm8000;
using Dnp3Outstation.Meters.Tests.PointLists;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Meters.Tests.RegisterMaps;

/// <summary>These count what the whole process allocates, on whichever thread, so no other test runs beside them.</summary>
[CollectionDefinition(nameof(ReadAllocationTests), DisableParallelization = true)]
[Collection(nameof(ReadAllocationTests))]
public sealed class ReadAllocationTests
{
    // More reads are in flight than the runtime's own pools have room for.
    private const int Meters = 8;
    private const int ReadsInARound = 400;

    // Two units, several blocks, and a row of every kind. The second row's changes make events.
    private const string List = """
        type,name,unit id,table,address,data type,scale,power of ten,deadband
        analog,float,1,holding,9,float32,,,1000
        analog,tenths,1,holding,0,int16,0.1,,0
        analog,scaled beside,1,holding,1,uint16,,factor,1000
        analog,scaled apart,1,holding,39,uint16,,factor,1000
        analog,factor,1,holding,40,int16,,,1000
        counter,energy,1,holding,22,uint32,,,
        string,model,1,holding,50,string[4],,,
        analog,behind the text,1,holding,54,uint16,,,1000
        binary,alarm,1,coil,0,bool,,,
        analog,second unit,2,input,0,uint16,,,1000
        """;

    public ReadAllocationTests() => Assert.SkipWhen(
        typeof(ModbusMeter).Assembly.GetCustomAttribute<DebuggableAttribute>()?.IsJITOptimizerDisabled == true,
        "a Debug build allocates for each call of an async method");

    [Theory]
    [InlineData("list", "tcp")]
    [InlineData("list", "rtu-tcp")]
    [InlineData("list", "stream")]
    [InlineData("pm172eh", "tcp")]
    [InlineData("pm8000", "tcp")]
    [InlineData("maxsys", "tcp")]
    public async Task A_read_reaches_its_points_without_allocating(string profile, string line)
    {
        using var device = new SocketDevice(isRtu: line != "tcp", RegisterAt);
        var map = Lists.Read(profile == "list" ? List : File.ReadAllText(Lists.SamplePath("meter-registers.csv")), Lists.Plain);
        var endpoint = line == "stream"
            ? ModbusEndpoint.RtuOverStream("stream", async _ => await Patience.ConnectAsync(device.Address))
            : device.Endpoint;
        var clients = Enumerable.Range(0, Meters).Select(_ => new ModbusClient(endpoint)).ToList();
        var options = new ModbusMeterOptions { Interval = TimeSpan.FromMilliseconds(4), Timing = new() { Timeout = Patience.Limit } };
        var shown = ProfileOf(profile, map);
        var outstations = clients.ConvertAll(client =>
            new OutstationBuilder(10).UseProfile(shown, new ModbusMeter(map, client, options)).AddChannel(new LeanMaster()).Build());
        try
        {
            await Task.WhenAll(outstations.Select(outstation => outstation.StartAsync(Patience.Cancel)));

            // Buffers grow at first, and the test runner allocates now and then. A read's own garbage shows in every round.
            var least = long.MaxValue;
            for (var round = 0; round < 40 && least > 0; round++)
            {
                least = Math.Min(least, AllocatedInARound(device));
            }

            least.Should().Be(0);
            clients.SelectMany(client => client.GetUnitStatus()).Should().OnlyContain(unit => unit.Unanswered + unit.Refused == 0);
            shown.Map.Points.OfType<AnalogInput>().Select(outstations[0].Read)
                .Should().Contain(point => point.Quality == Quality.Online && point.Value > 200);
        }
        finally
        {
            await Task.WhenAll(outstations.Select(outstation => outstation.DisposeAsync().AsTask()));
            await Task.WhenAll(clients.Select(client => client.DisposeAsync().AsTask()));
        }
    }

    private static long AllocatedInARound(SocketDevice device)
    {
        var (until, started) = (device.Reads + ReadsInARound, Stopwatch.GetTimestamp());
        var before = GC.GetTotalAllocatedBytes(precise: true);
        while (device.Reads < until && Stopwatch.GetElapsedTime(started) < Patience.Limit)
        {
            Thread.Sleep(5);
        }

        var allocated = GC.GetTotalAllocatedBytes(precise: true) - before;
        device.Reads.Should().BeGreaterThanOrEqualTo(until);
        return allocated;
    }

    // Measurements move to and fro, and the counts at 20 to 27 rise.
    private static int RegisterAt(int address, int read) => address switch
    {
        3 or 5 or 7 or 20 or 21 or 22 or 24 or 25 or 26 => 0,
        9 or 11 => 0x4365,
        23 or 27 => 1000 + (read / 16),
        40 => 1,
        >= 50 => 0x4142,
        _ => 2300 + (read % 7),
    };

    private static MeterProfile ProfileOf(string profile, PointList map) => profile switch
    {
        "pm172eh" => new Pm172ehProfile(),
        "pm8000" => new Pm8000Profile(),
        "maxsys" => new MaxsysProfile(),
        _ => new PointListProfile(map),
    };
}
