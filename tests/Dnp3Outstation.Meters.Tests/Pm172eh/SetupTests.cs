using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Profiles.Pm172eh;
using Dnp3Outstation.Meters.Tests.Support;
using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Meters.Tests.Pm172eh;

public sealed class SetupTests
{
    [Fact]
    public async Task The_registers_read_their_factory_values()
    {
        await using var pm = await Pm172.StartAsync();

        pm.Registers(0, 13).Should().Equal(1, 10, 5, 15, 900, 8, 1, 65535, 1, 65535, 65535, 50, 0);
        pm.Registers(32, 22).Should().Equal(0, 1, 3, 4, 0, 2, 3, 0, 0, 2, 65535, 65535, 1, 32, 0, 0, 10, 50, 65535, 65535, 65535, 86400);
        pm.Registers(64, 7).Should().Equal(3, 0, 10, 6, 1, 0, 0);
        pm.Registers(80, 6).Should().Equal(3, 2, 10, 6, 1, 65535);
        pm.Registers(92, 6).Should().Equal(0, 5, 1, 0, 0, 0);
        pm.Registers(130, 4).Should().Equal(3, 0, 0, 0);
        pm.Registers(896, 96).Should().Equal(Enumerable.Range(0, 32).SelectMany(n => new double[] { n, 0, 1 }));
        pm.Registers(1152, 96).Should().Equal([7684, 0, 32, 10241, 0, 3, 257, 0, 2, 257, 16, 2, .. new double[84]]);
        pm.Master.ReadAll("2802 00 32 32").ShouldBe("2802 00 32 32 01 FFFF");
    }

    // Each register of a row takes the first values and refuses the second. The last column is set-up that must come first.
    [Theory]
    [InlineData("0", "0 6", "-1 7")]
    [InlineData("1", "10 65000", "9 65001")]
    [InlineData("2", "1 10000", "0 10001")]
    [InlineData("3", "1 2 5 10 15 20 30 60 255", "0 3 61 254")]
    [InlineData("4", "0 1800", "-1 1801")]
    [InlineData("5", "8 16 32", "0 12 64")]
    [InlineData("6 32 33 44 92 94 97", "0 1", "-1 2")]
    [InlineData("8", "1 15", "0 16")]
    [InlineData("11", "50 60", "55 400")]
    [InlineData("12", "0 10000", "-1 10001")]
    [InlineData("34 37 38 41 131 133", "0 3", "-1 4")]
    [InlineData("35 93", "0 5", "-1 6")]
    [InlineData("36 39 40", "0 65535", "-1 65536")]
    [InlineData("45 46 47", "32 0", "-1 33", "45=0")]
    [InlineData("48", "2 30", "1 31")]
    [InlineData("49", "50 500", "49 501")]
    [InlineData("53", "1 86400", "0 86401")]
    [InlineData("64 80", "0 1 3", "2 4")]
    [InlineData("65 69 70 832 834 836 838", "0 2", "-1 3")]
    [InlineData("81", "1 2", "0 3")]
    [InlineData("66 82", "0 255", "-1 256")]
    [InlineData("67 83", "0 7", "-1 8")]
    [InlineData("68 84", "1 2", "0 3")]
    [InlineData("95 96", "0 4", "-1 5")]
    [InlineData("192 195 256 301", "3072 3077 3840 3845 4098 4352 4357 5120 5125 5377 5378 5647 5649 5658 5659 0", "1 3078 4097 5650")]
    [InlineData("193 194", "0 8280", "-1 8281", "192=3072")]
    [InlineData("302 303", "-14904 14904", "-14905 14905", "301=3840")]
    [InlineData("196 197", "-999 1000", "-1000 1001", "195=5124")]
    [InlineData("768 770", "1 2 4 5 6 7 0", "3 8")]
    [InlineData("769 771", "1 9999", "0 10000", "768=1 769=1 770=7 771=1")]
    [InlineData("769 771", "0", "1")]
    [InlineData("833 835 837 839", "1 9999", "0 10000")]
    [InlineData("896 989", "0 42 1024 46864", "43 46865 65536")]
    [InlineData("896", "1 16 48 34817", "2 18", "45=0 46=1")]
    [InlineData("896", "5 35331 38920", "6 38921", "45=0 47=1")]
    [InlineData("897 990", "-2147483648 2147483647", "")]
    [InlineData("898 991", "5 37 69 133 261 773 1", "2 3 9 17 101 517 1025")]
    [InlineData("904", "2", "6", "45=0 46=3")]
    [InlineData("901", "0", "1 4", "45=1")]
    [InlineData("1245", "257 258 2561 2562 5121 5122 5125 5126 5377 5378 5381 5382 5385 5386 7681 7682 7683 7684 10241 10242 0",
        "513 5123 7680 7685")]
    [InlineData("1153", "11 35840", "12 43 65536")]
    [InlineData("1154", "1 43", "0 44")]
    public async Task A_register_takes_its_range_and_refuses_the_rest(string registers, string good, string bad, string first = "")
    {
        await using var pm = await Pm172.StartAsync(first);
        foreach (var register in Numbers(registers))
        {
            foreach (var value in Numbers(good))
            {
                await pm.WriteAsync($"{register}={value}");
                pm.Registers(register).Should().Equal(value);
            }

            foreach (var value in Numbers(bad))
            {
                (await pm.TryWriteAsync($"{register}={value}")).Should().Be(CommandStatus.FormatError, $"{register} must refuse {value}");
                pm.Registers(register).Should().Equal(Numbers(good)[^1]);
            }
        }
    }

