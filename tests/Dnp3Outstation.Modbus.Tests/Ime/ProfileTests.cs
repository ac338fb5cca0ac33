using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Backends.Ime;
using Dnp3Outstation.Meters.Profiles;
using Dnp3Outstation.Meters.Profiles.Ime;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using static Dnp3Outstation.Modbus.Tests.Ime.LogBench;

namespace Dnp3Outstation.Modbus.Tests.Ime;

public sealed class ProfileTests : IDisposable
{
    private const string EraseEnergy = "0C01 17 01 00 03 01 00000000 00000000 00";
    private const string EraseRealTime = "0C01 17 01 01 01 01 64000000 00000000 00";
    private const string RecordType2 = "2902 17 01 01 0200 00";

    private readonly LogBench _line = new();

    private SimulatedModule Device => _line.Device;

    public void Dispose() => _line.Dispose();

    [Fact]
    public void The_page_shows_the_point_map() => DevicePage.Check("ime", new ImeProfile().Map);

    [Fact]
    public void Failures_and_settings_are_points()
    {
        Device.Set(0x0200, 0, 0x2001, 0x0005, 0x0C0B, 0x000B, 0x1C1D, 0, 0x0100);
        using var gateway = Start();
        gateway.Bench.Read("010206").Where(point => point.Value == 1).Select(point => point.Index).Should().Equal(0, 13);

        // 2011-12-05 11:28:29 in Rome is 10:28:29 UTC.
        gateway.Bench.Read("1E00 00 25 26").Select(point => (point.Variation, point.Value)).Should().Equal((1, 256), (1, 1_323_080_909));
        gateway.Bench.Read("280006").Select(point => point.Value).Should().Equal(10, 1, 900);
    }

    [Fact]
    public void With_no_live_block_present_values_come_from_the_newest_record_while_it_is_recent()
    {
        _line.Add(June.AddHours(-1), 360);
        using var gateway = Start(buffer: 30);
        gateway.Await(30, 5, 0, point => point.Quality == Quality.Online).Value.Should().BeApproximately(0.359, 1e-6);
        gateway.Bench.Read(30, 5, 28).Quality.Should().NotHaveFlag(Quality.Online, "type 1 records have no THD");
        Device.Clock = Device.Clock.AddHours(1);
        gateway.Await(30, 5, 0, point => point.Quality != Quality.Online).Quality.Should().Be(Quality.None);
    }

    [Fact]
    public void Settings_override_what_the_ratio_registers_imply()
    {
        Device.Set(0x1000, new ushort[0x70]);
        Device.Set(0x1014, 0, 500);
        Device.Set(0x101C, 0, 3);
        Device.Set(0x1200, 0, 0);
        using var gateway = Start(new ImeOptions { Ratio = 6000, EnergyUnit = 2 });
        (gateway.Bench.Read(30, 5, 10).Value, gateway.Bench.Read(20, 1, 0).Value).Should().Be((500, 6));
    }

    [Fact]
    public void The_meter_feeds_another_profile_by_quantity_and_leaves_its_logs_alone()
    {
        Device.Set(0x1000, new ushort[0x70]);
        Device.Set(0x1014, 0, 500, 0, 0, 0, 0, 1);
        using var gateway = new Gateway(_line, profile: new ExportOnly());
        gateway.Await(30, 5, 0, point => point.Quality == Quality.Online).Value.Should().Be(5);
        gateway.PollForRequests(30);
        (_line.Log.PagesRead + Device.Energy.PagesRead).Should().Be(0);
    }

    [Fact]
    public async Task The_profile_shows_any_other_meter()
    {
        await using var bench = await ProfileBench.StartAsync(new ImeProfile(), new SimulatedMeter());
        bench.Read(30, 5, 15).Value.Should().BeInRange(45, 65);
    }

    [Theory]
    [InlineData(EraseEnergy)]
    [InlineData(EraseRealTime)]
    [InlineData(RecordType2)]
    public void Whatever_erases_a_log_is_refused_unless_allowed(string control)
    {
        using var gateway = Start();
        gateway.SelectAndOperate(control).Should().Be(CommandStatus.NotSupported);
        Device.Writes.Should().BeEmpty();
    }

