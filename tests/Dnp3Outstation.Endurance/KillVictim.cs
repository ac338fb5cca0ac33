namespace Dnp3Outstation.Endurance;

/// <summary>
/// The process that is killed. It prints "ready PORT PLACE", and then "durable EVENT CONFIRMED" whenever the events up to one
/// number, and the confirms up to another, are reported durable.
/// </summary>
internal static class KillVictim
{
    public const string Command = "victim";
    public const string Updating = "updating";

    /// <summary>A round's events are numbered from its own multiple of this, so that none can pass for another round's.</summary>
    public const long NumbersPerRound = 100_000_000;

    public static async Task RunAsync(string folder, int round, bool isUpdating)
    {
        long confirmed = 0;
        await using var gateway = new Gateway(folder, builder =>
            builder.OnEventsConfirmed(notice => Volatile.Write(ref confirmed, notice.Events[^1].Time.Milliseconds)));
        await gateway.Outstation.StartAsync();
        Console.WriteLine($"ready {gateway.EndPoint.Port} {gateway.Place}");

        // Never outlive the parent.
        var parentGone = Task.Factory.StartNew(Console.In.ReadToEnd, TaskCreationOptions.LongRunning);
        var (random, last, report) = (new Random(round), round * NumbersPerRound, Task.CompletedTask);
        while (isUpdating && !parentGone.IsCompleted)
        {
            last = gateway.MakeEvents(last, random.Next(1, 40));

            // Updates go on during a commit, so that a kill finds some in memory, some being written and some durable.
            if (report.IsCompleted && random.Next(3) == 0)
            {
                await report;
                report = ReportAsync(gateway.Outstation, $"durable {last} {Volatile.Read(ref confirmed)}");
            }

            Thread.Sleep(random.Next(3));
        }

        await parentGone;
    }

    private static async Task ReportAsync(Outstation outstation, string line)
    {
        await outstation.WaitUntilDurableAsync();
        Console.WriteLine(line);
    }
}
