using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Modbus.Tests.Support;
using static Dnp3Outstation.TestKit.Devices.Wire;

namespace Dnp3Outstation.Modbus.Tests.Client;

public sealed class RtuClientTests : IAsyncDisposable
{
    private readonly JumpingTime _time = new();
    private readonly Wire _wire;
    private readonly ModbusClient _client;
    private readonly ModbusUnit _unit;
    private Func<byte[], byte[]?> _answer = _ => null;

    public RtuClientTests()
    {
        _wire = new Wire(request => _answer(request));
        _client = new ModbusClient(_wire.Endpoint(9600), _time);
        _unit = _client.GetUnit(0x11);
    }

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    private TimeSpan Now => _time.GetUtcNow() - DateTimeOffset.UnixEpoch;

    public ValueTask DisposeAsync() => _client.DisposeAsync();

    [Fact]
    public void Coils_are_read_lowest_bit_first()
    {
        Expect("11 01 0013 000A", "11 01 02 CD 01");
        _time.Run(_unit.ReadCoilsAsync(0x13, 10, Token)).Should().Equal(true, false, true, true, false, false, true, true, true, false);
    }

    [Fact]
    public void Discrete_inputs_are_read_with_function_2()
    {
        Expect("11 02 00C4 0003", "11 02 01 04");
        _time.Run(_unit.ReadDiscreteInputsAsync(0xC4, 3, Token)).Should().Equal(false, false, true);
    }

    [Fact]
    public void Registers_are_read_high_octet_first()
    {
        Expect("11 03 006B 0002", "11 03 04 AE41 5652");
        _time.Run(_unit.ReadHoldingRegistersAsync(0x6B, 2, Token)).Should().Equal(0xAE41, 0x5652);
        Expect("11 04 0008 0001", "11 04 02 000A");
        _time.Run(_unit.ReadInputRegistersAsync(8, 1, Token)).Should().Equal(10);
    }

    [Fact]
    public void Each_kind_of_write_has_the_standard_form()
    {
        Expect("11 05 00AC FF00", "11 05 00AC FF00");
        _time.Run(_unit.WriteCoilAsync(0xAC, true, Token));
        Expect("11 06 0001 0003", "11 06 0001 0003");
        _time.Run(_unit.WriteRegisterAsync(1, 3, Token));
        Expect("11 0F 0013 000A 02 CD01", "11 0F 0013 000A");
        _time.Run(_unit.WriteCoilsAsync(0x13, [true, false, true, true, false, false, true, true, true, false], Token));
        Expect("11 10 0001 0002 04 000A 0102", "11 10 0001 0002");
        _time.Run(_unit.WriteRegistersAsync(1, [10, 0x102], Token));
        _wire.Requests.Should().HaveCount(5, "a probe for an echo comes first");
    }

    [Fact]
    public void An_exception_reply_gives_its_code_and_is_not_repeated()
    {
        _answer = _ => Frame("11 83 02");
        var error = Fails(Read());
        (error.Code, error.UnitAnswered, _wire.Requests.Count).Should().Be((ModbusExceptionCode.IllegalDataAddress, true, 1));
        error.Message.Should().Be("Modbus rtu:wire, unit 17, function 3, address 0 (0x0000): exception 2 (IllegalDataAddress)");
    }

    [Theory]
    [InlineData(null)]
    [InlineData("11 83 06")]
    [InlineData("11 83 0B")]
    public void A_read_is_repeated_after_silence_or_a_passing_refusal(string? first)
    {
        _answer = _ => _wire.Requests.Count > 1 ? Frame("11 03 02 0007") : first is null ? null : Frame(first);
        _time.Run(Read()).Should().Equal(7);
    }

    [Fact]
    public void A_write_is_never_repeated()
    {
        Fails(_unit.WriteCoilAsync(0, true, Token)).Failure.Should().Be(ModbusFailure.NoReply);
        _wire.Requests.Should().ContainSingle(request => request.StartsWith("1105"));
    }

    [Theory]
    [InlineData("12 03 02 0007")]
    [InlineData("11 04 02 0007")]
    [InlineData("11 03 04 0007 0008")]
    public void A_sound_frame_that_answers_something_else_is_not_a_value(string reply)
    {
        _answer = _ => Frame(reply);
        Fails(Read()).Failure.Should().Be(ModbusFailure.BadReply);
    }

    [Fact]
    public void A_write_echoed_with_another_address_fails()
    {
        _answer = _ => Frame("11 06 0002 0003");
        Fails(_unit.WriteRegisterAsync(1, 3, Token)).Failure.Should().Be(ModbusFailure.BadReply);
    }

