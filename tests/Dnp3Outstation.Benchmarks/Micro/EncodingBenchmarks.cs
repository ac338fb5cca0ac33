using BenchmarkDotNet.Attributes;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Benchmarks.Micro;

/// <summary>The time to encode one point of a run.</summary>
public class EncodingBenchmarks
{
    private const int Count = 256;

    private readonly Sample[] _samples = new Sample[Count];
    private readonly byte[] _output = new byte[Count * 16];
    private Variation _variation = null!;

    [Params("g1v1", "g1v2", "g20v1", "g30v1", "g30v2", "g30v5", "g32v7")]
    public string Variation { get; set; } = "";

    [GlobalSetup]
    public void Fill()
    {
        _variation = Enumerable.Range(1, 40).SelectMany(Variations.Of).First(variation => variation.ToString() == Variation);
        var random = new Random(1);
        foreach (ref var sample in _samples.AsSpan())
        {
            sample.Flags = (byte)Quality.Online;
            sample.Value = _variation.Group switch { 1 => random.Next(2), 20 => random.Next(), _ => (random.NextDouble() - 0.5) * 60_000 };
        }
    }

    [Benchmark(OperationsPerInvoke = Count)]
    public int Encode() => ObjectEncoder.Write(_output, _variation, _samples, wrap: false);
}
