using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Profiles.Pm8000;
using Dnp3Outstation.Meters.Tests.Support;
using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Meters.Tests.Profiles.Pm8000;

public class Pm8000ControlTests
{
    private const int Lone = 0;
    private const int Pair = 1;
    private const int TwoRelays = 2;

    private readonly ManualMeter _meter = new();

    [Theory]
    [InlineData(Lone, 0x01, "relay.1", OutputAction.PulseOn)]
    [InlineData(Lone, 0x03, "relay.1", OutputAction.LatchOn)]
    [InlineData(Lone, 0x04, "relay.1", OutputAction.LatchOff)]
    [InlineData(Pair, 0x41, "relay.2", OutputAction.Close)]
    [InlineData(Pair, 0x81, "relay.2", OutputAction.Trip)]
    [InlineData(TwoRelays, 0x41, "relay.3", OutputAction.PulseOn)]
    [InlineData(TwoRelays, 0x81, "relay.4", OutputAction.PulseOn)]
    [InlineData(TwoRelays, 0x84, "relay.4", OutputAction.LatchOff)]
    public async Task A_control_reaches_its_relay(int index, int code, string relay, OutputAction action)
    {
        await using var bench = await StartAsync();

        (await bench.OperateAsync(index, code, onTime: 300)).Should().Be(CommandStatus.Success);

        _meter.Commands.Should().HaveCount(index == TwoRelays && action == OutputAction.PulseOn ? 2 : 1)
            .And.EndWith(new OutputCommand(relay, action) { OnTime = TimeSpan.FromMilliseconds(300) });
    }

    [Fact]
    public async Task One_relay_of_a_pair_is_released_before_the_other_is_turned_on_whatever_was_last_read()
    {
        await using var bench = await StartAsync();
        _meter.Set(("relay.3", 0), ("relay.4", 0));

        await bench.OperateAsync(TwoRelays, 0x43);
        await bench.OperateAsync(TwoRelays, 0x83);

        _meter.Commands.Should().Equal(
            new OutputCommand("relay.4", OutputAction.LatchOff),
            new OutputCommand("relay.3", OutputAction.LatchOn),
            new OutputCommand("relay.3", OutputAction.LatchOff),
            new OutputCommand("relay.4", OutputAction.LatchOn));
    }

    [Theory]
    [InlineData(299, CommandStatus.AlreadyActive)]
    [InlineData(300, CommandStatus.Success)]
    public async Task A_meter_that_only_pulses_gets_no_trip_while_its_close_pulse_lasts(int wait, CommandStatus status)
    {
        await using var bench = await StartAsync();
        _meter.Set(("relay.3", 0), ("relay.4", 0));
        _meter.Answer = command =>
            command is OutputCommand { Action: OutputAction.PulseOn } ? CommandResult.Success : CommandResult.NotSupported;

        (await bench.OperateAsync(TwoRelays, 0x41, onTime: 300)).Should().Be(CommandStatus.Success);
        bench.Advance(wait);

        (await bench.OperateAsync(TwoRelays, 0x81, onTime: 300)).Should().Be(status);
    }

    [Theory]
    [InlineData(CommandResult.Unreachable, CommandStatus.DownstreamFail)]
    [InlineData(CommandResult.Busy, CommandStatus.AlreadyActive)]
    [InlineData(CommandResult.NotSupported, CommandStatus.AlreadyActive)]
    public async Task A_relay_stays_off_while_the_other_of_its_pair_cannot_be_released(CommandResult answer, CommandStatus status)
    {
        await using var bench = await StartAsync();
        _meter.Set("relay.4", 1);
        _meter.Answer = _ => answer;

        (await bench.OperateAsync(TwoRelays, 0x41, onTime: 300)).Should().Be(status);

        _meter.Commands.Should().Equal(new OutputCommand("relay.4", OutputAction.LatchOff));
    }

    [Theory]
    [InlineData(Lone, 0x02, 1, CommandStatus.NotSupported)] // Pulse off
    [InlineData(Lone, 0x13, 1, CommandStatus.NotSupported)] // Queue
    [InlineData(Lone, 0x23, 1, CommandStatus.NotSupported)] // Clear
    [InlineData(Lone, 0x00, 1, CommandStatus.NotSupported)]
    [InlineData(Lone, 0x01, 2, CommandStatus.NotSupported)]
    [InlineData(Lone, 0x41, 1, CommandStatus.NotSupported)]
    [InlineData(Pair, 0x03, 1, CommandStatus.NotSupported)]
    [InlineData(Pair, 0x43, 1, CommandStatus.NotSupported)]
    [InlineData(TwoRelays, 0xC1, 1, CommandStatus.NotSupported)]
    [InlineData(Lone, 0x03, 0, CommandStatus.Success)]
    public async Task Any_other_control_does_not(int index, int code, int count, CommandStatus status)
    {
        await using var bench = await StartAsync();

        (await bench.OperateAsync(index, code, count)).Should().Be(status);

        _meter.Commands.Should().BeEmpty();
    }

    [Theory]
    [InlineData(10, 0, 10)]
    [InlineData(11, 8, 0)]
    public async Task A_request_may_hold_ten_controls(int controls, int status, int operated)
    {
        await using var bench = await StartAsync();
        var blocks = string.Concat(Enumerable.Repeat(" 00 03 01 00000000 00000000 00", controls));

        (await bench.RequestAsync($"05 0C01 17 {controls:X2}{blocks}"))[^1].Should().Be((byte)status);

        _meter.Commands.Should().HaveCount(operated);
    }

    [Theory]
    [InlineData(1999, 0)]
    [InlineData(2001, 1)]
    public async Task A_select_lasts_for_its_ports_timeout(int wait, int status)
    {
        await using var bench = await StartAsync();
        const string Block = "2903 17 01 00 0000C841 00"; // 25 as a float.

        await bench.RequestAsync("03 " + Block);
        bench.Advance(wait);

        (await bench.RequestAsync("04 " + Block))[^1].Should().Be((byte)status);
        _meter.Commands.Should().Equal(status == 0 ? [new SetpointCommand("setpoint.1", 2.5)] : []);
    }

    private Task<Bench> StartAsync() => ProfileBench.StartAsync(
        new Pm8000Profile(new()
        {
            Imports =
            [
                new() { Quantity = "relay.1" },
                new() { Quantity = "setpoint.1", Scale = 10 },
                new() { Quantity = "relay.2", PointsPerAddress = 2 },
                new() { Quantity = "relay.3", PointsPerAddress = 2, TripQuantity = "relay.4" },
            ],
            Ports = [new() { SelectTimeout = TimeSpan.FromSeconds(2) }],
        }),
        _meter);
}
