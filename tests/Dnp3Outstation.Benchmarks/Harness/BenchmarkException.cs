namespace Dnp3Outstation.Benchmarks.Harness;

/// <summary>A benchmark cannot run, or a server did not do the work that was to be measured.</summary>
internal sealed class BenchmarkException(string message) : Exception(message)
{
    public static void Unless(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new BenchmarkException(otherwise);
        }
    }
}
