using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Profiles;
using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Meters.Tests.Support;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Meters.Tests.Profiles;

public class ProfileCommandTests
{
    private const string Energy = "energy.active.import";

    private readonly ManualMeter _meter = new();
    private readonly ProfileSession _session = new();

    [Fact]
    public async Task Controls_reach_the_meter_in_its_own_units_and_show_in_the_status()
    {
        await using var bench = await StartAsync();

        (await bench.OperateAsync(0, 0x41, onTime: 250)).Should().Be(CommandStatus.Success);
        (await bench.SetAsync(0, 8)).Should().Be(CommandStatus.Success);

        _meter.Commands.Should().Equal(
            new OutputCommand("relay.1", OutputAction.Close) { OnTime = TimeSpan.FromMilliseconds(250) },
            new SetpointCommand("setpoint.1", 0.3));
        (bench.Read(10, 2, 0).Value, bench.Read(40, 1, 0).Value).Should().Be((1, 8));
    }

    [Theory]
    [InlineData(CommandResult.NotSupported, 4)]
    [InlineData(CommandResult.Busy, 5)]
    [InlineData(CommandResult.Failed, 6)]
    [InlineData(CommandResult.Local, 7)]
    [InlineData(CommandResult.OutOfRange, 12)]
    [InlineData(CommandResult.Unreachable, 18)]
    public async Task The_meters_failure_is_the_controls_status(CommandResult result, int status)
    {
        await using var bench = await StartAsync();
        _meter.Answer = _ => result;

        ((int)await bench.OperateAsync(0, 0x03)).Should().Be(status);

        bench.Read(10, 2, 0).Quality.Should().Be(Quality.Restart);
    }

    [Fact]
    public async Task While_the_meter_is_lost_selects_and_resets_fail_but_the_time_can_be_written()
    {
        await using var bench = await StartAsync();
        _meter.Set(Energy, 5000);
        _meter.Fail();
        await Eventually.TrueAsync(() => bench.Read(20, 1, 0).Quality == Quality.CommLost);

        (await bench.RequestAsync("03 0C01 17 01 00 03 01 00000000 00000000 00"))[^1].Should().Be(18);
        (await ResetAsync()).Should().Be(CommandResult.Unreachable);
        (await bench.RequestAsync("02 3201 07 01 E8EB665E6F01")).Indications().Should().NotHaveFlag(Indications.NeedTime);

        _meter.Commands.Should().BeEmpty();
    }

    [Fact]
    public async Task A_time_write_is_passed_on()
    {
        await using var bench = await StartAsync();

        await bench.RequestAsync("02 3201 07 01 E8EB665E6F01");

        _meter.Commands.Should().Equal(new SetClockCommand(Bench.Epoch.AddSeconds(1)));
    }

    [Fact]
    public async Task Freeze_and_clear_loses_no_fraction_of_a_count()
    {
        await using var bench = await StartAsync();
        List<double> frozen = [];

        foreach (var energy in (double[])[1600, 3200, 3900, 6000])
        {
            _meter.Set(Energy, energy);
            await bench.RequestAsync("09 140006");
            bench.Read(20, 1, 0).Value.Should().Be(0);
            frozen.Add(bench.Read(21, 1, 0).Value);
        }

        frozen.Should().Equal(1, 2, 0, 3);
        _meter.Commands.Should().BeEmpty();
    }

    [Fact]
    public async Task Clears_that_race_with_readings_neither_lose_nor_repeat_a_count()
    {
        await using var bench = await StartAsync();
        _meter.Set(Energy, 0);
        var counting = Task.Run(
            () => Enumerable.Range(1, 20_000).ToList().ForEach(n => _meter.Set(Energy, n * 700.0)), TestContext.Current.CancellationToken);

        var total = 0.0;
        for (var isLast = false; !isLast;)
        {
            isLast = counting.IsCompleted;
            await bench.RequestAsync("09 140006");
            total += bench.Read(21, 1, 0).Value;
        }

        total.Should().Be(14_000);
    }

    [Fact]
    public async Task A_reset_that_the_meter_makes_itself_ends_the_offset()
    {
        await using var bench = await StartAsync();
        _meter.Set(Energy, 5000);
        (await ResetAsync()).Should().Be(CommandResult.Success);
        bench.Read(20, 1, 0).Value.Should().Be(0);
        _meter.Answer = _ =>
        {
            _meter.Set(Energy, 0);
            return CommandResult.Success;
        };

        await ResetAsync();
        _meter.Set(Energy, 6000);

        bench.Read(20, 1, 0).Value.Should().Be(6);
    }

    [Fact]
    public async Task A_counter_whose_unit_is_lost_is_not_cleared()
    {
        await using var bench = await StartAsync();
        _meter.Set(Energy, 5000);
        _meter.Context.Publish(Reading.Lost(Energy));

        (await ResetAsync()).Should().Be(CommandResult.Unreachable);

        bench.Read(20, 1, 0).Value.Should().Be(5);
    }

    private Task<CommandResult> ResetAsync() =>
        _session.ResetAsync(ResetKind.Energy, [Energy], TestContext.Current.CancellationToken).AsTask();

    private Task<Bench> StartAsync()
    {
        static void Define(ProfileMap map)
        {
            map.Add(PointType.BinaryOutput, 0, "Breaker", new("relay.1"));
            map.Add(PointType.AnalogOutput, 0, "Limit", new("setpoint.1", 10) { Offset = 5 });
            map.Add(PointType.Counter, 0, "kWh", new(Energy, 0.001));
        }

        return ProfileBench.StartAsync(new CustomProfile(Define, () => _session), _meter);
    }
}
