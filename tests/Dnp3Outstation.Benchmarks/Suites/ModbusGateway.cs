using System.Diagnostics;
using System.Net;
using System.Text.Json;
using Dnp3Outstation.Benchmarks.Harness;

namespace Dnp3Outstation.Benchmarks.Suites;

/// <summary>A gateway that reads each of its meters ten times a second, with an outstation for each. Every run starts a new one.</summary>
internal static class ModbusGateway
{
    private const int ReadsASecond = 10;
    private const double LeastShareOfRate = 0.95;

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    /// <summary>Every value moves at every read, inside its deadband.</summary>
    public static void RunReads(Workshop shop)
    {
        var table = new Table(
            "Modbus reads", "Meters", "Gateway", "CPU a read, µs", "CPU over the floor", "Reads a second", "Resident, MiB");
        Compare(shop, isReporting: false, (count, name, runs, floor) => table.Add(
            count,
            name,
            Table.Spread(runs.Select(run => run.Cpu)),
            Table.Ratio(runs.Select(run => run.Cpu), floor.Select(run => run.Cpu)),
            Table.Median(runs.Select(run => run.Rate)),
            Table.Median(runs.Select(run => run.ResidentKib / 1024))));
    }

    /// <summary>As well, one value of each meter jumps once a second, and a master waits for its unsolicited response.</summary>
    public static void RunLatency(Workshop shop)
    {
        var table = new Table("Latency", "Meters", "Gateway", "Median, µs", "99th percentile, µs", "Changes in a run", "Reads a second");
        Compare(shop, isReporting: true, (count, name, runs, _) => table.Add(
            count,
            name,
            Table.Spread(runs.Select(run => run.Report.MedianNs / 1000)),
            Table.Spread(runs.Select(run => run.Report.TailNs / 1000)),
            Table.Median(runs.Select(run => run.Report.Reported)),
            Table.Median(runs.Select(run => run.Rate))));
    }

    private static void Compare(Workshop shop, bool isReporting, Action<string, string, Run[], Run[]> print)
    {
        foreach (var count in shop.Options.Meters)
        {
            var (tool, floor) = (new Run[shop.Options.Runs], new Run[shop.Options.Runs]);
            for (var n = 0; n < tool.Length; n++)
            {
                tool[n] = Measure(shop, count, isReporting, isFloor: false);
                floor[n] = Measure(shop, count, isReporting, isFloor: true);
            }

            print($"{count:N0}", shop.ToolName, tool, floor);
            print("", "Floor", floor, floor);
        }
    }

    private static Run Measure(Workshop shop, int count, bool isReporting, bool isFloor)
    {
        using var meters = new MockMeters(shop, count, jumpEvery: isReporting ? ReadsASecond : 0);
        var place = Loopback.Take(count);
        object[] floor = [shop.Program("gateway"), meters.First.Address, meters.First.Port, count];
        using var gateway = !isFloor ? new(shop.Tool, "serve", "--config", Configure(shop, meters, place, count, isReporting))
            : new Child(isReporting ? [.. floor, place.Address, place.Port] : floor);
        if (isReporting)
        {
            meters.ConnectMasters(place);
        }

        Watch(meters, gateway, shop.Options.WarmUp / (isFloor ? 10 : shop.NativeTool is null ? 1 : 2), isReporting: false);
        var run = Watch(meters, gateway, shop.Options.Length * 2, isReporting);
        var subject = $"With {count} meters, the {(isFloor ? "floor" : "tool")}";
        if (run.Rate < count * ReadsASecond * LeastShareOfRate)
        {
            shop.Shortfalls.Add($"{subject} made {run.Rate:F0} reads a second instead of {count * ReadsASecond}.");
        }

        if (run.Report.Missed > 0)
        {
            shop.Shortfalls.Add($"{subject} did not report {run.Report.Missed} changes within a second, each by itself.");
        }

        if (!isFloor && !isReporting)
        {
            CheckValues(place, meter: 0);
            CheckValues(place, meter: count - 1);
        }

        return run;
    }

    /// <summary>Watches for this long, and starts again unless every meter was read, and a change was reported if any is due.</summary>
    private static Run Watch(MockMeters meters, Child gateway, TimeSpan length, bool isReporting)
    {
        for (var first = Stopwatch.StartNew(); first.Elapsed < Patience; length *= 2)
        {
            meters.Report();
            var (cpu, watch) = (gateway.CpuMicroseconds, Stopwatch.StartNew());
            Thread.Sleep(length);
            var report = meters.Report();
            if (report.FewestReads > 0 && (!isReporting || report.Reported > 0))
            {
                var rate = report.Reads / watch.Elapsed.TotalSeconds;
                return new((gateway.CpuMicroseconds - cpu) / report.Reads, rate, gateway.ResidentKib, report);
            }
        }

        throw new BenchmarkException(isReporting ? "The gateway reports no change." : "The gateway does not read every meter.");
    }

    private static string Configure(Workshop shop, MockMeters meters, IPEndPoint first, int count, bool isReporting) =>
        shop.Write("gateway.json", JsonSerializer.Serialize(new
        {
            points = shop.Write("map.csv",
            [
                "type,name,table,protocol address,data type,word order,deadband,event variation",
                .. Enumerable.Range(0, MockMeters.Floats).Select(n => $"analog,value {n},holding,{2 * n},float32,ABCD,5,5"),
            ]),
            master = new { unsolicited = new { enabled = isReporting, holdTime = "0" } },
            outstations = Enumerable.Range(0, count).Select(n => new
            {
                tcp = $"{first.Address}:{first.Port + n}",
                modbus = new { line = meters.LineOf(n), interval = $"{1000 / ReadsASecond}ms" },
            }),
        }));

    private static void CheckValues(IPEndPoint first, int meter)
    {
        using var master = new StreamMaster(new(first.Address, first.Port + meter));
        var objects = master.Request(1, 30, 5, 6);
        BenchmarkException.Unless(
            objects is [30, 5, 0, 0, MockMeters.Floats - 1, .. { Length: MockMeters.Floats * 5 } values] && values.Chunk(5).Index().All(
                point => point.Item[0] == 1 && MockMeters.CouldGive(meter, point.Index, BitConverter.ToSingle(point.Item, 1))),
            $"The outstation of meter {meter} does not show its values: {Convert.ToHexString(objects)}");
    }

    private sealed record Run(double Cpu, double Rate, double ResidentKib, MeterReport Report);
}
