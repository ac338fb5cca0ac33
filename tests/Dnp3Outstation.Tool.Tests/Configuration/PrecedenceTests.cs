using System.IO.Ports;
using Dnp3Outstation.Channels;
using Dnp3Outstation.Events;
using Dnp3Outstation.Gateway;
using Dnp3Outstation.Link;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;
using Dnp3Outstation.Serial;
using static Dnp3Outstation.Tool.Tests.Configuration.Configured;

namespace Dnp3Outstation.Tool.Tests.Configuration;

public class PrecedenceTests
{
    [Fact]
    public async Task With_no_channel_named_it_listens_on_loopback_only() =>
        (await BuildOneAsync("")).Channels.Select(channel => channel.Name).Should().Equal("tcp 127.0.0.1:20000");

    [Fact]
    public async Task What_is_not_given_keeps_the_default_of_the_device()
    {
        var master = (await BuildOneAsync("--device pm8000 --set master.link.retries=7")).Masters.Single();
        (master.Link.Retries, master.ConfirmTimeout, master.Events.Capacity).Should().Be((7, TimeSpan.FromSeconds(10), 25));
    }

    [Theory]
    [InlineData("--device zmp8800 --set master.link.retries=7", true)]
    [InlineData("--device zmp8800 --master 1", false)]
    [InlineData("--device zmp8800 --set master.answerAny=false", false)]
    [InlineData("--device pm8000 --set master.address=5 --set master.answerAny=true", true)]
    public async Task A_device_with_no_master_of_its_own_answers_any_until_one_is_given(string arguments, bool answersAny) =>
        (await BuildOneAsync(arguments)).Masters.Single().AnswerAny.Should().Be(answersAny);

    [Theory]
    [InlineData("", 0x21, 0x43)]
    [InlineData("--set address=5", 5, 0x43)]
    [InlineData("--address 6 --master 2 --set address=5 --set master=3", 6, 2)]
    public async Task A_flag_beats_set_which_beats_the_file_and_the_device(string arguments, int address, int master)
    {
        var outstation = await BuildOneAsync(arguments, """{ "device": "maxsys", "table32": { "gen": "0x00430021" } }""");
        (outstation.Address.Value, outstation.Masters.Single().Address.Value).Should().Be((address, master));
    }

    [Fact]
    public async Task An_item_overrides_the_top_and_the_command_line_overrides_both()
    {
        var outstations = await BuildAsync("--set master.selectTimeout=9s --set outstations[1].master.link.retries=4", """
            { "master": { "link": { "retries": 1, "confirms": "always" }, "selectTimeout": "1s" }, "udp": "127.0.0.1:7",
              "outstations": [
                { "address": 1, "master": { "link": { "retries": 2 }, "selectTimeout": "2s" } },
                { "address": 2, "udp": null, "tcp": "127.0.0.1:8" } ] }
            """);
        outstations.Select(each => (each.Channels.Single().Name, each.Masters[0].Link.Retries, each.Masters[0].SelectTimeout.Seconds))
            .Should().Equal(("udp 127.0.0.1:7", 2, 9), ("tcp 127.0.0.1:8", 4, 9));
        outstations.Should().OnlyContain(each => each.Masters[0].Link.Confirms == LinkConfirms.Always);
    }

    [Fact]
    public async Task A_key_without_a_number_reaches_every_item()
    {
        var masters = (await BuildOneAsync("--master 1 --master 2 --unsolicited --set master.answerAny=false")).Masters;
        masters.Select(master => (master.Address.Value, master.Unsolicited.Enabled)).Should().Equal((1, true), (2, true));
    }

    [Theory]
    [InlineData("pm8000")]
    [InlineData("pm172eh")]
    public async Task The_event_buffer_is_for_each_type_whatever_the_device_has(string device)
    {
        var events = (await BuildOneAsync($"--device {device} --event-buffer 500")).Masters[0].Events;
        (events.Policy, events.Capacity, events.CapacityByType?.Count ?? 0).Should().Be((EventBufferPolicy.PerType, 500, 0));
    }

    [Fact]
    public async Task The_event_buffer_does_not_switch_on_what_the_device_has_off() =>
        (await BuildOneAsync("--device maxsys --set table32.flag=0x0E02 --event-buffer 500")).Masters[0].Events.CapacityByType
            .Should().Contain(PointType.AnalogInput, 0);

    [Fact]
    public async Task Copies_take_consecutive_ports_and_one_map()
    {
        var outstations = await BuildAsync("--count 3 --tcp [::1]:65533");
        outstations.Select(each => each.Channels.Single().Name).Should().Equal("tcp [::1]:65533", "tcp [::1]:65534", "tcp [::1]:65535");
        outstations.Select(each => each.Points).Distinct().Should().ContainSingle();
    }

    [Fact]
    public async Task Line_settings_that_are_not_given_stay_unset()
    {
        var outstation = await BuildOneAsync(
            "--serial COM3 --set serial.parity=even --set serial.stopBits=2 --set serial.rts=kernel-rs485");
        ((SerialChannel)outstation.Channels.Single()).UserSettings
            .Should().Be(new SerialSettings { Parity = Parity.Even, StopBits = StopBits.Two, Rts = RtsControl.KernelRs485 });
    }

    [Fact]
    public async Task Words_switch_settings_off_and_set_takes_JSON()
    {
        var outstation = await BuildOneAsync(
            "--set protocol.timeSyncPeriod=never --set tcp.keepAlive=off --set tcp=[::1] --set protocol.freezeSchedule=15min "
            + """--set protocol.class0=[{"group":30,"start":2,"count":3}] --set MASTER.Default_Variations.30=2""");
        outstation.Options.TimeSyncPeriod.Should().BeNull();
        outstation.Options.FreezeSchedule.Should().Be(new FreezeSchedule { Interval = TimeSpan.FromMinutes(15) });
        outstation.Options.Class0.Should().Equal(new Class0Range(30, 0, 2, 3));
        outstation.Masters[0].DefaultVariations.Should().Contain(30, 2);
        ((TcpServerChannel)outstation.Channels.Single()).Options.KeepAlive.Should().Be(TimeSpan.Zero);
    }

    [Theory]
    [InlineData("250ms", 250)]
    [InlineData("1.5 s", 1500)]
    [InlineData("1h30min", 5_400_000)]
    [InlineData("2 Days", 172_800_000)]
    [InlineData("00:15:00", 900_000)]
    [InlineData("0", 0)]
    [InlineData("5", null)]
    [InlineData("1,5s", null)]
    [InlineData("-5s", null)]
    [InlineData("15:00", null)]
    [InlineData("5 parsecs", null)]
    [InlineData("99999999999d", null)]
    public void Durations_are_read_as_people_write_them(string text, int? milliseconds) =>
        MillisecondsOf(text).Should().Be(milliseconds);

    private static double? MillisecondsOf(string text)
    {
        try
        {
            var settings = GatewaySettings.Read(SettingsSource.FromAssignment($"master.confirmTimeout={text}"));
            return settings.Outstations[0].GetMasters(new())[0].ConfirmTimeout.TotalMilliseconds;
        }
        catch (SettingsException)
        {
            return null;
        }
    }
}
