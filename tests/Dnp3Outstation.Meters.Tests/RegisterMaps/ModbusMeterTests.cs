using System.Collections.Concurrent;
using Dnp3Outstation.Handlers;
using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Meters.Tests.PointLists;
using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;
using Microsoft.Extensions.Time.Testing;

namespace Dnp3Outstation.Meters.Tests.RegisterMaps;

/// <summary>Frames are the unit and the PDU, written by hand from the Modbus specification.</summary>
public sealed class ModbusMeterTests
{
    private const string CoilOn = "01 05 0007 FF00";
    private const string CoilOff = "01 05 0007 0000";
    private const string EchoProbe = "010100000000";
    private const string Relay = "name,table,address,access\nr,coil,7,W";
    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1);
    private static readonly OutputCommand Pulse = new("r", OutputAction.PulseOn) { OnTime = 10 * Second, OffTime = 5 * Second };

    private readonly FakeTimeProvider _time = new();
    private readonly ConcurrentDictionary<string, string?> _replies = [];
    private readonly ConcurrentQueue<(string Frame, DateTimeOffset Time)> _requests = [];

    private IEnumerable<string> Writes =>
        _requests.Select(request => request.Frame).Where(frame => frame[2..4] is "05" or "06" or "0F" or "10");

    [Fact]
    public async Task An_address_that_the_unit_lacks_costs_only_its_own_row()
    {
        Reply("01 03 0000 0003", "01 83 02");
        Reply("01 03 0000 0001", "01 03 02 000A");
        Reply("01 03 0001 0002", "01 83 02");
        Reply("01 03 0001 0001", "01 83 02");
        Reply("01 03 0002 0001", "01 03 02 000C");
        await using var meter = Run("name,address\na,0\nb,1\nc,2");

        await meter.UntilAsync("a");

        (meter["a"].Value, meter["b"].Quality, meter["c"].Value, meter.Trouble).Should().Be((10, ReadingQuality.Unavailable, 12, false));
    }

    [Fact]
    public async Task Registers_that_hold_no_valid_value_are_not_online()
    {
        Reply("01 03 0000 0005", "01 03 0A 7FC0 0000 0001 2710 0004");
        await using var meter = Run("type,name,address,data type\nai,nan,0,float\nai,digits,2-3,mod10k\ndbi,state,4,uint16");

        await meter.UntilAsync("nan", ReadingQuality.Unavailable);

        (meter["digits"].Quality, meter["state"].Quality).Should().Be((ReadingQuality.Unavailable, ReadingQuality.Unavailable));
    }

    [Theory]
    [InlineData("int16", "0x8000", "02 8000", "02 7FFF")]
    [InlineData("int16", "-1", "02 FFFF", "02 FFFE")]
    [InlineData("uint32 CDAB", "0x7FFFFFFF", "04 FFFF 7FFF", "04 7FFF FFFF")]
    public async Task The_value_that_means_no_reading_is_not_online(string type, string invalid, string marker, string reading)
    {
        var request = $"01 03 0000 000{marker[1] - '0' >> 1}";
        Reply(request, "01 03" + marker);
        await using var meter = Run($"name,address,data type,scale,invalid value\np,0,{type},0.1,{invalid}");

        await meter.UntilAsync("p", ReadingQuality.Unavailable);
        Reply(request, "01 03" + reading);
        await meter.UntilAsync("p", meanwhile: Tick);
    }

    [Theory]
    [InlineData(0, 2)]
    [InlineData(10, 2)]
    [InlineData(20, 0)]
    public async Task A_block_that_is_never_answered_loses_only_its_own_points_until_it_is(int silent, int retries)
    {
        int[] addresses = [0, 10, 20];
        var steady = addresses.Where(address => address != silent).ToList();
        steady.ForEach(address => Reply($"01 03 {address:X4} 0001", "01 03 02 0001"));
        await using var meter = Run("name,address\np0,0\np10,10\np20,20", new() { Timing = new() { Retries = retries } });

        await RunningMeter.UntilAsync(() => _requests.Count(request => request.Frame == $"0103{silent:X4}0001") > retries + 6, Tick);
        meter[$"p{silent}"].Quality.Should().Be(ReadingQuality.CommunicationLost);
        Reply($"01 03 {silent:X4} 0001", "01 03 02 0002");
        await meter.UntilAsync($"p{silent}", meanwhile: Tick);

        meter.EverLost.Should().Equal($"p{silent}");
        meter.Trouble.Should().BeFalse();
    }

    [Fact]
    public async Task A_unit_is_found_although_most_of_its_blocks_are_silent()
    {
        Reply("01 03 000A 0001", "01 03 02 0001");
        await using var meter = Run("name,address\na,0\nlive,10\nb,20\nc,30");

        await meter.UntilAsync("live", meanwhile: Tick);

        (meter["a"].Quality, meter["c"].Quality).Should().Be((ReadingQuality.CommunicationLost, ReadingQuality.CommunicationLost));
    }

    [Fact]
    public async Task A_write_goes_ahead_of_the_polls_that_wait_for_the_line()
    {
        Echo(CoilOn);
        await using var meter = Run("name,unit id,table,address,access\na,2,hr,0,R\nb,3,hr,0,R\nc,4,hr,0,R\nr,1,coil,7,W");

        var result = meter.ExecuteAsync(new OutputCommand("r", OutputAction.LatchOn));
        await RunningMeter.UntilAsync(() => result.IsCompleted, Tick);

        _requests.Take(2).Select(request => request.Frame).Should().Equal("020300000001", Compact(CoilOn));
    }

    [Theory]
    [InlineData("00", new[] { CoilOn })]
    [InlineData("01", new[] { CoilOn, CoilOff })]
    public async Task A_pulse_whose_reply_was_lost_is_ended_only_if_it_began(string found, string[] writes)
    {
        const string ReadCoil = "01 01 0007 0001";
        Reply(ReadCoil, "01 01 01 00");
        Echo(CoilOff);
        await using var meter = Run("name,table,address,access\nr,coil,7,RW");
        await meter.UntilAsync("r");

        var result = meter.ExecuteAsync(Pulse);
        await RunningMeter.UntilAsync(() => Writes.Any(), null);
        Reply(ReadCoil, "01 01 01" + found);
        await RunningMeter.UntilAsync(() => result.IsCompleted && _requests.Count > 12, Tick);

        (await result).Should().Be(CommandResult.Unreachable);
        Writes.Should().Equal(writes.Select(Compact));
    }

    [Theory]
    [InlineData("0C01 17 01 00 03 01 00000000 00000000", "00")]
    [InlineData("0C01 17 01 01 03 01 00000000 00000000", "04")] // The row cannot be written.
    [InlineData("0C01 17 01 02 03 01 00000000 00000000", "04")] // There is no row.
    [InlineData("2901 17 01 00 00000100", "0C")] // 65536 does not fit.
    public async Task A_select_fails_if_the_register_map_could_not_carry_out_the_operate(string control, string status)
    {
        var points = new PointListProfile(Lists.Read("type,name\nbo,r\nbo,fixed\nbo,unmapped\nao,s"));
        var map = Lists.Read("name,table,address,access\nr,coil,7,W\nfixed,coil,8,R\ns,hr,0,W", Lists.Plain);
        Reply("01 01 0008 0001", "01 01 01 00");
        await using var client = new ModbusClient(Line(), _time);
        await using var bench = await Bench.StartAsync(builder => builder.UseProfile(points, new ModbusMeter(map, client)), _time);

        (await bench.RequestAsync($"03 {control} 00")).ShouldBe($"C0 81 ???? {control} {status}");
    }

    [Fact]
    public async Task A_write_whose_reply_could_outlast_the_control_is_not_sent()
    {
        var list = Lists.Read("type,name,table,address,access\nbo,r,coil,7,W", Lists.Plain);
        var options = new ModbusMeterOptions { Timing = new() { Timeout = 3 * Second } };
        var interlock = new SlowCheck(() => _time.Advance(1.5 * Second));
        Echo(CoilOn);
        await using var client = new ModbusClient(Line(), _time);
        await using var bench = await Bench.StartAsync(
            builder => builder.OnControls(interlock).UseProfile(new PointListProfile(list), new ModbusMeter(list, client, options)), _time);

        (await bench.OperateAsync(0, 0x03)).Should().Be(CommandStatus.ProcessingLimited);
        Writes.Should().BeEmpty();
    }

    [Fact]
    public async Task A_dead_unit_loses_only_its_own_points_until_it_answers_again()
    {
        Reply("01 03 0000 0001", "01 03 02 0001");
        await using var meter = Run("name,unit id,address\nlive,1,0\ndead,2,0\nalso dead,2,9");

        await meter.UntilAsync("dead", ReadingQuality.CommunicationLost, Tick);
        Reply("01 03 0000 0001", "01 03 02 0002");
        await RunningMeter.UntilAsync(() => meter["live"].Value == 2, Tick);
        (meter["also dead"].Quality, meter.Trouble).Should().Be((ReadingQuality.CommunicationLost, true));

        Reply("02 03 0009 0001", "02 03 02 0004");
        Reply("02 03 0000 0001", "02 03 02 0003");
        await meter.UntilAsync("also dead", meanwhile: Tick);
        (meter["dead"].Value, meter.Trouble).Should().Be((3, false));
    }

    [Theory]
    [InlineData("01", CommandResult.NotSupported)]
    [InlineData("02", CommandResult.NotSupported)]
    [InlineData("03", CommandResult.OutOfRange)]
    [InlineData("04", CommandResult.Failed)]
    [InlineData("06", CommandResult.Busy)]
    [InlineData("0B", CommandResult.Unreachable)]
    public async Task The_failure_of_a_write_is_the_result_of_the_command(string code, CommandResult result)
    {
        Reply(CoilOn, "01 85" + code);
        await using var meter = Run(Relay);

        (await meter.ExecuteAsync(new OutputCommand("r", OutputAction.LatchOn))).Should().Be(result);
        Writes.Should().Equal(Compact(CoilOn));
    }

    [Fact]
    public async Task What_cannot_be_written_sends_nothing()
    {
        Reply("01 03 0001 0001", "01 03 02 0000");
        await using var meter = Run("name,address,access\ns,0,W\ninput,1,R");

        (await meter.ExecuteAsync(new SetpointCommand("s", 65536))).Should().Be(CommandResult.OutOfRange);
        (await meter.ExecuteAsync(new SetpointCommand("input", 1))).Should().Be(CommandResult.NotSupported);
        (await meter.ExecuteAsync(new OutputCommand("s", OutputAction.LatchOn))).Should().Be(CommandResult.NotSupported);
        (await meter.ExecuteAsync(new ResetCommand(ResetKind.Energy, []))).Should().Be(CommandResult.NotSupported);
        Writes.Should().BeEmpty();
    }

    [Fact]
    public async Task Writing_one_bit_of_a_register_keeps_the_others()
    {
        Reply("01 03 0004 0001", "01 03 02 A001");
        Reply("01 10 0004 0001 02 A009", "01 10 0004 0001");
        await using var meter = Run("type,name,register\nbo,r,4.b3", new() { AlwaysWriteMultiple = true });

        (await meter.ExecuteAsync(new OutputCommand("r", OutputAction.Close))).Should().Be(CommandResult.Success);
    }

    [Fact]
    public async Task Pulses_are_timed_writes_during_which_the_output_is_busy()
    {
        Echo(CoilOn, CoilOff);
        await using var meter = Run(Relay);

        (await meter.ExecuteAsync(Pulse with { Count = 2 })).Should().Be(CommandResult.Success);
        (await meter.ExecuteAsync(Pulse)).Should().Be(CommandResult.Busy);
        await RunningMeter.UntilAsync(() => Writes.Count() == 4, () => _time.Advance(Second / 10));

        Writes.Should().Equal(new[] { CoilOn, CoilOff, CoilOn, CoilOff }.Select(Compact));
        var times = _requests.Select(request => request.Time).ToList();
        (times[1] - times[0]).Should().BeGreaterThanOrEqualTo(Pulse.OnTime);
        (times[2] - times[1]).Should().BeGreaterThanOrEqualTo(Pulse.OffTime);
    }

    [Fact]
    public async Task A_pulse_whose_reply_was_lost_is_ended_until_the_unit_answers()
    {
        await using var meter = Run(Relay);

        var result = meter.ExecuteAsync(Pulse);
        await RunningMeter.UntilAsync(() => Writes.Count() >= 3, Tick);

        (await result).Should().Be(CommandResult.Unreachable);
        Writes.Take(3).Should().Equal(new[] { CoilOn, CoilOff, CoilOff }.Select(Compact));
        Echo(CoilOn, CoilOff);
        var stopped = meter.StopAsync();
        await RunningMeter.UntilAsync(() => stopped.IsCompleted, Tick);
    }

    [Fact]
    public async Task A_pulse_off_that_failed_does_not_turn_the_output_on_later()
    {
        await using var meter = Run(Relay);

        var result = meter.ExecuteAsync(Pulse with { Action = OutputAction.PulseOff });
        await RunningMeter.UntilAsync(() => result.IsCompleted, Tick);
        Echo(CoilOff);
        var next = meter.ExecuteAsync(new OutputCommand("r", OutputAction.LatchOff));
        await RunningMeter.UntilAsync(() => next.IsCompleted, Tick);

        (await result, await next).Should().Be((CommandResult.Unreachable, CommandResult.Success));
        Writes.Should().Equal(Compact(CoilOff), Compact(CoilOff));
    }

    [Fact]
    public async Task Stopping_ends_a_pulse()
    {
        Echo(CoilOn, CoilOff);
        await using var meter = Run(Relay);
        await meter.ExecuteAsync(Pulse);

        await meter.StopAsync();

        Writes.Should().Equal(Compact(CoilOn), Compact(CoilOff));
    }

    [Fact]
    public async Task A_master_gets_the_registers_of_a_point_list_and_the_failure_of_its_control()
    {
        Reply("01 03 0000 0001", "01 03 02 0900");
        Reply(CoilOn, "01 85 04");
        var list = Lists.Read("type,name,register,scale,resolution,access\nai,v,0,0.1,0.01,R\nbo,r,7,,,W");
        await using var client = new ModbusClient(Line(), _time);
        await using var bench = await Bench.StartAsync(b => b.UseProfile(new PointListProfile(list), new ModbusMeter(list, client)), _time);

        bench.Master.ReadAll("1E00 06").ShouldBe("1E01 00 0000 01 005A0000"); // 2304 tenths are 23040 hundredths
        (await bench.OperateAsync(0, 0x03)).Should().Be(CommandStatus.HardwareError);
    }

    [Theory]
    [InlineData("type,name\nai,a", "No row has a Modbus address")]
    [InlineData("type,name,Reg. No.\nai,a,30001", "list.columns.HEADING=address")]
    [InlineData("name,unit id,address\na,0,0", "list.csv, row 2")]
    public async Task A_list_that_the_line_cannot_serve_is_refused(string list, string words)
    {
        await using var client = new ModbusClient(new Wire(_ => null).Endpoint());

        Assert.Throws<PointListException>(() => new ModbusMeter(Lists.Read(list), client)).Message.Should().Contain(words);
    }

    private static string Compact(string frame) => Convert.ToHexString(Wire.Hex(frame));

    private void Tick() => _time.Advance(Second / 4);

    private void Reply(string request, string reply) => _replies[Compact(request)] = reply;

    private void Echo(params string[] requests) => Array.ForEach(requests, request => Reply(request, request));

    private RunningMeter Run(string map, ModbusMeterOptions? options = null) => new(Lists.Read(map, Lists.Plain), Line(), _time, options);

    private ModbusEndpoint Line() => new Wire(request =>
    {
        var frame = Convert.ToHexString(request[..^2]);
        if (frame == EchoProbe)
        {
            return Wire.Frame("01 81 03");
        }

        _requests.Enqueue((frame, _time.GetUtcNow()));
        return _replies.GetValueOrDefault(frame) is { } reply ? Wire.Frame(reply) : null;
    }).Endpoint();

    private sealed class SlowCheck(Action wait) : IControlHandler
    {
        public ValueTask CheckAsync(ControlRequest request, CancellationToken cancellationToken)
        {
            wait();
            return default;
        }

        public ValueTask OperateAsync(ControlRequest request, CancellationToken cancellationToken) => default;
    }
}
