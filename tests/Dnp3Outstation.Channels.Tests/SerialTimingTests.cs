using System.Buffers;
using System.Collections.Concurrent;
using System.IO.Ports;
using Dnp3Outstation.Serial;

namespace Dnp3Outstation.Channels.Tests;

/// <summary>What a pseudo-terminal cannot show, on a recording device and simulated time. At 10,000 baud a character takes 1 ms.</summary>
public sealed class SerialTimingTests
{
    private static readonly SerialSettings Plain = new() { BaudRate = 10_000 };

    private readonly WatchedTime _time = new();
    private readonly ConcurrentQueue<string> _calls = new();
    private readonly (MemoryLine Near, MemoryLine Far) _wire = MemoryLine.Pair();
    private readonly Queue<double> _randomNumbers = new();

    [Fact]
    public async Task Rts_frames_the_transmission_and_its_delays()
    {
        await using var line = Open(Plain with { Rts = RtsControl.WhileSending, DelayBeforeSending = Ms(20), DelayAfterSending = Ms(7) });

        var sending = line.SendAsync("01 02 03 04 05");
        await _time.PassWaitAsync(20);
        await _time.PassWaitAsync(5);
        await _time.PassWaitAsync(7);
        await sending;

        _calls.Should().Equal("0 RTS True", "20 write 0102030405", "20 drain", "32 RTS False");
    }

    [Fact]
    public async Task Rts_is_released_when_a_transmission_is_cancelled()
    {
        await using var line = Open(Plain with { Rts = RtsControl.WhileSending, DelayBeforeSending = Ms(20) });
        using var impatience = new CancellationTokenSource();

        var sending = line.WriteAsync(new byte[1], impatience.Token).AsTask();
        await impatience.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(sending.Limited);
        _calls.Should().Equal("0 RTS True", "0 RTS False");
    }

    [Fact]
    public async Task In_the_kernels_mode_the_delays_and_rts_are_left_to_the_driver()
    {
        var settings = Plain with { Rts = RtsControl.KernelRs485, DelayBeforeSending = Ms(2.5), DelayAfterSending = Ms(7) };
        await using var line = Open(settings);

        await line.SendAsync("01");

        _calls.Should().Equal("0 write 01");

        // From linux/serial.h: 1 enabled, 2 RTS on send, 4 RTS after send, 0x10 receive while sending, 0x20 terminate the bus.
        Mode(settings).Should().Equal(0x23, 3, 7);
        Mode(settings with { Rts = RtsControl.KernelRs485Inverted, Echoes = true }).Should().Equal(0x35, 3, 7);
        Mode(Plain).Should().Equal(0x20, 0, 0);

        static uint[] Mode(SerialSettings settings)
        {
            uint[] mode = [0x25, 99, 99];
            LinuxTerminal.FillRs485(mode, settings);
            return mode;
        }
    }

    [Theory]
    [InlineData(10_000, 5)]
    [InlineData(2500, 14)]
    public async Task The_response_waits_for_the_longer_of_the_two_minimums(int baud, int expected)
    {
        await using var line = Open(new() { BaudRate = baud, MinResponseTime = Ms(5), MinResponseCharacters = 3.5 });
        await HearAsync(line);
        _time.Pass(2);

        var sending = line.SendAsync("01");
        await _time.PassWaitAsync(expected - 2);
        await sending;

        _calls.Should().Equal($"{expected} write 01");
    }

    [Fact]
    public async Task Activity_during_the_back_off_starts_a_new_one_with_a_new_random_part()
    {
        await using var line = Open(Plain with { CollisionAvoidance = true, CollisionFixedDelay = Ms(100), CollisionRandomDelay = Ms(40) });
        _randomNumbers.Enqueue(0.5);
        _randomNumbers.Enqueue(0.25);
        await HearAsync(line);

        var sending = line.SendAsync("01");
        await _time.ExpectWaitAsync(120);
        _time.Pass(90);
        await HearAsync(line);
        _time.Pass(30);
        await _time.PassWaitAsync(80);
        await sending;
        _time.Pass(1000);
        await line.SendAsync("02");

        _calls.Should().Equal("200 write 01", "1200 write 02");
    }

