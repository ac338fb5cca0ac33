using BenchmarkDotNet.Attributes;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Benchmarks.Micro;

/// <summary>The time for each event, from its update through the poll and the framed response to the confirm.</summary>
public class EventBenchmarks : RunningOutstation
{
    private const int Count = 1000;

    [GlobalSetup]
    public void Start() => Start(Count, Count);

    [Benchmark(OperationsPerInvoke = Count)]
    public int Singly()
    {
        UpdateSingly(Count);
        return Master.Poll(PollFrames.Events);
    }

    [Benchmark(OperationsPerInvoke = Count)]
    public int InABatch()
    {
        UpdateTogether(Count);
        return Master.Poll(PollFrames.Events);
    }
}
