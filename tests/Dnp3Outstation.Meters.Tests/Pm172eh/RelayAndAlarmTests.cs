using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Meters.Tests.Pm172eh;

public sealed class RelayAndAlarmTests
{
    private const int LatchOn = 0x03;
    private const int LatchOff = 0x04;
    private const int NullAndClear = 0x20;

    [Fact]
    public async Task A_relay_is_forced_on_forced_off_and_given_back()
    {
        await using var pm = await Pm172.StartAsync();
        pm.Master.ReadAll("0A02 00 50 51").ShouldBe("0A02 00 50 51 01 01");

        await pm.OperateAsync(81, LatchOn);
        pm.Master.ReadAll("0A02 00 50 51 0101 00 01 01").ShouldBe("0A02 00 50 51 01 89  0101 00 01 01 01");
        await pm.OperateAsync(81, LatchOff);
        pm.Master.ReadAll("0A02 00 51 51").ShouldBe("0A02 00 51 51 09");
        await pm.OperateAsync(81, NullAndClear);
        pm.Master.ReadAll("0A02 00 51 51").ShouldBe("0A02 00 51 51 01");

        pm.Meter.Commands.Should().Equal(
            new OutputCommand("relay.2", OutputAction.LatchOn),
            new OutputCommand("relay.2", OutputAction.LatchOff),
            new OutputCommand("relay.2", OutputAction.Release));
    }

    [Theory]
    [InlineData("01 00 64000000 00000000", 1, 500)]
    [InlineData("01 05 D0070000 E8030000", 1, 2000)]
    [InlineData("91 01 BC020000 00000000", 1, 700)]
    [InlineData("02 01 D0070000 00000000", 0, 500)]
    [InlineData("02 01 00000000 E8030000", 0, 1000)]
    public async Task A_relay_gives_one_pulse_of_at_least_500_ms_whatever_the_count_and_other_fields(string block, int during, int length)
    {
        await using var pm = await Pm172.StartAsync();

        (await pm.Bench.RequestAsync($"05 0C01 17 01 50 {block} 00"))[^1].Should().Be(0);

        pm.Bench.Advance(length - 1);
        pm.Values(10, 2, 80).Should().Equal(during);
        pm.Bench.Advance(1);
        pm.Values(10, 2, 80).Should().Equal(1 - during);
        pm.Bench.Advance(1000);
        pm.Values(1, 2, 0).Should().Equal(1 - during);
    }

    [Theory]
    [InlineData(80, 0x00)]
    [InlineData(80, 0x05)]
    [InlineData(72, 0x01)]
    [InlineData(72, LatchOn)]
    [InlineData(79, 0x24)]
    public async Task A_code_that_the_point_does_not_take_is_a_format_error(int point, int code)
    {
        await using var pm = await Pm172.StartAsync();

        (await pm.Bench.OperateAsync(point, code)).Should().Be(CommandStatus.FormatError);

        pm.Meter.Commands.Should().BeEmpty();
        pm.Values(10, 2, 72).Should().Equal(1);
    }

    [Fact]
    public async Task A_relay_allocated_for_pulsing_reverts_to_normal_and_cannot_be_forced()
    {
        await using var pm = await Pm172.StartAsync();
        await pm.OperateAsync(80, LatchOn);

        await pm.WriteAsync("768=1 769=100");

        pm.Meter.Commands.Last().Should().Be(new OutputCommand("relay.1", OutputAction.Release));
        pm.Master.ReadAll("0A02 00 50 50").ShouldBe("0A02 00 50 50 01");
        (await pm.Bench.OperateAsync(80, LatchOn)).Should().Be(CommandStatus.NotSupported);
        await pm.OperateAsync(81, LatchOn);
    }

    [Fact]
    public async Task A_relay_that_the_backend_refuses_is_not_forced_and_one_forced_at_the_meter_says_so()
    {
        await using var pm = await Pm172.StartAsync();
        pm.Meter.Answer = _ => CommandResult.Failed;
        pm.Meter.Set(("relay.2", 1), ("status.relay2-forced", 1));

        (await pm.Bench.OperateAsync(80, LatchOn)).Should().Be(CommandStatus.HardwareError);

        pm.Master.ReadAll("0A02 00 50 51").ShouldBe("0A02 00 50 51 01 91");
    }

    [Fact]
    public async Task A_lost_backend_fails_a_select_and_is_a_sampling_failure()
    {
        await using var pm = await Pm172.StartAsync();

        await pm.LoseMeterAsync();

        (await pm.Bench.RequestAsync("03 0C01 17 01 50 03 01 00000000 00000000 00"))[^1].Should().Be(18);
        pm.Master.ReadAll("0A02 17 02 44 50").ShouldBe("0A02 17 02 44 81 50 04");
        await pm.OperateAsync(72, LatchOff);
    }

    [Fact]
    public async Task After_power_up_the_alarms_are_loss_of_power_restart_and_time_until_each_is_reset()
    {
        await using var pm = await Pm172.StartAsync();
        pm.Master.Request("01 0A01 00 40 4F").ShouldBe("C0 81 9000 0A01 00 40 4F 00 0B");

        foreach (var point in Enumerable.Range(64, 16))
        {
            await pm.OperateAsync(point, LatchOff);
        }

        pm.Master.Request("01 0A01 00 40 4F").ShouldBe("C1 81 0000 0A01 00 40 4F 00 00");
    }

    [Fact]
    public async Task The_doubled_alarms_follow_their_indication_bits()
    {
        await using var pm = await Pm172.StartAsync();

        await pm.Bench.RequestAsync("02 5001 00 07 07 00");
        pm.Values(10, 2, 73, 3).Should().Equal(0, 0, 1);
        await pm.Bench.RequestAsync("02 3201 07 01 00E8665E6F01");
        pm.Values(10, 2, 73, 3).Should().Equal(0, 0, 0);
        await pm.Bench.RequestAsync("0D");
        pm.Values(10, 2, 73, 3).Should().Equal(1, 0, 1);
    }

    [Theory]
    [InlineData(65, "status.rom-error", 1)]
    [InlineData(66, "status.ram-error", 1)]
    [InlineData(67, "status.watchdog-reset", 1)]
    [InlineData(68, "status.sampling-failure", 1)]
    [InlineData(69, "status.control-trap", 1)]
    [InlineData(71, "status.timing-failure", 1)]
    [InlineData(76, "status.battery-ok", 0)]
    public async Task An_alarm_stays_until_its_cause_has_gone_and_it_is_reset(int point, string cause, int fault)
    {
        await using var pm = await Pm172.StartAsync("battery=1");
        pm.Values(10, 2, point).Should().Equal(0);

        pm.Meter.Set(cause, fault);
        await pm.OperateAsync(point, LatchOff);
        pm.Meter.Set(cause, 1 - fault);
        pm.Values(10, 2, point).Should().Equal(1);

        await pm.OperateAsync(point, LatchOff);
        pm.Values(10, 2, point).Should().Equal(0);
    }

    [Fact]
    public async Task A_battery_that_is_switched_off_reads_low_and_raises_no_alarm()
    {
        await using var pm = await Pm172.StartAsync("battery=0");

        pm.Meter.Set("status.battery-ok", 0);

        pm.Master.ReadAll("0102 00 30 30 0A02 00 4C 4C").ShouldBe("0102 00 30 30 01  0A02 00 4C 4C 01");
    }
}
