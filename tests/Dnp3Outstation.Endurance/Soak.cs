using System.Diagnostics;
using Dnp3Outstation.Endurance.Site;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;

namespace Dnp3Outstation.Endurance;

/// <summary>
/// Four masters and constant updates on a store, beside a <see cref="MeteredSite"/>. Then many starts and disposals.
/// Nothing may be lost, be wrong or grow.
/// </summary>
internal static class Soak
{
    private const int Samples = 60, Cycles = 200;

    // In less time than this, the runtime's warm-up cannot be told from a leak.
    private static readonly TimeSpan ShortestForGrowth = TimeSpan.FromMinutes(2);

    public static async Task RunAsync(string folder, TimeSpan length, int seed)
    {
        Console.WriteLine($"Seed {seed}.");
        var quarters = await ServeAsync(folder, length, seed);
        if (length < ShortestForGrowth)
        {
            Console.WriteLine($"Growth is judged only in a soak of {ShortestForGrowth.TotalSeconds} seconds or more.");
            return;
        }

        // The first quarter is the runtime's warm-up.
        quarters[^1].MustNotExceed(quarters[1]);
        await CycleAsync(Path.Combine(folder, "cycles"));
    }

    private static async Task<Footprint[]> ServeAsync(string folder, TimeSpan length, int seed)
    {
        long fired = 0;
        await using var gateway = new Gateway(Path.Combine(folder, "soak"), builder =>
        {
            builder.AddMaster(1).AddMaster(2).AddMaster(3, Unsolicited).AddMaster(4, Unsolicited);
            builder.OnControl(builder.Points.AddBinaryOutput(0), (_, _) =>
            {
                Interlocked.Increment(ref fired);
                return new(CommandStatus.Success);
            });
        });
        await gateway.Outstation.StartAsync();

        using var stop = new CancellationTokenSource();
        SoakMaster[] masters = [.. gateway.Outstation.Masters.Select(options => new SoakMaster(gateway.EndPoint, options, seed))];
        var site = MeteredSite.RunAsync(Path.Combine(folder, "site"), seed, stop.Token);
        Task[] work =
            [site, OnOwnThread(() => Update(gateway, stop.Token)), .. masters.Select(master => OnOwnThread(() => master.Run(stop.Token)))];
        List<Footprint> samples = [];
        using var sampling = new PeriodicTimer(length / Samples);
        while (samples.Count < Samples && !work.Any(task => task.IsCompleted))
        {
            await sampling.WaitForNextTickAsync();
            samples.Add(Footprint.Take());
        }

        await stop.CancelAsync();
        await Task.WhenAll(work);
        Array.ForEach(masters, master => master.Drain());
        Console.WriteLine(
            $"{gateway.Place} events to each of four masters, {masters.Sum(master => master.Fragments)} fragments, " +
            $"{masters.Sum(master => master.Connections)} connections, {fired} controls.\n{await site}");
        TrialFailedException.Unless(masters.All(master => master.LastEvent == gateway.Place), "A master has not had every event.");
        TrialFailedException.Unless(fired == masters.Sum(master => master.Controls), "The controls fired are not those sent.");

        Footprint[] quarters = [.. samples.Chunk(Samples / 4).Select(Footprint.Median)];
        Console.WriteLine($"| Median of {Footprint.Heading}\n|---|---|---|---|---|---|");
        Console.WriteLine(string.Join('\n', quarters.Select((quarter, n) => $"| Quarter {n + 1} {quarter}")));
        return quarters;
    }

    private static async Task CycleAsync(string folder)
    {
        var (slowest, halfway) = (TimeSpan.Zero, (Footprint?)null);
        for (var cycle = 0; cycle < Cycles; cycle++)
        {
            halfway ??= cycle == Cycles / 2 ? Footprint.Take() : null;
            var gateway = new Gateway(folder);
            await gateway.Outstation.StartAsync();
            gateway.MakeEvents(gateway.Place, 10);
            using var master = new TcpMaster(gateway.EndPoint);
            master.Exchange(FunctionCode.Read, TcpMaster.EventClasses, _ => cycle % 2 == 0);

            var watch = Stopwatch.StartNew();
            await gateway.DisposeAsync();
            slowest = watch.Elapsed > slowest ? watch.Elapsed : slowest;
        }

        var end = Footprint.Take();
        Console.WriteLine($"| {Cycles / 2} starts and disposals later {halfway}\n| {Cycles} later {end}");
        Console.WriteLine($"The slowest disposal, with a master connected, took {slowest.TotalMilliseconds:F0} ms.");
        end.MustNotExceed(halfway!);
        TrialFailedException.Unless(slowest < TimeSpan.FromSeconds(5), "That is not prompt.");
    }

    private static void Update(Gateway gateway, CancellationToken stopping)
    {
        for (long last = 0; !stopping.IsCancellationRequested; Thread.Sleep(5))
        {
            last = gateway.MakeEvents(last, 10);
        }
    }

    private static MasterOptions Unsolicited(MasterOptions master) => master with { Unsolicited = new() { Enabled = true } };

    private static Task OnOwnThread(Action work) => Task.Factory.StartNew(work, TaskCreationOptions.LongRunning);
}
