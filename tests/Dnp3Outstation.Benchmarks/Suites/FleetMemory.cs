using Dnp3Outstation.Benchmarks.Harness;

namespace Dnp3Outstation.Benchmarks.Suites;

/// <summary>The resident memory that each further outstation of 80 points takes, once its master has connected and polled.</summary>
internal static class FleetMemory
{
    public static void Run(Workshop shop)
    {
        if (shop.Options.Outstations.Where(count => count > 1).ToArray() is not [var count, ..])
        {
            return;
        }

        Loopback.RequireDescriptors("--outstations", count, forEach: 2);
        var table = new Table(
            "Memory for each outstation", "Server", "One outstation, MiB", $"{count:N0} outstations, MiB", "Each further one, KiB");

        // The JIT tool and the host hold the same outstations as the native tool and the embedding.
        foreach (var kind in PolledServer.Kinds(shop, count).Except(["jit", "hosted"]))
        {
            (double One, double Many)[] runs =
                [.. Enumerable.Range(0, shop.Options.Runs).Select(_ => (ResidentKib(shop, kind, 1), ResidentKib(shop, kind, count)))];
            table.Add(
                PolledServer.NameOf(shop, kind),
                Table.Spread(runs.Select(run => run.One / 1024)),
                Table.Spread(runs.Select(run => run.Many / 1024)),
                Table.Spread(runs.Select(run => (run.Many - run.One) / (count - 1))));
        }
    }

    private static double ResidentKib(Workshop shop, string kind, int count)
    {
        using var server = new PolledServer(shop, kind, Workload.Meter, count);
        server.Poll(shop.Options.Length / 10);
        return server.Server.ResidentKib;
    }
}
