namespace Dnp3Outstation.TestKit;

public static class Allocations
{
    private const int Rounds = 200;

    /// <summary>The octets that this thread allocates in many rounds of a step, once buffers have grown to their size.</summary>
    public static long InSteadyState(Action<int> step)
    {
        // The runtime allocates now and then for itself, as when it recompiles or refills a pool. A step's own garbage shows every time.
        var least = long.MaxValue;
        for (var attempt = 0; attempt < 4; attempt++)
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            for (var round = 1; round <= Rounds; round++)
            {
                step((attempt * Rounds) + round);
            }

            least = Math.Min(least, GC.GetAllocatedBytesForCurrentThread() - before);
        }

        return least;
    }
}
