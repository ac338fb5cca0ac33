using BenchmarkDotNet.Attributes;

namespace Dnp3Outstation.Benchmarks.Micro;

/// <summary>The time for each update whose new value is checked against a deadband and stays within it.</summary>
public class UpdateBenchmarks : RunningOutstation
{
    private const int Count = 1000;

    [GlobalSetup]
    public void Start() => Start(Count, Count, deadband: 1e9);

    [Benchmark(OperationsPerInvoke = Count)]
    public void Singly() => UpdateSingly(Count);

    [Benchmark(OperationsPerInvoke = Count)]
    public void InABatch() => UpdateTogether(Count);
}
