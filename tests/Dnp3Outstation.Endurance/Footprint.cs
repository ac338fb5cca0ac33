using System.Diagnostics;

namespace Dnp3Outstation.Endurance;

/// <summary>What the process holds. Memory is in megabytes; on Linux, handles are open files and sockets.</summary>
internal sealed record Footprint(double Heap, double Resident, double Handles, double Threads, double Timers)
{
    public const string Heading = "| Heap, MB | Resident, MB | Handles | Threads | Timers |";

    /// <summary>Handles are counted first: a collection would close those that were leaked.</summary>
    public static Footprint Take()
    {
        using var process = Process.GetCurrentProcess();
        var (handles, timers) = (process.HandleCount, Timer.ActiveCount);
        return new(GC.GetTotalMemory(forceFullCollection: true) / 1e6, process.WorkingSet64 / 1e6, handles, process.Threads.Count, timers);
    }

    public static Footprint Median(IEnumerable<Footprint> samples)
    {
        return new(
            Of(each => each.Heap), Of(each => each.Resident), Of(each => each.Handles), Of(each => each.Threads), Of(each => each.Timers));

        double Of(Func<Footprint, double> measure) => samples.Select(measure).Order().ElementAt(samples.Count() / 2);
    }

    /// <summary>The margins are for connections that come and go, assemblies loaded late, the thread pool, and buffers.</summary>
    public void MustNotExceed(Footprint earlier)
    {
        (string Name, double Now, double Most)[] limits =
        [
            ("heap", Heap, (earlier.Heap * 1.1) + 1),
            ("resident memory", Resident, earlier.Resident * 1.1),
            ("handles", Handles, earlier.Handles + 8),
            ("threads", Threads, earlier.Threads + 4),
            ("timers", Timers, earlier.Timers + 6),
        ];
        var grown = string.Join(", ", limits.Where(limit => limit.Now > limit.Most).Select(limit => limit.Name));
        TrialFailedException.Unless(grown.Length == 0, $"The process has grown in {grown}: from {earlier} to {this}.");
    }

    public override string ToString() => $"| {Heap:F1} | {Resident:F0} | {Handles} | {Threads} | {Timers} |";
}