    [Theory]
    [InlineData("2=200 0=7")]
    [InlineData("2=200 2=0 2=100")]
    [InlineData("2=200 46=1")]
    [InlineData("2=200 768=1 769=0")]
    [InlineData("2=200 192=3075 194=24001")]
    [InlineData("2=200 1164=0x0101 1165=0 1166=3")]
    public async Task One_bad_value_refuses_the_whole_request_and_is_logged(string write)
    {
        await using var pm = await Pm172.StartAsync();
        var before = pm.Master.ReadAll("2800 06");

        (await pm.TryWriteAsync(write)).Should().Be(CommandStatus.FormatError);

        pm.Master.ReadAll("2800 06").Should().Equal(before);
        pm.Meter.Commands.Should().BeEmpty();
        pm.Bench.Log.Lines.Should().ContainSingle(line => line.Contains("set-up refused"));
    }

    [Theory]
    [InlineData("0D")]
    [InlineData("07")]
    public async Task A_missing_or_read_only_register_refuses_the_whole_request(string index)
    {
        await using var pm = await Pm172.StartAsync();

        var response = await pm.Bench.RequestAsync($"05 2902 17 03 02 C800 00 09 FFFF 00 {index} 0100 00");

        response[4..].ShouldBe($"2902 17 03 02 C800 03 09 FFFF 03 {index} 0100 04");
        pm.Registers(2).Should().Equal(5);
    }

    [Fact]
    public async Task The_basic_block_can_be_written_back_whole_in_16_bits()
    {
        await using var pm = await Pm172.StartAsync();
        const string Block = "2902 00 00 0C 030000 E8FD00 C80000 050000 3C0000 100000 010000 FFFF00 030000 FFFF00 FFFF00 3C0000 960000";

        (await pm.Bench.RequestAsync("05" + Block))[4..].ShouldBe(Block);

        pm.Registers(0, 13).Should().Equal(3, 65000, 200, 5, 60, 16, 1, 65535, 3, 65535, 65535, 60, 150);
    }

    [Theory]
    [InlineData("1164=0x1401 1165=35328 1166=4")]
    [InlineData("768=1 769=50 768=0 769=0")]
    [InlineData("192=3840 193=-1000 194=1000 192=0 193=0 194=0")]
    [InlineData("896=0 897=0 898=0 896=19 897=100 898=4")]
    public async Task A_cleared_group_can_be_filled_one_register_at_a_time(string writes)
    {
        await using var pm = await Pm172.StartAsync();

        foreach (var write in writes.Split(' '))
        {
            (await pm.TryWriteAsync(write)).Should().Be(CommandStatus.Success, write);
        }
    }

