using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Profiles.Pm172eh;
using Dnp3Outstation.Meters.Tests.Support;
using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Meters.Tests.Pm172eh;

public sealed class ProtocolTests
{
    private const string D = "00,01,03,04,17,27,18,28";
    private const string A = D + ",07,08";

    // Table A-1. Appendix B adds qualifier 06 for reading each object.
    [Fact]
    public Task The_implementation_table_is_the_manuals() => new ImplementationTable($"""
        1 0 1 06
        1 1,2 1 {A},06
        2 0 1 06
        2 1,2 1 06,07,08
        10 0 1 06
        10 1,2 1 {A},06
        12 1 3-6 {A}
        20 0 1,7-10 06
        20 1,2,5,6 1 {A},06
        21 0 1 06
        21 1,2,5,6,9,10 1 {A},06
        22 0 1 06
        22 1,2,5,6 1 06,07,08
        30 0 1 06
        30 1-4 1 {A},06
        32 0 1 06
        32 1-4 1 06,07,08
        40 0 1 06
        40 1,2 1 {A},06
        41 1,2 3-6 {A}
        50 1 1,2 {A}
        60 1 1 06
        60 2-4 1 06,07,08
        80 1 2 {D}
        13,23
        """).WalkAsync(new Pm172ehProfile());

    [Fact]
    public async Task The_factory_class_0_has_32_analogs_three_registers_and_four_binaries()
    {
        await using var bench = await ProfileBench.StartAsync(new Pm172ehProfile(), new SimulatedMeter());

        bench.Master.Ask("C0 01 3C01 06").ShouldBe($"""
            C0 81 9000
            1E04 01 0000 1F00 {string.Concat(Enumerable.Repeat("????", 32))}
            2801 01 0000 0200 01 01000000 01 0A000000 01 05000000   // 4LN3, PT 1.0, CT 5 A
            0101 01 0000 0100 00
            0101 01 1000 1100 03
            """);
    }

    [Fact]
    public async Task The_simulated_meter_gives_every_point_a_value()
    {
        await using var bench = await ProfileBench.StartAsync(new Pm172ehProfile(), new SimulatedMeter());

        bench.Read("0100 06 0A00 06 1400 06").Concat(bench.Read("1E01 06")).Concat(bench.Read("2800 06"))
            .Should().OnlyContain(point => point.Quality == Quality.Online);
    }

    [Theory]
    [InlineData("00 00 01", "00 00 01 01 0100 01 0A00")]
    [InlineData("01 0000 0100", "01 0000 0100 01 0100 01 0A00")]
    [InlineData("03 00 01", "03 00 01 01 0100 01 0A00")]
    [InlineData("04 0000 0100", "04 0000 0100 01 0100 01 0A00")]
    [InlineData("07 02", "07 02 01 0100 01 0A00")]
    [InlineData("08 0200", "08 0200 01 0100 01 0A00")]
    [InlineData("17 02 02 00", "17 02 02 01 0500 00 01 0100")]
    [InlineData("18 0100 02", "18 0100 02 01 0500")]
    [InlineData("27 01 0200", "27 01 0200 01 0500")]
    [InlineData("28 0100 0200", "28 0100 0200 01 0500")]
    public async Task A_response_echoes_the_qualifier(string asked, string answered)
    {
        await using var pm = await Pm172.StartAsync();

        pm.Master.ReadAll("2802" + asked).ShouldBe("2802" + answered);
    }

    [Theory]
    [InlineData(32, 1, 0, new[] { 1, 2 })]
    [InlineData(34, 20, 3, new[] { 1, 5, 2, 6 })]
    [InlineData(35, 21, 4, new[] { 1, 9, 5, 2, 10, 6 })]
    [InlineData(38, 30, 3, new[] { 1, 3, 2, 4 })]
    public async Task The_option_registers_choose_the_variation_for_variation_0(int register, int group, int factory, int[] variations)
    {
        await using var pm = await Pm172.StartAsync();
        pm.Meter.Set(("relay.1", 1), ("energy.active.import", 5000), ("voltage.l1", 230));
        await pm.Bench.RequestAsync("07 1400 06");
        pm.Master.ReadAll($"{group:X2}00 06").ShouldStartWith($"{group:X2}{variations[factory]:X2} 01 0000");

        for (var code = 0; code < variations.Length; code++)
        {
            await pm.WriteAsync($"{register}={code}");
            pm.Master.ReadAll($"{group:X2}00 06").ShouldStartWith($"{group:X2}{variations[code]:X2} 01 0000");
        }
    }

