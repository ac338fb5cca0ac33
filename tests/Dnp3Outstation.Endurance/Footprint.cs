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
    public void MustNotExceed(Footprint earlier) => TrialFailedException.Unless(
        Heap <= (earlier.Heap * 1.1) + 1 && Resident <= earlier.Resident * 1.1
            && Handles <= earlier.Handles + 8 && Threads <= earlier.Threads + 4 && Timers <= earlier.Timers + 2,
        $"The process has grown from {earlier} to {this}.");

    public override string ToString() => $"| {Heap:F1} | {Resident:F0} | {Handles} | {Threads} | {Timers} |";
}
