using Dnp3Outstation.Meters.Profiles.Pm172eh;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Meters.Tests.Pm172eh;

public sealed class StartUpTests : IDisposable
{
    private readonly MemoryStore _store = new();

    public static TheoryData<Pm172ehOptions, string> BadHardware => new()
    {
        { new() { CurrentOverRange = 0.5 }, "pm172eh.currentOverRange is 0.5; it must be from 1 to 10." },
        { new() { CurrentOverRange = double.NaN }, "pm172eh.currentOverRange is NaN; it must be from 1 to 10." },
        { new() { VoltageInput = 400 }, "pm172eh.voltageInput is 400; it must be one of 120, 690." },
        { new() { Port = 3 }, "pm172eh.port is 3; it must be one of 1, 2." },
        { new() { FirmwareVersion = 65536 }, "pm172eh.firmwareVersion is 65536; it must be from 0 to 65535." },
        { new() { FirmwareBuild = -1 }, "pm172eh.firmwareBuild is -1; it must be from 0 to 65535." },
    };

    [Theory]
    [MemberData(nameof(BadHardware), DisableDiscoveryEnumeration = true)]
    public void A_bad_setting_is_refused_with_its_name_value_and_range(Pm172ehOptions settings, string message) =>
        FluentActions.Invoking(() => new Pm172ehProfile(settings)).Should().Throw<ArgumentException>().WithMessage(message);

    [Theory]
    [InlineData("ctPrimary=0", "ctPrimary is 0; it must be 1 to 10000.")]
    [InlineData("5=12", "averagingBuffer is 12; it must be one of 8, 16, 32.")]
    [InlineData("setpoint1Deadband=4294967296", "setpoint1Deadband is 4294967296; it must be -2147483648 to 2147483647.")]
    [InlineData("mappedBinaries=2", "mappedBinaries is 2; it must be such that * add up to 32 at most.")]
    [InlineData("relay1PulsingParameter=1", "relay1UnitsPerPulse is 0; it must be 1 to 9999*")]
    [InlineData("class0Group5Object=0x1401", "class0Group5Count is 0; it must be 1 to 6*")]
    [InlineData("192=3072 194=9000", "analogOutput1FullScale is 9000; it must be 0 to 8280*")]
    [InlineData("port1Protocol=1", "port1Protocol is 1; it must be 3*")]
    [InlineData("ctPrimry=5", "ctPrimry is not a set-up register.*ctPrimary*")]
    [InlineData("13=5", "13 is not a set-up register.*")]
    [InlineData("2=100 ctPrimary=200", "ctPrimary is given twice*")]
    public void A_bad_register_is_refused_with_its_name_value_and_range(string setup, string message) =>
        FluentActions.Invoking(() => new Pm172ehProfile(Pm172.Settings(setup)))
            .Should().Throw<ArgumentException>().WithMessage("pm172eh.setup." + message);

    [Fact]
    public async Task Every_register_can_be_given_by_name_in_any_case()
    {
        await using var written = await Pm172.StartAsync();
        await written.WriteAsync("0=3 1=200 45=1 46=1 49=100 83=7 93=1 133=1 195=3072 197=2000 770=2 771=5 838=1 899=17 901=6 1154=8");
        var map = new Pm172ehProfile().Map;
        var setup = written.Bench.Read("2800 06")
            .ToDictionary(point => map.Find(PointType.AnalogOutput, point.Index)!.Name!.ToUpperInvariant(), point => (long)point.Value);

        await using var given = await Pm172.StartAsync(new Pm172ehOptions { Setup = setup });

        given.Master.ReadAll("2800 06").Should().Equal(written.Master.ReadAll("2800 06"));
        given.Master.ReadAll("3C01 06").Should().Equal(written.Master.ReadAll("3C01 06"));
    }

