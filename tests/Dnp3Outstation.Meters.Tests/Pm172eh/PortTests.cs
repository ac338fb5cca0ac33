using System.IO.Ports;
using Dnp3Outstation.Meters.Profiles.Pm172eh;
using Dnp3Outstation.Meters.Tests.Support;
using Dnp3Outstation.Serial;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Meters.Tests.Pm172eh;

public sealed class PortTests
{
    [Theory]
    [InlineData(1, 66, 82)]
    [InlineData(2, 82, 66)]
    public async Task The_address_of_its_own_port_changes_100_ms_after_the_reply(int port, int own, int other)
    {
        await using var pm = await Pm172.StartAsync(new Pm172ehOptions { Port = port });
        await pm.WriteAsync($"{own}=20 {other}=30");

        pm.Bench.Advance(99);
        pm.Analogs(1027).Should().Equal(port - 1);
        pm.Bench.Advance(1);

        pm.Master.Request("01 3C01 06").Should().BeEmpty();
        pm.Master.Outstation = 20;
        pm.Registers(own).Should().Equal(20);
    }

    [Theory]
    [InlineData(null, 7)]
    [InlineData(9, 9)]
    public async Task The_builders_address_wins_over_the_start_up_register(int? given, int expected)
    {
        await using var pm = await Pm172.StartAsync(
            "port1Address=7", builder => builder.Address = given is { } address ? new(address) : null);

        pm.Master.Outstation.Should().Be(expected);
        pm.Registers(66).Should().Equal(expected);
    }

    [Fact]
    public async Task An_address_that_another_outstation_on_the_line_has_is_not_taken()
    {
        await using var pm = await Pm172.StartAsync();
        await using var neighbour = new OutstationBuilder(20).AddChannel(pm.Bench.Channel).Build();
        await neighbour.StartAsync(TestContext.Current.CancellationToken);

        await pm.WriteAsync("66=20");
        pm.Bench.Advance(100);

        pm.Registers(66).Should().Equal(10);
        pm.Bench.Log.Lines.Should().Contain(line => line.Contains("keeps address 10"));
    }

    [Fact]
    public async Task Serial_settings_change_100_ms_after_the_reply_and_a_second_line_is_the_other_port()
    {
        using PseudoTerminal one = new(), two = new();
        SerialChannel first = new(one.Path, new() { BaudRate = 4800 }), second = new(two.Path, new() { Parity = Parity.None });
        await using var pm = await Pm172.StartAsync(
            "port2BaudCode=3 port2DataFormat=2", builder => builder.AddChannel(first).AddChannel(second));
        pm.Master.ReadAll("2802 17 03 43 53 54").ShouldBe("2802 17 03 43 01 0500 53 01 0300 54 01 0100");
        second.Settings.BaudRate.Should().Be(1200);

        await pm.WriteAsync("67=7 83=4");
        pm.Bench.Advance(99);
        first.Settings.BaudRate.Should().Be(4800);
        pm.Bench.Advance(1);

        (first.Settings.BaudRate, second.Settings.BaudRate).Should().Be((19200, 2400));
    }

    [Theory]
    [InlineData("", null, null, null)]
    [InlineData("68=2 70=1", Parity.Even, Handshake.None, RtsControl.On)]
    [InlineData("69=1 70=2", null, Handshake.None, RtsControl.WhileSending)]
    [InlineData("69=2 70=2", null, Handshake.RequestToSend, RtsControl.On)]
    public async Task The_registers_set_the_line_which_waits_3_and_a_half_characters_and_5_ms(
        string setup, Parity? parity, Handshake? handshake, RtsControl? rts)
    {
        var line = new SerialChannel("/dev/never-opened");

        await using var outstation = Builder(setup).AddChannel(line).Build();

        line.Settings.Should().Be(new SerialSettings
        {
            Parity = parity,
            Handshake = handshake,
            Rts = rts,
            MinResponseTime = TimeSpan.FromMilliseconds(5),
            MinResponseCharacters = 3.5,
        });
    }

    [Theory]
    [InlineData(256, 9600, Parity.None, "The address of a PM172EH is 256; it must be from 0 to 255.")]
    [InlineData(1, 38400, Parity.None,
        "The baud rate of a PM172EH is 38400; it must be one of 110, 300, 600, 1200, 2400, 4800, 9600, 19200.")]
    [InlineData(1, 9600, Parity.Odd, "The parity of a PM172EH is Odd; it must be one of None, Even.")]
    public void An_address_or_a_line_that_the_meter_cannot_have_is_refused(int address, int baudRate, Parity parity, string message)
    {
        var builder = Builder("").AddChannel(new SerialChannel("/dev/never-opened", new() { BaudRate = baudRate, Parity = parity }));
        builder.Address = address;

        builder.Invoking(b => b.Build()).Should().Throw<ArgumentException>().WithMessage(message);
    }

    private static OutstationBuilder Builder(string setup) =>
        new OutstationBuilder().UseProfile(new Pm172ehProfile(Pm172.Settings(setup)), new ManualMeter());
}
