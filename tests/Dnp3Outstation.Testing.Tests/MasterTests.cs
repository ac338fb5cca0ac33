using Dnp3Outstation.Channels;
using Dnp3Outstation.Link;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Microsoft.Extensions.Time.Testing;

namespace Dnp3Outstation.Testing.Tests;

public class MasterTests
{
    private readonly OutstationBuilder _builder = new();

    [Fact]
    public async Task A_response_of_many_fragments_is_gathered_and_its_events_are_confirmed()
    {
        var points = Enumerable.Range(0, 900).Select(index => _builder.Points.AddAnalogInput(index)).ToList();
        await using var bench = await StartAsync();
        points.ForEach(point => bench.Outstation.Update(point, point.Index.Value));

        var poll = await bench.Master.PollAsync(Cancel);

        poll.Fragments.Should().HaveCountGreaterThan(2);
        poll.Values.Select(value => value.Value).Should().Equal(points.Select(point => (double?)point.Index.Value));
        poll.Events.Should().NotBeEmpty();
        (await bench.Master.ReadEventsAsync(Cancel)).Events.Should().BeEmpty();
        poll.Invoking(response => response[PointType.Counter, 0]).Should().Throw<KeyNotFoundException>().WithMessage("*Counter 0*g30v5*");
    }

    [Fact]
    public async Task The_bench_connects_from_the_address_and_channel_that_its_master_is_tied_to()
    {
        _builder.Points.AddAnalogInput(0);
        _builder.AddChannel(new MemoryChannel("south")).AddChannel(new MemoryChannel("north"))
            .AddMaster(5, master => master with { RemoteAddress = System.Net.IPAddress.Parse("192.0.2.9"), Channel = "north" });
        await using var bench = await StartAsync();

        (await bench.Master.PollAsync(Cancel)).Values.Should().ContainSingle();
    }

    [Fact]
    public async Task Requests_have_the_standards_octets()
    {
        await using var bench = await StartAsync();
        List<string> trace = [];
        var master = TestMaster.Over(bench.Channel.Connect(), new() { Trace = trace.Add, FirstSequence = 14 });

        await master.ClearRestartAsync(Cancel);
        await master.WriteTimeAsync(Bench.Epoch, Cancel);
        await master.DisableUnsolicitedAsync(Cancel);
        await master.ReadAsync(ReadItem.Of(PointType.Counter, (1, 256)), Cancel);
        await master.DirectOperateAsync(Control.Analog(300, 0.5), Cancel);
        await master.SelectAndOperateAsync(Control.Binary(2, new Crob(ControlCode.Trip, 1, 1000, 0)), Cancel);

        Recording.Parse(string.Join('\n', trace)).Fragments.Where(found => found.LastFrame.IsFromMaster)
            .Select(found => Hex.Format(found.Fragment.Octets.ToArray())).Should().Equal(
                "CE 02 50 01 00 07 07 00",
                "CF 02 32 01 07 01 00 E8 66 5E 6F 01",
                "C0 15 3C 02 06 3C 03 06 3C 04 06",
                "C1 01 14 00 01 01 00 00 01",
                "C2 05 29 03 28 01 00 2C 01 00 00 00 3F 00",
                "C3 03 0C 01 17 01 02 81 01 E8 03 00 00 00 00 00 00 00");
    }

    [Fact]
    public async Task A_request_may_need_several_frames()
    {
        _builder.Points.AddAnalogInput(0);
        await using var bench = await StartAsync();

        var response = await bench.Master.ReadAsync(Enumerable.Repeat(new ReadItem(30, 1, (0, 0)), 60), null, Cancel);

        (response.Refusal, response.Values.Count).Should().Be((null, 60));
    }

    [Fact]
    public async Task A_handler_that_waits_is_answered_when_simulated_time_has_passed()
    {
        var time = new FakeTimeProvider();
        _builder.UseTimeProvider(time).OnControl(_builder.Points.AddBinaryOutput(0), async (_, token) =>
        {
            await Task.Delay(TimeSpan.FromSeconds(1), time, token);
            return CommandStatus.Success;
        });
        await using var bench = await StartAsync();

        var operating = bench.Master.SelectAndOperateAsync(Control.Binary(0, ControlCode.LatchOn), Cancel);
        operating.IsCompleted.Should().BeFalse();
        bench.Time.Advance(TimeSpan.FromSeconds(1));

        $"{await operating}".Should().Be("Operate: Success");
    }

