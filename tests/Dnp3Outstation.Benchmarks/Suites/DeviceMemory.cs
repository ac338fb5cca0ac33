using System.Diagnostics;
using System.Net;
using Dnp3Outstation.Benchmarks.Harness;

namespace Dnp3Outstation.Benchmarks.Suites;

/// <summary>Start-up, memory and idle CPU of the tool as each device. The runs start one by one, and then idle side by side.</summary>
internal sealed class DeviceMemory
{
    private const string Floor = "Floor", WithPage = "`pm8000`, page on";

    private static readonly string[] Rows = ["`pm8000`", "`zmp8800`", "`maxsys`", "`pm172eh`", "`ime`", WithPage, Floor];
    private static readonly string[] Views = ["", "api/overview", "api/points", "api/traffic", "api/activity"];

    private readonly Workshop _shop;
    private readonly Task<Run[]> _runs;

    public DeviceMemory(Workshop shop)
    {
        _shop = shop;
        var started = Enumerable.Range(0, shop.Options.Runs).SelectMany(_ => Rows).Select(Start).ToArray();
        _runs = Task.Factory.StartNew(() => Idle(started), TaskCreationOptions.LongRunning);
    }

    public void Finish()
    {
        var devices = _runs.GetAwaiter().GetResult().GroupBy(run => run.Row);
        var table = new Table(
            $"Memory and start-up: {_shop.ToolName}", "Device", "Start, ms", "Resident at the start, MiB",
            $"After {_shop.Options.Idle.TotalSeconds} s, MiB", "Private part of that, MiB", "Idle, % of a core");
        foreach (var runs in devices)
        {
            table.Add(
                runs.Key,
                Table.Spread(runs.Select(run => run.Server.StartUp.TotalMilliseconds)),
                Table.Spread(runs.Select(run => run.FirstKib / 1024)),
                Table.Spread(runs.Select(run => run.LastKib / 1024)),
                Table.Median(runs.Select(run => run.PrivateKib / 1024)),
                Table.Median(runs.Select(run => run.IdlePercent)));
        }
    }

    private static void View(IPEndPoint page)
    {
        using var browser = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        foreach (var view in Views)
        {
            using var response = browser.Send(new(HttpMethod.Get, $"http://{page}/{view}"));
            BenchmarkException.Unless(response.IsSuccessStatusCode, $"The page answered /{view} with {response.StatusCode}.");
        }
    }

    private Run Start(string row)
    {
        var (place, page) = (Loopback.Take(), Loopback.Take());
        object[] Serve() => [_shop.Tool, "serve", "--device", row.Split('`')[1], "--tcp", place, "--address", 10, "--master", 1];
        var server = new Child(row switch
        {
            Floor => [_shop.Program("answer"), place.Address, place.Port, 1, _shop.Write("objects", Workload.Meter.Objects)],
            WithPage => [.. Serve(), "--web", page],
            _ => Serve(),
        });
        var run = new Run(row, server, place, server.ResidentKib);
        if (row == WithPage)
        {
            View(page);
        }

        return run;
    }

    private Run[] Idle(Run[] started)
    {
        var (cpu, watch) = (Array.ConvertAll(started, run => run.Server.CpuMicroseconds), Stopwatch.StartNew());
        Thread.Sleep(_shop.Options.Idle);
        Run[] runs = [.. started.Zip(cpu, (run, before) => run with
        {
            LastKib = run.Server.ResidentKib,
            PrivateKib = run.Server.PrivateKib,
            IdlePercent = 100 * (run.Server.CpuMicroseconds - before) / watch.Elapsed.TotalMicroseconds,
        })];
        foreach (var run in runs)
        {
            using var server = run.Server;
            using var master = new StreamMaster(run.Place);
            BenchmarkException.Unless(master.Request(1, 60, 1, 6).Length > 0, $"{run.Row} has no points in class 0.");
        }

        return runs;
    }

    private sealed record Run(
        string Row, Child Server, IPEndPoint Place, double FirstKib, double LastKib = 0, double PrivateKib = 0, double IdlePercent = 0);
}