    [Theory]
    [InlineData("131=1", new double[] { 2, 1, 0, 0 })]
    [InlineData("133=2", new double[] { 1, 2, 0, 2 })]
    [InlineData("130=0 132=3", new double[] { 3, 0, 0, 0 })]
    public async Task A_sync_input_is_a_pulse_input_and_the_rest_are_status_inputs(string write, double[] expected)
    {
        await using var pm = await Pm172.StartAsync();

        await pm.WriteAsync(write);

        pm.Registers(130, 4).Should().Equal(expected);
    }

    [Theory]
    [InlineData("95=2 192=3843 193=-1 194=1", 192, -1)]
    [InlineData("95=2 192=3843 193=-1 194=0", 192, -1)]
    [InlineData("95=4 192=3843 193=-1 194=500", 192, 1000)]
    [InlineData("95=4 192=3840 193=99999 194=500", 192, 0)]
    [InlineData("95=4 192=3072 193=2500 194=2000", 192, 2500)]
    [InlineData("95=4 256=3840 257=100 258=500", 256, 100)]
    [InlineData("96=4 256=3840 257=100 258=500", 256, 0)]
    public async Task A_zero_scale_is_kept_unless_a_bidirectional_output_has_a_signed_parameter(string write, int channel, int zero)
    {
        await using var pm = await Pm172.StartAsync();

        await pm.WriteAsync(write);

        pm.Registers(channel + 1).Should().Equal(zero);
    }

    [Fact]
    public async Task A_channel_that_a_smaller_CT_puts_out_of_range_is_cleared_and_reported()
    {
        await using var pm = await Pm172.StartAsync("2=200 192=3075 194=20000");

        await pm.WriteAsync("2=100");

        pm.Registers(192, 3).Should().Equal(0, 0, 0);
        pm.Indications().Should().HaveFlag(Indications.ConfigurationCorrupt);
        await pm.OperateAsync(74, 0x04);
        pm.Indications().Should().NotHaveFlag(Indications.ConfigurationCorrupt);
    }

    [Fact]
    public async Task The_backend_is_told_of_measuring_and_hardware_registers_at_start_up_and_when_they_change()
    {
        await using var pm = await Pm172.StartAsync("ctPrimary=200 scaling=0 port1Address=7");
        await Eventually.TrueAsync(() => !pm.Meter.Commands.IsEmpty);

        await pm.WriteAsync("48=5");
        await pm.WriteAsync("2=200 5=32 92=1 256=3072 258=2500 1154=8");

        pm.Meter.Commands.Select(CommandText.Describe).Should().Equal(
            "setup ctPrimary=200", "setup averagingBuffer=32 powerCalculationMode=1 expander1Parameter=3072 expander1FullScale=2500");
    }

    [Theory]
    [InlineData(CommandResult.NotSupported, CommandStatus.Success, 200)]
    [InlineData(CommandResult.OutOfRange, CommandStatus.FormatError, 5)]
    [InlineData(CommandResult.Unreachable, CommandStatus.DownstreamFail, 5)]
    public async Task A_write_is_kept_unless_the_backend_fails_it(CommandResult answer, CommandStatus status, int kept)
    {
        await using var pm = await Pm172.StartAsync();
        pm.Meter.Answer = _ => answer;

        (await pm.TryWriteAsync("2=200")).Should().Be(status);

        pm.Registers(2).Should().Equal(kept);
    }

    [Fact]
    public async Task Outstations_that_share_a_profile_and_a_meter_each_have_their_own_set_up()
    {
        var (profile, meter) = (new Pm172ehProfile(), new ManualMeter());
        await using var one = await ProfileBench.StartAsync(profile, meter);
        await using var other = await ProfileBench.StartAsync(profile, meter);
        meter.Set("voltage.l1", 230);

        await one.SetAsync(1, 20);

        (one.Read(30, 1, 0).Value, other.Read(30, 1, 0).Value).Should().Be((230, 2300));
    }

    private static int[] Numbers(string text) =>
        [.. text.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(number => Convert.ToInt32(number, 10))];
}