    [Theory]
    [InlineData(EraseEnergy, 0x5B00)]
    [InlineData(EraseRealTime, 0x5C00)]
    [InlineData(RecordType2, 0x5140)]
    public void Whatever_erases_a_log_needs_a_select(string control, int address)
    {
        using var gateway = Start(new ImeOptions { AllowErase = true });
        gateway.Direct(control).Should().Be(CommandStatus.NoSelect);
        Device.Writes.Should().BeEmpty();
        gateway.SelectAndOperate(control).Should().Be(CommandStatus.Success);
        Device.Writes.Should().Equal(address);
    }

    [Theory]
    [InlineData("0C01 17 01 00 04 01 00000000 00000000 00")]
    [InlineData("0C01 17 01 00 81 01 00000000 00000000 00")]
    [InlineData("0C01 17 01 00 03 00 00000000 00000000 00")]
    public void Latch_off_trip_and_a_count_of_zero_erase_nothing(string control)
    {
        using var gateway = Start(new ImeOptions { AllowErase = true });
        gateway.SelectAndOperate(control);
        Device.Writes.Should().BeEmpty();
    }

    [Fact]
    public void An_interval_is_set_in_seconds_and_keeps_the_log()
    {
        _line.Add(June, 2);
        using var gateway = Start();
        gateway.Direct("2902 17 01 00 0700 00").Should().Be(CommandStatus.OutOfRange);
        gateway.Direct("2902 17 01 00 2C01 00").Should().Be(CommandStatus.Success);
        gateway.Direct("2902 17 01 02 5802 00").Should().Be(CommandStatus.Success);
        (Device[0x5140], Device[0x5141], Device[0x5142], _line.Log.Records.Count).Should().Be((6, 1, 1, 2));
        gateway.Bench.Read("280006").Select(point => point.Value).Should().Equal(300, 1, 600);
    }

    [Fact]
    public void A_control_that_the_module_does_not_answer_fails_downstream()
    {
        using var gateway = Start();
        Device.Silent = true;
        gateway.Direct("2902 17 01 00 2C01 00").Should().Be(CommandStatus.DownstreamFail);
    }

    [Fact]
    public void A_time_write_sets_the_modules_clock_in_its_zone()
    {
        using var gateway = Start();
        var sent = _line.Time.GetUtcNow();
        gateway.Request("02 3201 07 01 00E8665E6F01");
        Device.Writes.Should().Equal(0x5120);
        var newYearInRome = new DateTime(2020, 1, 1, 1, 0, 0);
        Device.Clock.Should().BeOnOrAfter(newYearInRome).And.BeOnOrBefore(newYearInRome.AddSeconds(1) + (_line.Time.GetUtcNow() - sent));
    }

    [Fact]
    public void A_clock_that_is_an_hour_out_is_logged()
    {
        Device.Clock = new DateTime(2026, 6, 1, 11, 0, 0);
        using var gateway = Start();
        gateway.Bench.Log.Lines.Should()
            .ContainMatch("Warning: The IME module's clock reads 2026-06-01T11:00:00, but it is * in Europe/Rome*");
    }

    [Fact]
    public void Counters_are_not_cleared()
    {
        Device.Set(0x1000, new ushort[0x70]);
        Device.Set(0x101C, 0, 3);
        using var gateway = Start();
        gateway.Request("09 1400 06")[3].Should().NotBe(0);
        gateway.Bench.Read(20, 1, 0).Value.Should().Be(30);
    }

    [Fact]
    public void A_bad_setting_is_named() =>
        FluentActions.Invoking(() => new ImeMeter(_line.Module, new ImeOptions { PowerUnit = double.NaN }))
        .Should().Throw<ArgumentException>().WithMessage("PowerUnit is NaN; it must be*");

    private Gateway Start(ImeOptions? options = null, int buffer = 1000)
    {
        var gateway = new Gateway(_line, options, buffer);
        gateway.Await(40, 1, 0, point => point.Quality == Quality.Online);
        return gateway;
    }

    private sealed class ExportOnly : MeterProfile
    {
        protected override void Define(ProfileMap map) =>
            map.Add(PointType.AnalogInput, 0, "Export", new PointSource("power.active.export"));
    }
}
