using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Endurance;

/// <summary>Starts a victim on one store again and again, polls it, and kills it at a random moment. The last one is drained.</summary>
internal sealed class KillRounds(string folder, int seed, TextWriter output)
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly Random _random = new(seed);
    private readonly KillLedger _ledger = new();
    private TimeSpan _startUp = TimeSpan.FromMilliseconds(200);
    private int _killedStarting;

    public async Task RunAsync(int rounds)
    {
        output.WriteLine($"Seed {seed}.");
        for (var round = 1; round <= rounds; round++)
        {
            await RunRoundAsync(round);
        }

        using var last = StartVictim(rounds + 1, "idle");
        var endPoint = await ReadReadyAsync(last, rounds + 1) ?? throw new TrialFailedException("The store does not open.");
        await Task.Run(() => Drain(endPoint));
        last.StandardInput.Close();
        await last.WaitForExitAsync().WaitAsync(Patience);
        _ledger.CheckDrained();
        output.WriteLine(
            $"{rounds} kills, {_killedStarting} of them during start-up. {_ledger.ReportedDurable} events reported durable, " +
            $"{_ledger.Delivered} delivered, {_ledger.DeliveredAgain} deliveries repeated, none lost.");
    }

    private async Task RunRoundAsync(int round)
    {
        // Some kills come during start-up and recovery, and in some rounds no master polls, which leaves a backlog.
        var (isEarly, isPolled) = (round % 8 == 0, _random.Next(4) > 0);
        var (moment, master) = (_random.NextDouble(), new Random(_random.Next()));
        using var victim = StartVictim(round, KillVictim.Updating);
        var started = Stopwatch.StartNew();
        var ready = ReadReadyAsync(victim, round);
        var (polling, reports) = (Task.CompletedTask, ReadReports(victim, ready));
        if (isEarly)
        {
            await Task.Delay(_startUp * (0.5 + (moment / 2)));
        }
        else if (await ready is { } endPoint)
        {
            _startUp = started.Elapsed;
            polling = isPolled ? Task.Factory.StartNew(() => Poll(endPoint, master), TaskCreationOptions.LongRunning) : polling;

            // However slow the machine, every third round gets as far as a commit.
            await (round % 3 == 1 ? Task.WhenAny(reports.First, reports.All) : Task.CompletedTask).WaitAsync(Patience);
            await Task.Delay(TimeSpan.FromMilliseconds(600 * moment));
        }

        TrialFailedException.Unless(!victim.HasExited, $"The outstation ended by itself in round {round}.");
        victim.Kill(); // SIGKILL
        await Task.WhenAll(victim.WaitForExitAsync(), reports.All, polling).WaitAsync(Patience);
        _killedStarting += await ready is null ? 1 : 0;
    }

    private Process StartVictim(int round, string mode) => Process.Start(
        new ProcessStartInfo(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            [typeof(KillVictim).Assembly.Location, KillVictim.Command, folder, $"{round}", mode])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        })!;

    private async Task<IPEndPoint?> ReadReadyAsync(Process victim, int round)
    {
        if ((await victim.StandardOutput.ReadLineAsync().WaitAsync(Patience))?.Split(' ') is not ["ready", var port, var place])
        {
            return null;
        }

        _ledger.Opened(round, long.Parse(place, null));
        return new(IPAddress.Loopback, int.Parse(port, null));
    }

    private (Task First, Task All) ReadReports(Process victim, Task ready)
    {
        var first = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        return (first.Task, ReadAsync());

        async Task ReadAsync()
        {
            await ready;
            while ((await victim.StandardOutput.ReadLineAsync())?.Split(' ') is ["durable", var number, var confirmed])
            {
                _ledger.Durable(long.Parse(number, null), long.Parse(confirmed, null));
                first.TrySetResult();
            }
        }
    }

    private void Poll(IPEndPoint endPoint, Random random)
    {
        try
        {
            using var master = new TcpMaster(endPoint);
            for (; ; Thread.Sleep(random.Next(20)))
            {
                master.Exchange(FunctionCode.Read, TcpMaster.EventClasses, response => Take(response, confirms: random.Next(10) > 0));
            }
        }
        catch (SocketException error) when (error.SocketErrorCode != SocketError.TimedOut)
        {
            // The victim is dead.
        }
    }

    private void Drain(IPEndPoint endPoint)
    {
        using var master = new TcpMaster(endPoint);
        master.Exchange(FunctionCode.Read, TcpMaster.EventClasses, response => Take(response, confirms: true));
    }

    private bool Take(EventFragment response, bool confirms)
    {
        _ledger.Received(response.Events, confirms);
        return confirms;
    }
}
