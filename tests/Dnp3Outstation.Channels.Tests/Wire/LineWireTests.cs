using Dnp3Outstation.Serial;

namespace Dnp3Outstation.Channels.Tests.Wire;

public sealed class LineWireTests
{
    [Fact]
    public async Task Eight_outstations_share_one_pseudo_terminal()
    {
        using var terminal = new PseudoTerminal();
        var line = new SerialChannel(terminal.Path);
        var feeders = await Task.WhenAll(Enumerable.Range(21, 8).Select(n => Feeder.StartAsync(builder => builder.AddChannel(line), n)));
        var master = new WireMaster(terminal.Stream) { Outstation = 29 };

        // Neither an absent outstation's poll nor a broadcast, which clears the restart bit, may be answered.
        await master.SendAsync(Feeder.Poll);
        master.Outstation = 0xFFFF;
        await master.SendAsync("C0 02 5001 00 07 07 00");

        for (master.Outstation = 28; master.Outstation > 20; master.Outstation--)
        {
            (await master.AskAsync(Feeder.Poll)).ShouldBe($"C1 81 1100 1E02 00 00 00 01 {master.Outstation:X2}00 // broadcast, need time");
        }

        await Task.WhenAll(feeders.Select(feeder => feeder.DisposeAsync().AsTask()));
        await using var isFreeAgain = SerialLine.Open(terminal.Path);
    }

    [Fact]
    public async Task Silence_uncovers_a_request_behind_the_header_of_a_long_frame()
    {
        using var terminal = new PseudoTerminal();
        await using var feeder = await Feeder.StartAsync(builder => builder.OpenSerial(terminal.Path));
        var master = new WireMaster(terminal.Stream);
        byte[] octets = [.. new WireFrame(0xC4, 10, 1, new byte[250]).ToOctets()[..10], .. new WireFrame(0xC9, 10, 1, []).ToOctets()];

        await terminal.Stream.WriteAsync(octets, Cancel);

        (await PassTimeUntilAsync(feeder, master.NextFrameAsync())).Control.Should().Be(0x0B, "that is the link status");
    }

    [Fact]
    public async Task A_two_wire_line_with_echo_delays_and_collision_avoidance_is_polled()
    {
        using var terminal = new PseudoTerminal();
        var settings = new SerialSettings
        {
            Echoes = true,
            CollisionAvoidance = true,
            CollisionFixedDelay = TimeSpan.FromMilliseconds(100),
            DelayBeforeSending = TimeSpan.FromMilliseconds(50),
            FrameSilence = TimeSpan.FromHours(1),
        };
        await using var feeder = await Feeder.StartAsync(builder => builder.OpenSerial(terminal.Path, settings));
        var master = new WireMaster(terminal.Stream);
        for (var round = 0; round < 3; round++)
        {
            var asked = feeder.Time.GetTimestamp();
            await master.SendAsync(Feeder.Poll);

            var reply = await PassTimeUntilAsync(feeder, master.NextFrameAsync());
            await terminal.Stream.WriteAsync(reply.ToOctets(), Cancel);

            reply.Data[1..].ShouldBe("C1 81 9000 1E02 00 00 00 01 0A00");
            feeder.Time.GetElapsedTime(asked).Should().BeGreaterThanOrEqualTo(TimeSpan.FromMilliseconds(150));
        }
    }

    [Fact]
    public async Task An_unconfirmed_event_is_sent_again_after_the_stream_is_reopened()
    {
        var (first, second) = (MemoryLine.Pair(), MemoryLine.Pair());
        var streams = new Queue<Stream>([first.Near, second.Near]);
        await using var feeder = await Feeder.StartAsync(builder => builder.UseStream(_ => new(streams.Dequeue())));
        feeder.Outstation.Update(feeder.Volts, 0x33);
        (await new WireMaster(first.Far).AskAsync("C0 01 3C02 06")).ShouldBe("E0 81 9000 2002 17 01 00 01 3300");

        first.Far.Close();
        await feeder.Log.ExpectAsync("trying again in 1 s");
        feeder.Time.Pass(1000);

        (await new WireMaster(second.Far).AskAsync("C1 01 3C02 06")).ShouldBe("E1 81 9000 2002 17 01 00 01 3300");
    }

    [Fact]
    public async Task A_missing_device_stops_the_start_and_closes_the_channel_that_had_opened()
    {
        using var folder = new ScratchFolder();
        var (near, _) = MemoryLine.Pair();
        await using var outstation = new OutstationBuilder().UseStream(near).OpenSerial(folder.PathOf("ttyUSB0")).Build();

        var refusal = await Assert.ThrowsAsync<ChannelException>(() => outstation.StartAsync(Cancel));

        refusal.Message.Should().StartWith($"Cannot open the serial port {folder.PathOf("ttyUSB0")}: ").And.NotContain("\n");
        near.IsDisposed.Should().BeTrue();
    }

    private static async Task<T> PassTimeUntilAsync<T>(Feeder feeder, Task<T> task)
    {
        await UntilAsync(() =>
        {
            feeder.Time.Pass(10);
            return task.IsCompleted;
        });
        return await task;
    }
}
