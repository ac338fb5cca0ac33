using Dnp3Outstation.Benchmarks.Harness;

namespace Dnp3Outstation.Benchmarks.Suites;

/// <summary>The cost of an integrity poll. The servers take turns within each run, so that a slow minute slows them all.</summary>
internal static class Polls
{
    public static void Run(Workshop shop)
    {
        var table = new Table(
            "Polls", "Workload", "Server", "CPU a poll, µs", "CPU over the floor", "Polls a second", "Allocated a poll, bytes");
        foreach (var points in shop.Options.Points)
        {
            Measure(shop, table, $"{points} points", new(points), count: 1);
        }

        foreach (var count in shop.Options.Outstations)
        {
            Measure(shop, table, $"{count:N0} outstations", Workload.Meter, count);
        }
    }

    private static void Measure(Workshop shop, Table table, string title, Workload workload, int count)
    {
        var kinds = PolledServer.Kinds(shop, count);
        var servers = Array.ConvertAll(kinds, kind => new PolledServer(shop, kind, workload, count));
        foreach (var (kind, server) in kinds.Zip(servers))
        {
            // Only a JIT compiler needs the whole warm-up.
            var isCompiled = kind is "native" or "floor" || (kind == "page" && shop.NativeTool is not null);
            server.Poll(shop.Options.WarmUp / (isCompiled ? 6 : 1));
        }

        PollRun[][] runs =
            [.. Enumerable.Range(0, shop.Options.Runs).Select(_ => Array.ConvertAll(servers, server => server.Poll(shop.Options.Length)))];
        Array.ForEach(servers, server => server.Dispose());
        foreach (var (n, kind) in kinds.Index())
        {
            var cpu = runs.Select(run => run[n].Cpu);
            table.Add(
                n == 0 ? title : "",
                PolledServer.NameOf(shop, kind),
                Table.Spread(cpu),
                Table.Ratio(cpu, runs.Select(run => run[^1].Cpu)),
                Table.Median(runs.Select(run => run[n].Rate)),
                runs[0][n].Allocated is null ? "" : Table.Median(runs.Select(run => Math.Round(run[n].Allocated!.Value))));
        }
    }
}
