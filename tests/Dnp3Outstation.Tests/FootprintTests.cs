using Dnp3Outstation.Points;

namespace Dnp3Outstation.Tests;

public sealed class FootprintTests
{
    [Fact]
    public void Looking_for_a_point_s_state_without_a_store_costs_the_same_however_many_points_there_are()
    {
        CostOfFirstLook(1);

        CostOfFirstLook(1000).Should().BeLessThan(1000);
    }

    private static long CostOfFirstLook(int count)
    {
        var builder = new OutstationBuilder();
        Counter[] counters = [.. Enumerable.Range(0, count).Select(index => builder.Points.AddCounter(index))];
        using var outstation = builder.Build();

        var before = GC.GetAllocatedBytesForCurrentThread();
        var state = outstation.GetPointState(counters[0], "total");
        var cost = GC.GetAllocatedBytesForCurrentThread() - before;

        state.Should().BeNull();
        return cost;
    }
}