    [Theory]
    [InlineData(null, ModbusFailure.BadReply)]
    [InlineData("11 85 04", ModbusFailure.Refused)]
    [InlineData("11 05 0000 FF00", null)]
    public void An_adapters_echo_does_not_confirm_a_write(string? reply, ModbusFailure? failure)
    {
        _answer = request => [.. request, .. request[1] == 3 ? Frame("11 03 02 0007") : reply is null ? [] : Frame(reply)];
        _time.Run(Read()).Should().Equal(7);

        var error = Record.Exception(() => _time.Run(_unit.WriteCoilAsync(0, true, Token)));
        (error is null ? (ModbusFailure?)null : ((ModbusException)error).Failure).Should().Be(failure);
    }

    [Theory]
    [InlineData(true, null, ModbusFailure.BadReply)]
    [InlineData(true, "11 85 04", ModbusFailure.Refused)]
    [InlineData(true, "11 05 0000 FF00", null)]
    [InlineData(false, "11 05 0000 FF00", null)]
    public void A_write_that_is_a_lines_first_request_is_told_from_its_echo(bool echoes, string? reply, ModbusFailure? failure)
    {
        // The unit ignores the probe, and on the line its answers follow the echo after a while.
        _answer = request =>
        {
            Later(request[1] == 5 && reply is not null ? Frame(reply) : null);
            return echoes ? request : null;
        };

        var error = Record.Exception(() => _time.Run(_unit.WriteCoilAsync(0, true, Token)));

        (error is null ? (ModbusFailure?)null : ((ModbusException)error).Failure).Should().Be(failure);
    }

    [Theory]
    [InlineData(768, 17)]
    [InlineData(800, 24)]
    [InlineData(1023, 20)]
    public void A_read_of_bits_that_is_its_own_valid_reply_gets_the_units_values(ushort address, int count)
    {
        _answer = request =>
        {
            Later(Frame(request[1] == 2 ? "11 02 03 FF FF FF" : "11 81 03"));
            return request;
        };

        _time.Run(_unit.ReadDiscreteInputsAsync(address, count, Token)).Should().AllBeEquivalentTo(true);
    }

    [Fact]
    public void The_echo_of_such_a_read_is_no_value_while_the_unit_is_dead()
    {
        _answer = request => request;
        Fails(_unit.ReadDiscreteInputsAsync(800, 24, Token)).Failure.Should().Be(ModbusFailure.BadReply);
    }

    [Fact]
    public void On_a_line_with_no_echo_a_reply_may_equal_its_read()
    {
        // 11 02 03 00 00 18: the data of 24 inputs is 00 00 18.
        _answer = request => request[1] == 2 ? request : Frame("11 81 03");
        var inputs = _time.Run(_unit.ReadDiscreteInputsAsync(768, 24, Token));
        Enumerable.Range(0, 24).Where(n => inputs[n]).Should().Equal(19, 20);
    }

    [Fact]
    public void An_echo_and_a_stray_zero_are_not_a_value()
    {
        // A sound frame stays sound with a zero behind it, and 11 03 04 is how the reply to this request starts.
        _answer = request => [.. request, 0];
        Fails(_unit.ReadHoldingRegistersAsync(0x400, 2, Token)).Failure.Should().Be(ModbusFailure.BadReply);
    }

    [Fact]
    public void A_short_page_is_found_behind_an_echo_that_comes_in_pieces()
    {
        _answer = request =>
        {
            Array.ForEach(request, octet => _wire.Inject([octet]));
            return Frame("11 03 00");
        };
        _time.Run(_unit.ReadPageAsync(0x5000, Token)).Should().BeEmpty();
    }

    [Fact]
    public void Data_that_spells_the_request_is_not_taken_for_an_echo()
    {
        _answer = request => request[1] == 3 ? WithCrc([0x11, 3, 8, .. request]) : request;
        _time.Run(_unit.ReadHoldingRegistersAsync(0, 4, Token)).Should().StartWith([0x1103, 0, 4]);
        _time.Run(_unit.WriteCoilAsync(0, true, Token));
    }

    [Fact]
    public void No_reply_with_a_flipped_bit_is_found()
    {
        var request = new ModbusRequest(0x11, ModbusFunction.ReadHoldingRegisters, 0, 2);
        for (var bit = 0; bit < 9 * 8; bit++)
        {
            var frame = Frame("11 03 04 0007 0008");
            frame[bit / 8] ^= (byte)(1 << (bit % 8));
            RtuFraming.FindReply(frame, request).IsFound.Should().BeFalse();
        }
    }

    [Fact]
    public void Data_that_looks_like_an_exception_is_not_taken_for_one_while_the_reply_arrives()
    {
        var request = new ModbusRequest(0x11, ModbusFunction.ReadHoldingRegisters, 0, 3);
        var frame = WithCrc([0x11, 3, 6, .. Frame("11 83 02"), 0]);
        Enumerable.Range(0, frame.Length).Should().OnlyContain(n => !RtuFraming.FindReply(frame.Take(n).ToArray(), request).IsFound);
        RtuFraming.FindReply(frame, request).PduIn(frame).ToArray().Should().Equal(frame[1..^2]);
    }