    [Fact]
    public async Task A_silence_is_explained_and_only_an_unanswered_control_ends_the_connection()
    {
        await using var bench = await StartAsync();
        var time = new FakeTimeProvider();
        var connection = bench.Channel.Connect();
        var master = TestMaster.Over(connection, new() { Outstation = 11, Time = time });

        (await TimeOutAsync(master.PollAsync(Cancel))).Message.Should().Be(
            "No answer from outstation 11 on memory within 5 s. An outstation ignores frames with the wrong link addresses.");
        connection.IsOpen.Should().BeTrue();
        await TimeOutAsync(master.DirectOperateAsync(Control.Binary(0, ControlCode.Trip), Cancel));
        connection.IsOpen.Should().BeFalse();

        Task<NoAnswerException> TimeOutAsync(Task call)
        {
            time.Advance(TimeSpan.FromSeconds(5));
            return Assert.ThrowsAsync<NoAnswerException>(call.Limited);
        }
    }

    [Fact]
    public async Task A_master_that_was_replaced_is_told_at_once()
    {
        await using var bench = await StartAsync();
        await bench.Master.PollAsync(Cancel);
        await bench.Connect(1).PollAsync(Cancel);

        await bench.Master.Awaiting(master => master.PollAsync(Cancel)).Should().ThrowAsync<IOException>().WithMessage("*was closed*");
    }

    [Fact]
    public async Task The_link_takes_raw_frames()
    {
        await using var bench = await StartAsync();

        await bench.Master.Link.SendFrameAsync(0xC9, cancellationToken: Cancel);

        (await bench.Master.Link.ReceiveFrameAsync(TimeSpan.Zero, Cancel))!.Function.Should().Be(LinkFunction.LinkStatus);
        (await bench.Master.Link.ReceiveFrameAsync(TimeSpan.Zero, Cancel)).Should().BeNull();
    }

    [Theory]
    [InlineData("tcp")]
    [InlineData("tls")]
    [InlineData("udp")]
    [InlineData("stream")]
    public async Task It_polls_and_operates_over(string medium)
    {
        var tcp = new TcpServerChannel("127.0.0.1:0", new() { Tls = medium == "tls" ? Certificates.TrustingTheAuthority : null });
        var udp = new UdpChannel("127.0.0.1:0");
        _builder.AddChannel(tcp).AddChannel(udp).OnControl(_builder.Points.AddAnalogOutput(0), (_, _) => new(CommandStatus.Success));
        Enumerable.Range(0, 500).ToList().ForEach(index => _builder.Points.AddAnalogInput(index));
        await using var bench = await TestBench.StartAsync(_builder, new(DateTimeOffset.UtcNow), Cancel);
        var options = new TestMasterOptions { Timeout = Limit };
        var tls = new TestMasterTls { Certificate = Certificates.Master, PinnedCertificates = [Certificates.Ours] };

        await using var master = medium switch
        {
            "tcp" => await TestMaster.ConnectTcpAsync($"{tcp.LocalEndPoint}", options, Cancel),
            "tls" => await TestMaster.ConnectTlsAsync($"{tcp.LocalEndPoint}", tls, options, Cancel),
            "udp" => await TestMaster.ConnectUdpAsync($"{udp.LocalEndPoint}", options, 0, Cancel),
            _ => TestMaster.Over(await ConnectAsync(tcp.LocalEndPoint!), options),
        };

        (await master.PollAsync(Cancel)).Values.Should().HaveCount(501);
        (await master.SelectAndOperateAsync(Control.Analog(0, 7), Cancel)).IsSuccess.Should().BeTrue();
    }

    [Fact]
    public async Task A_callers_mistake_is_named()
    {
        await using var bench = await StartAsync();

        FluentActions.Invoking(() => Control.Analog(0, 40000, variation: 2)).Should().Throw<ArgumentException>().WithMessage("*g41v2*");
        FluentActions.Invoking(() => Control.Binary(65536, ControlCode.Trip)).Should().Throw<ArgumentException>().WithMessage("index is*");
        FluentActions.Invoking(() => new ReadItem(30, 1, (5, 4))).Should().Throw<ArgumentException>().WithMessage("The last index is 4*");
        await bench.Master.Awaiting(master => master.RequestAsync("01 3C0", Cancel)).Should().ThrowAsync<FormatException>();
    }

    private Task<TestBench> StartAsync() => TestBench.StartAsync(_builder, null, Cancel);
}
