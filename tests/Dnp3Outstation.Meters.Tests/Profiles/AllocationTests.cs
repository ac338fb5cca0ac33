using Dnp3Outstation.Meters.Profiles;
using Dnp3Outstation.Meters.Profiles.Ime;
using Dnp3Outstation.Meters.Profiles.Maxsys;
using Dnp3Outstation.Meters.Profiles.Pm172eh;
using Dnp3Outstation.Meters.Profiles.Pm8000;
using Dnp3Outstation.Meters.Profiles.Zmp8800;
using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Meters.Tests.Support;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;
using Microsoft.Extensions.Time.Testing;

namespace Dnp3Outstation.Meters.Tests.Profiles;

public class AllocationTests
{
    [Theory]
    [InlineData("small list", int.MaxValue)]
    [InlineData("large list", int.MaxValue)]
    [InlineData("large list", 3)]
    [InlineData("pm8000", int.MaxValue)]
    [InlineData("zmp8800", int.MaxValue)]
    [InlineData("maxsys", int.MaxValue)]
    [InlineData("pm172eh", int.MaxValue)]
    [InlineData("ime", int.MaxValue)]
    public async Task Readings_reach_a_master_without_allocating(string device, int mostReadings)
    {
        var (meter, master) = (new ManualMeter(), new LeanMaster());
        await using var outstation = new OutstationBuilder(10).UseProfile(ProfileOf(device), meter).AddChannel(master)
            .ConfigureMasters(options => options with { Address = 1 }).UseTimeProvider(new FakeTimeProvider(Bench.Epoch)).Build();
        await outstation.StartAsync(TestContext.Current.CancellationToken);
        Reading[] readings = [.. meter.Context.Quantities.Where(info => info.Kind == QuantityKind.Measurement)
            .Take(mostReadings).Select(info => new Reading(info.Quantity, 0))];
        readings.Should().NotBeEmpty();

        Allocations.InSteadyState(round =>
        {
            foreach (ref var reading in readings.AsSpan())
            {
                reading = new(reading.Quantity, 100 + (round % 50));
            }

            meter.Context.Publish(readings);
            master.Poll(PollFrames.Integrity);
        }).Should().Be(0);
    }

    private static MeterProfile ProfileOf(string device) => device switch
    {
        "pm8000" => new Pm8000Profile(),
        "zmp8800" => new Zmp8800Profile(),
        "maxsys" => new MaxsysProfile(),
        "pm172eh" => new Pm172ehProfile(),
        "ime" => new ImeProfile(),
        _ => new CustomProfile(map =>
        {
            for (var index = 0; index < (device == "small list" ? 40 : 1000); index++)
            {
                map.Add(PointType.AnalogInput, index, $"point {index}", new($"value{index}"));
            }
        }),
    };
}
