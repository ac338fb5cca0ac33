using BenchmarkDotNet.Attributes;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Benchmarks.Micro;

/// <summary>How cost grows with the number of queued events. The buffer is full at the start of each operation.</summary>
public class BacklogBenchmarks : RunningOutstation
{
    private const int Few = 100;

    // Class 2, at most 100 events.
    private readonly byte[][] _readFew = PollFrames.Of("01 3C03 07 64");

    [Params(1000, 10_000, 100_000)]
    public int Queued { get; set; }

    [GlobalSetup]
    public void Start()
    {
        Start(analogs: 1000, Queued);
        UpdateTogether(Queued);
    }

    [Benchmark]
    public void DrainAndRefill()
    {
        Master.Poll(PollFrames.Events);
        UpdateTogether(Queued);
    }

    [Benchmark]
    public void Take100AndAdd100()
    {
        Master.Poll(_readFew);
        UpdateTogether(Few);
    }

    [Benchmark]
    public void OverflowBy100() => UpdateTogether(Few);
}
