using System.Collections.Concurrent;
using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;

namespace Dnp3Outstation.Benchmarks.Harness;

/// <summary>A server, floor or client in a process of its own. It is talked to in lines, and measured from outside.</summary>
internal sealed class Child : IDisposable
{
    private const int ErrorLinesKept = 5;

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);
    private static readonly ConcurrentDictionary<Child, bool> Running = new();

    private readonly BlockingCollection<string> _lines = [];
    private readonly ConcurrentQueue<string> _errors = new();
    private readonly Process _process;
    private readonly Thread _errorReader;
    private readonly string _name;

    /// <summary>Starts the command, and waits for its first line of output.</summary>
    public Child(params object[] command)
    {
        string[] words = [.. command.Select(word => $"{word}")];
        _name = Path.GetFileName(words[0]);
        var started = Stopwatch.GetTimestamp();
        try
        {
            _process = Process.Start(new ProcessStartInfo(words[0], words[1..])
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            })!;
        }
        catch (Win32Exception error)
        {
            throw new BenchmarkException($"{words[0]} cannot be run: {Marshal.GetPInvokeErrorMessage(error.NativeErrorCode)}.");
        }

        Running[this] = true;
        InBackground(ReadOutput);
        _errorReader = InBackground(ReadErrors);
        ReadLine();
        StartUp = Stopwatch.GetElapsedTime(started);
    }

    public TimeSpan StartUp { get; }

    /// <summary>The time of all its threads in the kernel and outside, from the process's CPU clock.</summary>
    public double CpuMicroseconds => GetCpuClock(Id, out var clock) == 0 && GetTime(clock, out var time) == 0
        ? (time.Seconds * 1e6) + (time.Nanoseconds / 1e3)
        : throw Ended();

    public double ResidentKib => Figure("status", "VmRSS:");

    /// <summary>The part of the resident memory that no other process can share.</summary>
    public double PrivateKib => Figure("status", "RssAnon:");

    public double OctetsWritten => Figure("io", "write_bytes:");

    private int Id => _process.HasExited ? throw Ended() : _process.Id;

    public static void EndAll()
    {
        foreach (var child in Running.Keys)
        {
            child.Dispose();
        }
    }

    public string ReadLine() => _lines.TryTake(out var line, Patience) ? line
        : throw (_lines.IsCompleted ? Ended() : new BenchmarkException($"{_name} has said nothing for {Patience.TotalMinutes} minutes."));

    public string Ask(string line)
    {
        try
        {
            _process.StandardInput.WriteLine(line);
        }
        catch (IOException)
        {
            throw Ended();
        }

        return ReadLine();
    }

    public double[] AskNumbers(string line) => [.. Ask(line).Split(' ').Select(word => double.Parse(word, CultureInfo.InvariantCulture))];

    public void Dispose()
    {
        if (Running.TryRemove(this, out _))
        {
            _process.Kill();
            _process.WaitForExit();
        }
    }

    private static Thread InBackground(ThreadStart work)
    {
        var thread = new Thread(work) { IsBackground = true };
        thread.Start();
        return thread;
    }

    private void ReadOutput()
    {
        using var output = _process.StandardOutput;
        while (output.ReadLine() is { } line)
        {
            _lines.Add(line);
        }

        _lines.CompleteAdding();
    }

    private void ReadErrors()
    {
        using var errors = _process.StandardError;
        while (errors.ReadLine() is { } line)
        {
            _errors.Enqueue(line);
            if (_errors.Count > ErrorLinesKept)
            {
                _errors.TryDequeue(out _);
            }
        }
    }

    private BenchmarkException Ended()
    {
        _errorReader.Join(TimeSpan.FromSeconds(5));
        return new($"{_name} has ended. {string.Join('\n', _errors)}");
    }

    private double Figure(string file, string label)
    {
        var line = File.ReadLines($"/proc/{Id}/{file}").First(line => line.StartsWith(label, StringComparison.Ordinal));
        return double.Parse(line[label.Length..].TrimEnd('k', 'B'), CultureInfo.InvariantCulture);
    }

    [DllImport("libc", EntryPoint = "clock_getcpuclockid")]
    private static extern int GetCpuClock(int process, out int clock);

    [DllImport("libc", EntryPoint = "clock_gettime")]
    private static extern int GetTime(int clock, out TimeSpec time);

    private readonly record struct TimeSpec(nint Seconds, nint Nanoseconds);
}
