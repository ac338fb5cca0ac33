using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Meters.Tests.PointLists;
using Microsoft.Extensions.Time.Testing;

namespace Dnp3Outstation.Meters.Tests.RegisterMaps;

public sealed class ScaleRegisterTests
{
    private const ushort MinusOne = 0xFFFF;
    private const ushort MinusTwo = 0xFFFE;

    private readonly FakeTimeProvider _time = new();
    private readonly RegisterDevice _device = new();

    [Theory]
    [InlineData(11)]
    [InlineData(50)]
    [InlineData(0)]
    public async Task A_value_follows_its_scale_register_wherever_that_is(int address)
    {
        _device.Hold(10, 2291).Hold(address, MinusOne);
        await using var meter = Run(address);

        await RunningMeter.UntilAsync(() => meter["volts"] is { Value: 229.1, IsOnline: true }, Tick);
        _device.Hold(address, 0x8000);
        await meter.UntilAsync("volts", ReadingQuality.Unavailable, Tick);
    }

    [Theory]
    [InlineData(50)]
    [InlineData(0)]
    public async Task A_value_is_never_paired_with_the_scale_of_another_moment(int address)
    {
        // The meter changes its range between two requests, every so often. Both pairs are 229.1 V.
        var reads = 0;
        RunningMeter? running = null;
        HashSet<double> seen = [];
        _device.Hold(10, 2291).Hold(address, MinusOne).AfterRead = _ =>
        {
            if (running?["volts"] is { IsOnline: true, Value: not 0 and var value })
            {
                seen.Add(value);
            }

            var isFine = Interlocked.Increment(ref reads) / 7 % 2 == 1;
            _device.Hold(10, (ushort)(isFine ? 22910 : 2291)).Hold(address, isFine ? MinusTwo : MinusOne);
        };
        await using (var meter = Run(address))
        {
            running = meter;
            await RunningMeter.UntilAsync(() => Volatile.Read(ref reads) > 60, Tick);
        }

        seen.Should().Equal(229.1);
    }

    [Fact]
    public async Task A_value_whose_scale_is_refused_is_not_online()
    {
        _device.Hold(10, 2291);
        await using var meter = Run(50);

        await meter.UntilAsync("volts", ReadingQuality.Unavailable, Tick);
    }

    private void Tick() => _time.Advance(TimeSpan.FromMilliseconds(250));

    private RunningMeter Run(int scaleAddress) => new(
        Lists.Read(
            $"name,address,type,power of ten\nvolts,10,uint16,V_SF\nV_SF,{scaleAddress},int16,", Lists.Plain with { Skip = ["V_SF"] }),
        _device.Endpoint(), _time, new() { Timing = new() { Timeout = TimeSpan.FromMinutes(1), MaxBackOff = TimeSpan.FromMinutes(1) } });
}
