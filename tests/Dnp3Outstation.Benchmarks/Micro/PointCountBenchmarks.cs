using BenchmarkDotNet.Attributes;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Benchmarks.Micro;

/// <summary>How cost grows with the number of points. Each time is for all of them.</summary>
public class PointCountBenchmarks : RunningOutstation
{
    [Params(80, 390, 1000, 10_000, 65_536)]
    public int Points { get; set; }

    [GlobalSetup]
    public void Start() => Start(Points, Points, deadband: 1e9);

    [Benchmark]
    public int IntegrityPoll() => Master.Poll(PollFrames.Integrity);

    [Benchmark]
    public void UpdateAll() => UpdateTogether(Points);
}
