namespace Dnp3Outstation.Channels.Tests;

public sealed class StreamChannelTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Closing_does_not_wait_for_a_read_that_cannot_be_cancelled(bool leaveOpen)
    {
        var (near, far) = MemoryLine.Pair();
        var channel = new StreamChannel(near, leaveOpen: leaveOpen);
        await using (await EchoBench.OpenAsync(channel))
        {
            await far.ExpectEchoAsync();
        }

        near.IsDisposed.Should().Be(!leaveOpen);
    }

    [Fact]
    public async Task A_stream_that_has_ended_is_not_opened_again()
    {
        var (near, far) = MemoryLine.Pair();
        var channel = new StreamChannel(near, new() { Name = "radio" });
        await using (var bench = await EchoBench.OpenAsync(channel))
        {
            far.Close();
            await bench.Log.ExpectAsync("Warning: radio: disconnected: closed by the peer");
        }

        var refusal = await Assert.ThrowsAsync<ChannelException>(() => EchoBench.OpenAsync(channel));
        refusal.Message.Should().Be("Cannot open radio: its stream was closed when the outstation last stopped.");
    }

    [Fact]
    public async Task A_function_is_called_again_until_it_gives_a_new_stream()
    {
        var (first, second) = (MemoryLine.Pair(), MemoryLine.Pair());
        var attempts = new Queue<Stream?>([first.Near, null, second.Near]);
        var time = new WatchedTime();
        var channel = new StreamChannel(_ => new(attempts.Dequeue() ?? throw new IOException("No carrier.")));
        await using var bench = await EchoBench.OpenAsync(channel, time);

        first.Far.Close();
        await time.PassWaitAsync(1000);
        await time.PassWaitAsync(2000);

        await second.Far.ExpectEchoAsync();
        first.Near.IsDisposed.Should().BeTrue();
        await bench.Log.ExpectAsync("Cannot open stream: No carrier; trying again in 2 s");
    }

    [Fact]
    public async Task Silence_is_counted_from_the_last_octet_and_ends_one_burst()
    {
        var (near, far) = MemoryLine.Pair();
        var time = new WatchedTime();
        var channel = new StreamChannel(near, new() { FrameSilence = TimeSpan.FromMilliseconds(50) });
        await using var bench = await EchoBench.OpenAsync(channel, time);
        var peer = await bench.PeerAsync();

        await far.ExpectEchoAsync();
        time.Pass(49);
        await far.ExpectEchoAsync();
        time.Pass(49);
        peer.Bursts.Should().Be(0);

        time.Pass(1);
        peer.Bursts.Should().Be(1);
        time.Pass(1000);
        peer.Bursts.Should().Be(1);
    }

    [Fact]
    public async Task A_blocked_line_drops_whole_writes_and_stays_open()
    {
        var (near, far) = MemoryLine.Pair();
        await using var bench = await EchoBench.OpenAsync(new StreamChannel(near, new() { MaxQueuedOctets = 4096 }));
        var peer = await bench.PeerAsync();

        for (var count = 0; count < 3; count++)
        {
            peer.Connection.Send(new byte[1500]);
        }

        await bench.Log.ExpectAsync("1500 octets were not sent");
        await far.TakeAsync(3000);
        await far.ExpectEchoAsync();
    }

    [Fact]
    public async Task What_the_channels_pending_read_brings_goes_to_the_new_owner()
    {
        var (near, far) = MemoryLine.Pair();
        await using var bench = await EchoBench.OpenAsync(new StreamChannel(near));
        await far.ExpectEchoAsync();

        var stream = await (await bench.PeerAsync()).Connection.HandOverAsync(Cancel);
        await far.SendAsync("01 02 03");

        await stream.ExpectAsync("01");
        await far.SendAsync("04");
        await stream.ExpectAsync("02 03 04");
        stream.Close();
        near.IsDisposed.Should().BeTrue();
    }

    [Fact]
    public async Task A_hand_over_that_is_cancelled_while_output_waits_closes_the_stream()
    {
        var (near, _) = MemoryLine.Pair();
        await using var bench = await EchoBench.OpenAsync(new StreamChannel(near));
        var connection = (await bench.PeerAsync()).Connection;
        using var impatience = new CancellationTokenSource();
        connection.Send(new byte[1000]);

        var handingOver = connection.HandOverAsync(impatience.Token).AsTask();
        await impatience.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(handingOver.Limited);
        near.IsDisposed.Should().BeTrue();
    }
}
