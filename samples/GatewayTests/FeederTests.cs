using Dnp3Outstation.Channels;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.Testing;
using FluentAssertions;
using Xunit;

namespace GatewayTests;

public class FeederTests
{
    private readonly Feeder _feeder = new();

    [Fact]
    public async Task Only_a_change_beyond_the_deadband_is_an_event()
    {
        await using var bench = await TestBench.StartAsync(_feeder.Builder);
        bench.Outstation.Update(_feeder.Amps, 100);
        await bench.Master.PollAsync();

        bench.Outstation.Update(_feeder.Amps, 102);
        bench.Time.Advance(TimeSpan.FromMinutes(1));
        bench.Outstation.Update(_feeder.Amps, 110);
        var response = await bench.Master.ReadEventsAsync();

        var change = response.Events.Should().ContainSingle().Subject;
        change.Value.Should().Be(110);
        change.Time?.ToDateTimeOffset().Should().Be(bench.Time.GetUtcNow());
    }

    [Fact]
    public async Task An_event_is_reported_unsolicited()
    {
        _feeder.Builder.ConfigureMasters(master => master with { Unsolicited = new() { Enabled = true } });
        await using var bench = await TestBench.StartAsync(_feeder.Builder);
        bench.Outstation.Update(_feeder.Amps, 100);
        await bench.Master.PollAsync();
        await bench.Master.EnableUnsolicitedAsync();

        bench.Outstation.Update(_feeder.Amps, 400);
        bench.Time.Advance(TimeSpan.FromSeconds(5));
        var responses = await bench.Master.ListenAsync();

        responses.SelectMany(response => response.Events).Select(change => change.Value).Should().Equal(400);
    }

    [Fact]
    public async Task The_breaker_does_not_close_onto_an_earth()
    {
        await using var bench = await TestBench.StartAsync(_feeder.Builder);
        _feeder.IsEarthed = true;

        var answer = await bench.Master.SelectAndOperateAsync(Control.Binary(0, ControlCode.Close));

        answer.Status.Should().Be(CommandStatus.Blocked);
        _feeder.IsClosed.Should().BeFalse();
    }

    [Fact]
    public async Task A_late_operate_is_refused()
    {
        await using var bench = await TestBench.StartAsync(_feeder.Builder);
        var close = Control.Binary(0, ControlCode.Close);

        await bench.Master.SelectAsync(close);
        bench.Time.Advance(TimeSpan.FromMinutes(1));
        var answer = await bench.Master.OperateAsync(close);

        answer.Status.Should().Be(CommandStatus.Timeout);
    }

    [Fact]
    public async Task A_16_bit_read_has_these_octets()
    {
        await using var bench = await TestBench.StartAsync(_feeder.Builder);
        bench.Outstation.Update(_feeder.Amps, 300);

        var answer = await bench.Master.ExchangeAsync("C0 01 1E 02 06 // read all of g30v2");

        answer.Should().EndWith("1E 02 00 00 00 01 2C 01");
    }

    [Fact]
    public async Task The_masters_start_up_is_answered_as_recorded()
    {
        await using var bench = await TestBench.StartAsync(_feeder.Builder);
        bench.Outstation.Update(_feeder.Amps, 100);

        var result = await bench.ReplayAsync(
            Recording.Load("start-up.frames"),
            new() { IgnoreTimes = true, IgnoreIndications = Indications.NeedTime });

        result.EnsureMatch();
    }

    [Fact]
    public async Task The_gateway_answers_over_TCP()
    {
        var channel = new TcpServerChannel("127.0.0.1:0");
        await using var outstation = _feeder.Builder.AddChannel(channel).Build();
        await outstation.StartAsync();
        outstation.Update(_feeder.Amps, 100);

        var options = new TestMasterOptions { Outstation = 10, Master = 1, Timeout = TimeSpan.FromSeconds(30) };
        await using var master = await TestMaster.ConnectTcpAsync($"{channel.LocalEndPoint}", options);
        var response = await master.ReadAsync(ReadItem.Of(PointType.AnalogInput));

        response[PointType.AnalogInput, 0].Value.Should().Be(100);
    }
}
