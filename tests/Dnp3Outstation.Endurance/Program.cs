using Dnp3Outstation.Endurance;

const string Usage = """
    usage: kill [ROUNDS [SEED]]   kill -9 under a stream of updates (200 rounds)
           soak [SECONDS [SEED]]  masters, faulty Modbus meters, Secure Authentication and the page (600 seconds)
           throughput [SECONDS]   durable events a second, for each size of batch (5 seconds each)
           backlog [EVENTS]       open and drain an eighth, a quarter, half and all of them (1000000)
           smoke                  all four for a few seconds, to show that they work
    The store is in a temporary folder; TMPDIR chooses its disk.
    """;

if (args is [KillVictim.Command, var state, var round, var mode])
{
    await KillVictim.RunAsync(state, int.Parse(round, null), isUpdating: mode == KillVictim.Updating);
    return 0;
}

int[] numbers = [.. args.Skip(1).Select(text => int.TryParse(text, out var number) ? number : 0)];
Func<string, Task>? run = (args.FirstOrDefault(), numbers.Length) switch
{
    _ when numbers.Any(number => number <= 0) => null,
    ("kill", <= 2) => folder => new KillRounds(folder, Seed(), Console.Out).RunAsync(Number(0, 200)),
    ("soak", <= 2) => folder => Soak.RunAsync(folder, TimeSpan.FromSeconds(Number(0, 600)), Seed()),
    ("throughput", <= 1) => folder => Throughput.RunAsync(folder, TimeSpan.FromSeconds(Number(0, 5))),
    ("backlog", <= 1) => folder => Backlog.RunAsync(folder, Number(0, 1_000_000)),
    ("smoke", 0) => SmokeAsync,
    _ => null,
};
if (run is null)
{
    Console.Error.WriteLine(Usage);
    return 2;
}

var scratch = Directory.CreateTempSubdirectory("dnp3-endurance-");
try
{
    await run(scratch.FullName);
}
catch (TrialFailedException failure)
{
    Console.Error.WriteLine($"FAILED: {failure.Message} The store is left in {scratch.FullName}.");
    return 1;
}

scratch.Delete(recursive: true);
Console.WriteLine("Passed.");
return 0;

int Number(int position, int otherwise) => position < numbers.Length ? numbers[position] : otherwise;

int Seed() => Number(1, Random.Shared.Next(1, 1_000_000));

static async Task SmokeAsync(string folder)
{
    await new KillRounds(Path.Combine(folder, "kill"), seed: 1815, Console.Out).RunAsync(rounds: 2);
    await Soak.RunAsync(folder, TimeSpan.FromSeconds(4), seed: 1815);
    await Throughput.RunAsync(Path.Combine(folder, "throughput"), TimeSpan.FromSeconds(0.1), judgesSpeed: false);
    await Backlog.RunAsync(Path.Combine(folder, "backlog"), largest: 800, judgesSpeed: false);
}