    [Fact]
    public async Task Our_own_echo_is_neither_input_nor_activity()
    {
        await using var line = Open(Plain with { Echoes = true, CollisionAvoidance = true, CollisionFixedDelay = Ms(100) });

        await line.SendAsync("05 64 01");
        await _wire.Far.SendAsync("05 64 01");
        await line.SendAsync("05 64 02");
        await _wire.Far.SendAsync("05 64 02 05 64 02");

        await line.ExpectAsync("05 64 02");
        await HearAsync(line);
        _calls.Should().Equal("0 write 056401", "0 write 056402");
    }

    [Theory]
    [InlineData("05 64 01 05 64 02 AA", 0, "AA")]
    [InlineData("05 64 09 AA", 0, "05 64 09 AA")]
    [InlineData("05 64 01 05 FF 02", 0, "05 FF 02")]
    [InlineData("05 64 01", 3000, "05 64 01")]
    public void A_missing_damaged_or_overdue_echo_costs_no_input_in_any_split(string received, int afterMilliseconds, string expected)
    {
        for (var size = 1; size <= Hex.Parse(received).Length; size++)
        {
            var filter = new EchoFilter(_time);
            var output = new ArrayBufferWriter<byte>();
            filter.Expect(Hex.Parse("05 64 01"), Ms(3));
            filter.Expect(Hex.Parse("05 64 02"), Ms(6));
            _time.Pass(afterMilliseconds);

            foreach (var chunk in Hex.Parse(received).Chunk(size))
            {
                filter.Filter(chunk, output);
            }

            output.WrittenSpan.ToArray().ShouldBe(expected);
        }
    }

    [Fact]
    public async Task New_settings_wait_until_the_answer_has_left()
    {
        await using var line = Open(Plain with { DelayBeforeSending = Ms(300) });

        var changing = line.ChangeAsync(device =>
        {
            device.Apply(Plain);
            return Plain;
        });
        await _time.ExpectWaitAsync(250);
        var sending = line.SendAsync("01 02 03");
        await _time.PassWaitAsync(300);
        await _time.PassWaitAsync(3);
        await Task.WhenAll(sending, changing).Limited();
        await line.SendAsync("04");

        _calls.Should().Equal("300 write 010203", "300 drain", "303 apply", "303 write 04");
    }

    [Fact]
    public async Task A_change_can_have_a_delay_of_its_own()
    {
        await using var line = Open(Plain);

        var changing = line.ChangeAsync(_ => Plain, Ms(100));

        await _time.PassWaitAsync(100);
        await changing.Limited();
    }

    [Fact]
    public async Task Closing_drops_output_only_if_it_would_hold_the_close_up()
    {
        var line = Open(new() { BaudRate = 110 });
        await line.SendAsync("01 02 03 04");

        line.Close();

        _calls.Should().Equal("0 write 01020304", "0 discard");
    }

    [Fact]
    public void The_time_to_send_counts_every_bit_and_delay()
    {
        var settings = new SerialSettings { BaudRate = 1200, Parity = Parity.Even, StopBits = StopBits.Two };

        settings.CharacterTime.Should().Be(Ms(10));
        (settings with { MinResponseCharacters = 3.5, DelayBeforeSending = Ms(2), DelayAfterSending = Ms(3) })
            .TimeToSend(100).Should().Be(Ms(1040));
    }

    private static TimeSpan Ms(double milliseconds) => TimeSpan.FromMilliseconds(milliseconds);

    private SerialLineStream Open(SerialSettings settings) =>
        new(new RecordingDevice(this), settings, _time, () => _randomNumbers.TryDequeue(out var next) ? next : 0);

    private async Task HearAsync(Stream line)
    {
        await _wire.Far.SendAsync("FF");
        await line.ExpectAsync("FF");
    }

    private sealed class RecordingDevice(SerialTimingTests test) : ISerialDevice
    {
        public ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken) =>
            test._wire.Near.ReadAsync(buffer, cancellationToken);

        public ValueTask WriteAsync(ReadOnlyMemory<byte> octets, CancellationToken cancellationToken) =>
            new(Note($"write {Convert.ToHexString(octets.Span)}"));

        public Task DrainAsync() => Note("drain");

        public void DiscardOutput() => Note("discard");

        public void SetRts(bool asserted) => Note($"RTS {asserted}");

        public void Apply(SerialSettings settings) => Note("apply");

        public void Dispose() => test._wire.Near.Dispose();

        private Task Note(string call)
        {
            test._calls.Enqueue($"{(test._time.GetUtcNow() - test._time.Start).TotalMilliseconds} {call}");
            return Task.CompletedTask;
        }
    }
}
