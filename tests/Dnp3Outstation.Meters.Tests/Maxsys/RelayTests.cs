using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Meters.Tests.Maxsys;

public sealed class RelayTests
{
    private const string LatchRelay3 = "0C01 17 01 02 03 01 00000000 00000000";

    [Theory]
    [InlineData(0x0000, new int[0])]
    [InlineData(0x0002, new[] { 4 })]
    [InlineData(0x0004, new[] { 5 })]
    [InlineData(0x0006, new[] { 6 })]
    public async Task Only_the_method_in_the_flags_operates_a_relay(int flag, int[] operating)
    {
        await using var card = await Card.StartAsync(flag);
        List<int> operated = [];
        for (var function = 3; function <= 6; function++)
        {
            var isAccepted = operating.Contains(function) || (function, flag) == (3, 0x0002);
            card.Master.Ask($"C{function} 0{function} {LatchRelay3} 00")
                .ShouldBe(function == 6 ? "" : isAccepted ? $"C{function} 81 8000 {LatchRelay3} 00" : $"C{function} 81 8001");
            if (card.Meter.Commands.TryDequeue(out var command))
            {
                command.Should().Be(new OutputCommand("relay.3", OutputAction.LatchOn));
                operated.Add(function);
            }
        }

        operated.Should().Equal(operating);
        card.Values("0A00 06").Should().HaveCount(flag == 0 ? 0 : 12);
    }

    [Theory]
    [InlineData(4000, "00")]
    [InlineData(4001, "01")]
    public async Task A_selection_lasts_four_seconds(int milliseconds, string status)
    {
        await using var card = await Card.StartAsync(0x0002);
        card.Master.Ask($"C0 03 {LatchRelay3} 00");
        card.Bench.Advance(milliseconds);

        card.Master.Ask($"C1 04 {LatchRelay3} 00").ShouldBe($"C1 81 8000 {LatchRelay3} {status}");
    }

    [Fact]
    public async Task An_operated_relay_shows_as_an_output_and_as_an_input()
    {
        await using var card = await Card.StartAsync(0x0A0C);
        (await card.Bench.OperateAsync(2, 0x03)).Should().Be(CommandStatus.Success);

        card.Master.ReadAll("3C02 06 0A00 00 0202 0102 00 0606").ShouldBe("0201 28 0100 0600 81  0A02 00 0202 81  0102 00 0606 81");
    }

    [Theory]
    [InlineData(0x01, OutputAction.PulseOn)]
    [InlineData(0x04, OutputAction.LatchOff)]
    [InlineData(0x41, OutputAction.Close)]
    [InlineData(0x81, OutputAction.Trip)]
    [InlineData(0x02, null)]
    [InlineData(0x13, null)]
    public async Task Relays_take_latches_a_pulse_on_trip_and_close(int code, OutputAction? action)
    {
        await using var card = await Card.StartAsync(0x0004);

        (await card.Bench.OperateAsync(11, code)).Should().Be(action is null ? CommandStatus.NotSupported : CommandStatus.Success);
        card.Meter.Commands.Should().Equal(action is { } known ? [new OutputCommand("relay.12", known)] : []);
    }

    [Fact]
    public async Task A_relay_that_the_meter_drives_sets_local_and_refuses_controls()
    {
        await using var card = await Card.StartAsync(Card.Tables(0x0004) with { Table19 = new() { LocalRelays = [3] } });

        card.Master.Ask($"C0 05 {LatchRelay3} 00").ShouldBe($"C0 81 A000 {LatchRelay3} 07");
        card.Meter.Commands.Should().BeEmpty();
        (await card.Bench.OperateAsync(3, 0x03)).Should().Be(CommandStatus.Success);

        card.Profile.Reprogram(Card.Tables(0x0004));
        card.Master.Ask($"C5 05 {LatchRelay3} 00").ShouldBe($"C5 81 8000 {LatchRelay3} 00");
    }
}
