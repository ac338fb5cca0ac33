using System.Diagnostics;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Endurance;

/// <summary>Opens stored backlogs of several sizes and drains them over TCP. The cost of an event must not grow.</summary>
internal static class Backlog
{
    // Over a range of eight to one, a cost that grew with the square would be eight times as much for each event.
    private const double MostGrowth = 2;

    public static async Task RunAsync(string folder, int largest, bool judgesSpeed = true)
    {
        // The first run pays for compiling.
        await MeasureAsync(Path.Combine(folder, "warm-up"), Math.Max(1, largest / 4));
        Console.WriteLine("| Events | File, MB | Open, s | Drain, s | Heap once open, MB | Allocated to open, MB |");
        Console.WriteLine("|---|---|---|---|---|---|");
        List<double[]> costs = [];
        foreach (var part in new[] { 8, 4, 2, 1 })
        {
            var count = Math.Max(1, largest / part);
            var cost = await MeasureAsync(Path.Combine(folder, $"{part}"), count);
            Console.WriteLine($"| {count:N0} | {cost[0]:F0} | {cost[1]:F2} | {cost[2]:F2} | {cost[3]:F0} | {cost[4]:F0} |");
            costs.Add(Array.ConvertAll(cost, total => total / count));
        }

        var growth = costs[^1].Zip(costs[0], (large, small) => large / small).Max();
        Console.WriteLine($"In the largest backlog an event costs at most {growth:F2} times what it does in the smallest.");
        TrialFailedException.Unless(!judgesSpeed || growth <= MostGrowth, "That is faster than linear growth.");
    }

    private static async Task<double[]> MeasureAsync(string folder, int count)
    {
        await FillAsync(folder, count);

        // Until its frames have left the stack, the outstation that did the filling counts in the heap.
        await Task.Delay(100);
        var file = new DirectoryInfo(folder).EnumerateFiles().Sum(each => each.Length);
        var (heap, allocated) = (GC.GetTotalMemory(forceFullCollection: true), GC.GetTotalAllocatedBytes());
        var watch = Stopwatch.StartNew();
        await using var gateway = new Gateway(folder);
        await gateway.Outstation.StartAsync();
        var opening = watch.Elapsed;
        (heap, allocated) = (GC.GetTotalMemory(forceFullCollection: true) - heap, GC.GetTotalAllocatedBytes() - allocated);

        watch.Restart();
        using var master = new TcpMaster(gateway.EndPoint);
        long last = 0;
        master.Exchange(FunctionCode.Read, TcpMaster.EventClasses, response => response.Events.TrueForAll(number => number == ++last));

        // Its answer shows that the last confirm has been taken.
        master.Exchange(FunctionCode.Read, [], _ => true);
        await gateway.Outstation.WaitUntilDurableAsync();
        var left = gateway.Outstation.GetStatus().Masters[0].QueuedEvents;
        TrialFailedException.Unless(last == count && left == 0, $"Of {count} events, those from {last} on did not come in order.");
        return [file / 1e6, opening.TotalSeconds, watch.Elapsed.TotalSeconds, heap / 1e6, allocated / 1e6];
    }

    private static async Task FillAsync(string folder, int count)
    {
        await using var gateway = new Gateway(folder);
        for (long last = 0; last < count;)
        {
            last = gateway.MakeEvents(last, (int)Math.Min(10_000, count - last));
            await gateway.Outstation.WaitUntilDurableAsync();
        }
    }
}