    [Fact]
    public async Task What_a_master_wrote_is_in_force_after_a_restart()
    {
        await using (var first = await StartAsync())
        {
            await first.WriteAsync("1=20 41=0 66=77 898=5 1154=1 1155=0 1158=0 1161=0");
        }

        await using var pm = await StartAsync();
        pm.Meter.Set("voltage.l1", 288);

        pm.Master.Outstation.Should().Be(77);
        pm.Master.ReadAll("3C02 06 3C01 06").ShouldBe("2001 17 01 00 01 20010000  1E04 01 0000 0000 FF7F");
    }

    [Fact]
    public async Task A_start_up_register_that_has_been_changed_wins_over_the_stored_one()
    {
        await using (var first = await StartAsync("ctPrimary=100 demandPeriods=2"))
        {
            await first.WriteAsync("2=200 8=3");
        }

        await using (var second = await StartAsync("ctPrimary=150 demandPeriods=2"))
        {
            second.Master.ReadAll("2802 17 02 02 08").ShouldBe("2802 17 02 02 01 9600 08 01 0300");
        }

        await using var third = await StartAsync("ctPrimary=100 demandPeriods=2");
        third.Registers(2).Should().Equal(100);
    }

    [Fact]
    public async Task Pulse_counts_cleared_energies_and_alarms_outlast_a_restart()
    {
        await using (var first = await StartAsync("832=1 833=5 94=0"))
        {
            await first.WriteAsync("94=1");
            first.Meter.Set(("energy.active.import.l1", 7000), ("status.rom-error", 1));
            first.Sweep("input.1", 0, 1);
            await first.OperateAsync(0, 0x01);
        }

        await using var pm = await StartAsync("832=1 833=5 94=0");
        pm.Meter.Set("energy.active.import.l1", 9000);
        pm.Sweep("input.1", 1, 0, 1);

        pm.Master.ReadAll("1405 27 02 008A 0098 0A02 00 41 41").ShouldBe("1405 27 02 008A 0A000000 0098 02000000  0A02 00 41 41 81");
    }

    [Theory]
    [InlineData("02000000 05000000 C8")]
    [InlineData("0D000000 00000000 01000000")]
    [InlineData("02000000 05000000 00000000")]
    [InlineData("2E000000 00000000 01000000")]
    public async Task A_stored_set_up_that_cannot_be_used_is_set_aside_and_reported_as_corrupt(string stored)
    {
        await StoreAsync(stored);

        await using var pm = await StartAsync();

        pm.Registers(2).Should().Equal(5);
        pm.Values(10, 2, 74).Should().Equal(1);
        pm.Bench.Outstation.GetState("pm172eh.setup.damaged")!.ShouldBe(stored);
        pm.Bench.Log.Lines.Should().Contain(line => line.Contains("set aside"));
    }

    [Fact]
    public async Task The_stored_layout_is_index_start_up_value_and_value()
    {
        await StoreAsync("02000000 05000000 C8000000");

        await using var pm = await StartAsync();

        pm.Registers(2).Should().Equal(200);
        pm.Indications().Should().NotHaveFlag(Indications.ConfigurationCorrupt);
    }

    [Fact]
    public async Task A_port_switched_to_Modbus_is_silent_from_100_ms_later_until_a_restart()
    {
        await using (var first = await StartAsync())
        {
            await first.WriteAsync("64=1");
            first.Bench.Advance(100);
            first.Master.Request("01 3C01 06").Should().BeEmpty();
            first.Bench.Log.Lines.Should().Contain(line => line.Contains("Modbus RTU"));
        }

        await using var pm = await StartAsync();
        pm.Registers(64).Should().Equal(3);
    }

    public void Dispose() => _store.Dispose();

    private async Task StoreAsync(string octets)
    {
        await using var bench = await Bench.StartAsync(builder => builder.UseStore(_store));
        var batch = new UpdateBatch();
        batch.SetState("pm172eh.setup", Hex.Parse(octets));
        bench.Outstation.Update(batch);
    }

    private Task<Pm172> StartAsync(string setup = "") => Pm172.StartAsync(setup, builder => builder.UseStore(_store));
}
