using Dnp3Outstation;
using Dnp3Outstation.Points;
using Dnp3Outstation.Testing;
using FluentAssertions;
using Xunit;

namespace GatewayTests;

public class FirstTest
{
    [Fact]
    public async Task A_master_reads_the_voltage()
    {
        var builder = new OutstationBuilder();
        var volts = builder.Points.AddAnalogInput(0, "volts");
        await using var bench = await TestBench.StartAsync(builder);

        bench.Outstation.Update(volts, 230.5);
        var poll = await bench.Master.PollAsync();

        poll[PointType.AnalogInput, 0].Value.Should().Be(230.5);
    }
}