    [Fact]
    public async Task Output_status_comes_as_10_2_and_40_1()
    {
        await using var pm = await Pm172.StartAsync();

        pm.Master.ReadAll("0A00 06").ShouldStartWith("0A02 01 0000 1500 01");
        pm.Master.ReadAll("2800 06").ShouldStartWith("2801 01 0000 0C00 01 01000000");
    }

    [Fact]
    public async Task Class_0_follows_its_groups_and_7683_is_30_3()
    {
        await using var pm = await Pm172.StartAsync();
        pm.Meter.Set(("frequency", 50.02), ("pulses.2", 7), ("input.1", 1), ("input.2", 0));

        await pm.WriteAsync("1152=7683 1153=36866 1154=1 1155=0 1158=0 1161=258 1245=0x1406 1246=35329 1247=1");

        pm.Master.ReadAll("3C01 06").ShouldBe("1E03 01 0290 0290 8A130000  0102 01 1000 1100 81 01  1406 01 018A 018A 0700");
    }

    [Theory]
    [InlineData("", 50)]
    [InlineData("49=500", 500)]
    public async Task Fragments_follow_each_other_at_the_interval_with_no_confirm(string write, int interval)
    {
        await using var pm = await Pm172.StartAsync();
        await pm.WriteAsync("6=1 " + write);

        pm.Master.Ask("C5 01 2800 06 1E01 06").ShouldStartWith("85 81");
        pm.Bench.Advance(interval - 1);
        pm.Master.Next().Should().BeEmpty();
        pm.Bench.Advance(1);
        pm.Master.Next().ShouldStartWith("46 81");
    }

    [Theory]
    [InlineData("", 10_000, 0)]
    [InlineData("", 10_001, 1)]
    [InlineData("48=2", 2000, 0)]
    [InlineData("48=2", 2001, 1)]
    public async Task A_select_lasts_for_the_timeout_in_its_register(string write, int wait, int status)
    {
        await using var pm = await Pm172.StartAsync();
        await pm.WriteAsync("6=1 " + write);

        (await pm.Bench.RequestAsync("03 2902 17 01 02 C800 00"))[^1].Should().Be(0);
        pm.Bench.Advance(wait);

        (await pm.Bench.RequestAsync("04 2902 17 01 02 C800 00"))[^1].Should().Be((byte)status);
        pm.Registers(2).Should().Equal(status == 0 ? 200 : 5);
    }

    [Fact]
    public async Task It_asks_for_the_time_again_after_the_period_in_its_register()
    {
        await using var pm = await Pm172.StartAsync();
        await pm.WriteAsync("53=60");

        await pm.Bench.RequestAsync("02 3201 07 01 00E8665E6F01");
        pm.Bench.Advance(59_999);
        pm.Indications().Should().NotHaveFlag(Indications.NeedTime);
        pm.Bench.Advance(1);

        pm.Indications().Should().HaveFlag(Indications.NeedTime);
        pm.Master.ReadAll("3201 07 01").ShouldBe("3201 07 01 60D2675E6F01");
    }

    [Fact]
    public async Task Cold_restart_and_delay_measurement_answer_with_52_2()
    {
        await using var pm = await Pm172.StartAsync();

        pm.Master.Ask("C0 17").ShouldBe("C0 81 9000 3402 07 01 0000");
        pm.Master.Ask("C1 0D").ShouldBe("C1 81 9000 3402 07 01 F401");
    }

    [Fact]
    public async Task Any_master_is_answered_and_a_broadcast_is_obeyed_in_silence()
    {
        await using var pm = await Pm172.StartAsync();
        var other = pm.Bench.Connect(address: 777);

        other.Send("C0 06 2902 17 01 02 C800 00", to: 65535);

        other.Next().Should().BeEmpty();
        other.Ask("C1 01 2802 00 02 02").ShouldBe("C1 81 9100 2802 00 02 02 01 C800");
    }

    [Fact]
    public async Task A_request_may_have_249_octets_and_no_more()
    {
        await using var pm = await Pm172.StartAsync();
        static string Read(int points) => $"01 2802 17 {points:X2} {string.Concat(Enumerable.Repeat("02", points))}";

        pm.Master.Request(Read(243)).Indications().Should().NotHaveFlag(Indications.ParameterError);
        pm.Master.Request(Read(244)).Indications().Should().HaveFlag(Indications.ParameterError);
    }

    [Fact]
    public async Task The_local_bit_is_set_while_the_meter_is_being_programmed()
    {
        await using var pm = await Pm172.StartAsync();

        pm.Meter.Set("status.local", 1);
        pm.Indications().Should().HaveFlag(Indications.LocalControl);
        pm.Meter.Set("status.local", 0);
        pm.Indications().Should().NotHaveFlag(Indications.LocalControl);
    }
}