    [Fact]
    public void A_reply_is_found_behind_noise_and_another_units_frame()
    {
        _answer = _ => [0, 0xFF, 0x11, .. Frame("12 03 02 0001"), .. Frame("11 03 02 0007"), 0];
        _time.Run(Read()).Should().Equal(7);
    }

    [Theory]
    [InlineData(1100)]
    [InlineData(1900)]
    [InlineData(2500)]
    public void A_late_reply_is_never_taken_for_the_next_requests(int milliseconds)
    {
        // The unit answers in order, with the address as the value. Once it is behind, each request is met by the reply before it.
        Queue<byte[]> owed = [];
        _answer = request =>
        {
            var isFirst = _wire.Requests.Count == 1;
            owed.Enqueue(WithCrc([0x11, 3, 2, 0, request[3]]));
            _time.CreateTimer(Deliver, null, TimeSpan.FromMilliseconds(isFirst ? milliseconds : 50), Timeout.InfiniteTimeSpan);
            return isFirst ? null : owed.Dequeue();
        };

        foreach (var address in new ushort[] { 1, 2, 3 })
        {
            _time.Run(Read(address)).Should().Equal(address);
        }

        void Deliver(object? state) => _wire.Inject(owed.TryDequeue(out var reply) ? reply : [0]);
    }

    [Theory]
    [InlineData(0, 5)]
    [InlineData(25, 25)]
    public void A_request_waits_for_three_and_a_half_characters_or_the_units_pause(int pause, int expected)
    {
        List<TimeSpan> sent = [];
        _answer = _ =>
        {
            sent.Add(Now);
            return Frame("11 03 02 0007");
        };
        var unit = _client.GetUnit(0x11, new ModbusUnitOptions { Pause = TimeSpan.FromMilliseconds(pause) });
        _time.Run(unit.ReadHoldingRegistersAsync(0, 1, Token));
        _time.Run(unit.ReadHoldingRegistersAsync(0, 1, Token));
        (sent[1] - sent[0]).Should().Be(TimeSpan.FromMilliseconds(expected));
    }

    [Fact]
    public void A_dead_unit_backs_off_without_holding_up_its_neighbour_and_comes_back()
    {
        _answer = request => request[0] == 0x12 ? Frame("12 03 02 0001") : null;
        Fails(Read()).Failure.Should().Be(ModbusFailure.NoReply);
        var gaveUp = Now;
        Fails(Read()).Failure.Should().Be(ModbusFailure.BackingOff);
        _time.Run(_client.GetUnit(0x12).ReadHoldingRegistersAsync(0, 1, Token)).Should().Equal(1);
        (Now - gaveUp).Should().BeLessThan(TimeSpan.FromMilliseconds(10));
        _wire.Requests.Should().HaveCount(4);

        _answer = _ => Frame("11 03 02 0007");
        _time.Advance(TimeSpan.FromSeconds(1));
        _time.Run(Read()).Should().Equal(7);
    }

    [Fact]
    public void A_broken_line_is_opened_again()
    {
        _answer = _ => Frame("11 03 02 0007");
        _time.Run(Read());
        _wire.Unplugged = true;
        Fails(Read()).Should().Match<ModbusException>(e => e.Failure == ModbusFailure.LineDown && e.Message.EndsWith("unplugged"));
        _wire.Unplugged = false;
        _time.Advance(TimeSpan.FromSeconds(1));
        _time.Run(Read()).Should().Equal(7);
    }

    [Fact]
    public async Task Disposal_cancels_a_request_that_is_waiting()
    {
        var read = Read();
        await _client.DisposeAsync();
        await FluentActions.Awaiting(() => read).Should().ThrowAsync<OperationCanceledException>();
    }

    [Fact]
    public async Task A_callers_mistake_names_the_setting()
    {
        _client.Invoking(c => c.GetUnit(0)).Should().Throw<ArgumentException>().WithMessage("unit is 0; it must be from 1 to 255.");
        _client.Invoking(c => c.GetUnit(1, new() { Retries = -1 })).Should().Throw<ArgumentException>().WithMessage("Retries is -1*");
        await _unit.Awaiting(u => u.ReadHoldingRegistersAsync(65535, 2))
            .Should().ThrowAsync<ArgumentException>().WithMessage("count is 2*");
    }

    private void Expect(string request, string reply) => _answer = sent => sent.SequenceEqual(Frame(request)) ? Frame(reply) : null;

    private void Later(byte[]? reply)
    {
        if (reply is not null)
        {
            _time.CreateTimer(_ => _wire.Inject(reply), null, TimeSpan.FromMilliseconds(20), Timeout.InfiniteTimeSpan);
        }
    }

    private Task<ushort[]> Read(ushort address = 0) => _unit.ReadHoldingRegistersAsync(address, 1, Token);

    private ModbusException Fails(Task task) => Assert.Throws<ModbusException>(() => _time.Run(task));
}
