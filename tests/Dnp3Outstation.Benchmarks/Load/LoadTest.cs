using System.Diagnostics;

namespace Dnp3Outstation.Benchmarks.Load;

/// <summary>
/// Starts a server in a process of its own, keeps one integrity poll outstanding at each outstation, and reports the cost.
/// </summary>
internal static class LoadTest
{
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(3);

    public static async Task<int> RunAsync(string[] args)
    {
        var flags = new Flags(args, "--tool", "--count", "--analogs", "--seconds", "--port");
        var (count, port, duration) = (flags.Number("--count", 1), flags.Number("--port", 12000), flags.Number("--seconds", 3));
        var (analogs, list) = (flags.Number("--analogs", 40), Path.Combine(Path.GetTempPath(), $"{Guid.NewGuid()}.csv"));
        string[] serve = ["serve", "--points", list, "--meter", "stdin", "--tcp", $"127.0.0.1:{port}", "--count", $"{count}"];
        WorkloadList.Write(list, analogs);
        try
        {
            await MeasureAsync(new(flags.Find("--tool") ?? OwnExecutable(), serve), port, count, TimeSpan.FromSeconds(duration));
            return 0;
        }
        finally
        {
            File.Delete(list);
        }
    }

    private static string OwnExecutable() =>
        Path.ChangeExtension(typeof(LoadTest).Assembly.Location, OperatingSystem.IsWindows() ? "exe" : null);

    private static async Task MeasureAsync(ProcessStartInfo command, int firstPort, int count, TimeSpan duration)
    {
        command.RedirectStandardInput = command.RedirectStandardOutput = command.RedirectStandardError = true;
        using var server = Process.Start(command)!;
        List<SocketMaster> masters = [];
        try
        {
            var log = server.StandardError.ReadToEndAsync();
            if (await server.StandardOutput.ReadLineAsync() is null)
            {
                throw new IOException($"The server ended before it listened: {(await log).Trim()}");
            }

            masters.AddRange(Enumerable.Range(firstPort, count).Select(port => new SocketMaster(port)));
            Poll(masters, WarmUp);
            var (busyBefore, started) = (server.TotalProcessorTime, Stopwatch.GetTimestamp());
            var polls = Poll(masters, duration);
            var elapsed = Stopwatch.GetElapsedTime(started);
            server.Refresh();
            Console.WriteLine(FormattableString.Invariant($"""
                outstations        {count}
                octets a response  {masters[0].Octets}
                polls a second     {polls / elapsed.TotalSeconds:F0}
                server CPU a poll  {(server.TotalProcessorTime - busyBefore).TotalMicroseconds / polls:F2} us
                server resident    {server.WorkingSet64 / 1024} KiB
                """));
        }
        finally
        {
            masters.ForEach(master => master.Dispose());
            server.Kill();
            await server.WaitForExitAsync();
        }
    }

    private static long Poll(List<SocketMaster> masters, TimeSpan duration)
    {
        var (buffer, started, polls) = (new byte[8192], Stopwatch.GetTimestamp(), 0L);
        masters.ForEach(master => master.StartPoll());
        for (var isLastRound = false; !isLastRound; polls += masters.Count)
        {
            isLastRound = Stopwatch.GetElapsedTime(started) >= duration;
            foreach (var master in masters)
            {
                master.FinishPoll(buffer);
                if (!isLastRound)
                {
                    master.StartPoll();
                }
            }
        }

        return polls;
    }
}
