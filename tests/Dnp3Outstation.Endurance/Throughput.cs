using System.Diagnostics;

namespace Dnp3Outstation.Endurance;

/// <summary>How many events a second become durable when each batch is awaited before the next is made.</summary>
internal static class Throughput
{
    private const int Target = 20_000;

    public static async Task RunAsync(string folder, TimeSpan each, bool judgesSpeed = true)
    {
        Console.WriteLine("| Events in a batch | Commits a second | Durable events a second |\n|---|---|---|");
        double best = 0;
        foreach (var size in new[] { 1, 100, 1000 })
        {
            var (store, last) = (Path.Combine(folder, $"{size}"), 0L);
            await using (var gateway = new Gateway(store))
            {
                var watch = Stopwatch.StartNew();
                while (watch.Elapsed < each && last < 9_000_000)
                {
                    last = gateway.MakeEvents(last, size);
                    await gateway.Outstation.WaitUntilDurableAsync();
                }

                var rate = last / watch.Elapsed.TotalSeconds;
                best = Math.Max(best, rate);
                Console.WriteLine($"| {size:N0} | {rate / size:N0} | {rate:N0} |");
            }

            await using var reopened = new Gateway(store);
            var found = reopened.Outstation.GetStatus().Masters[0].QueuedEvents;
            TrialFailedException.Unless(found == last, $"{last} events were reported durable, and the store holds {found}.");
        }

        TrialFailedException.Unless(!judgesSpeed || best >= Target, $"The store falls short of {Target} events a second.");
    }
}
