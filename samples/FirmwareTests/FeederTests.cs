using Dnp3Outstation.Objects;
using Dnp3Outstation.Testing;
using Firmware;
using Xunit;

namespace FirmwareTests;

public class FeederTests
{
    private readonly List<bool> _moves = [];
    private readonly Feeder _feeder;

    public FeederTests() => _feeder = new((close, _) =>
    {
        _moves.Add(close);
        return Task.CompletedTask;
    });

    [Fact]
    public async Task The_captured_requests_get_the_captured_answers()
    {
        await using var bench = await TestBench.StartAsync(_feeder.Builder);
        bench.Outstation.Update(_feeder.Amps, 100);

        // Tests run in bin/Debug/net10.0, three folders below the project.
        var result = await bench.ReplayAsync(Recording.Load("../../../capture.txt"), new() { IgnoreTimes = true });

        result.EnsureMatch();
        Assert.Equal([true], _moves);
    }

    [Fact]
    public async Task The_breaker_does_not_move_without_a_select()
    {
        await using var bench = await TestBench.StartAsync(_feeder.Builder);

        var answer = await bench.Master.DirectOperateAsync(Control.Binary(0, ControlCode.Trip));

        Assert.Equal(CommandStatus.NoSelect, answer.Status);
        Assert.Empty(_moves);
    }
}
