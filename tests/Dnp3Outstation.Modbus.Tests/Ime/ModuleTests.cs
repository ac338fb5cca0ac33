using Dnp3Outstation.Meters.Backends.Ime;
using Dnp3Outstation.Meters.Modbus;
using static Dnp3Outstation.Meters.Backends.Ime.ImeField;

namespace Dnp3Outstation.Modbus.Tests.Ime;

/// <summary>What the manual has no example of.</summary>
public sealed class ModuleTests : IDisposable
{
    private readonly LogBench _bench = new();

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    private ImeModule Module => _bench.Module;

    private SimulatedModule Device => _bench.Device;

    public void Dispose() => _bench.Dispose();

    [Theory]
    [InlineData(0x31, 0x04, 0x26, 0, 0, 0)]
    [InlineData(0x29, 0x02, 0x26, 0, 0, 0)]
    [InlineData(0x00, 0x01, 0x26, 0, 0, 0)]
    [InlineData(0x1A, 0x01, 0x26, 0, 0, 0)]
    [InlineData(0x01, 0x01, 0xA0, 0, 0, 0)]
    [InlineData(0x01, 0x01, 0x26, 0x24, 0, 0)]
    [InlineData(0x01, 0x01, 0x26, 0, 0x60, 0)]
    [InlineData(0x01, 0x01, 0x26, 0, 0, 0x0100)]
    public void A_clock_that_is_no_date_is_an_error(params int[] words)
    {
        Device.Set(0x5120, [.. words.Select(word => (ushort)word)]);
        Fails(Module.ReadClockAsync(Token)).Message.Should().EndWith("is not a BCD date");
    }

    [Fact]
    public void An_unknown_record_type_is_an_error()
    {
        Device.Set(0x5141, 5);
        Fails(Module.ReadSettingsAsync(Token)).Message.Should().Contain("0002 0005 0002");
    }

    [Fact]
    public void A_module_that_never_failed_has_no_failure_time() =>
        _bench.Time.Run(Module.ReadFailuresAsync(Token)).Should().Be(new ImeFailureReport(ImeFailures.None, ImeFailures.None, null));

    [Fact]
    public void Settings_that_are_already_right_are_not_written()
    {
        _bench.Time.Run(Module.SetRecordTypeAsync(1, Token));
        _bench.Time.Run(Module.SetIntervalAsync(ImeLog.RealTime, TimeSpan.FromSeconds(10), Token));
        Device.Writes.Should().BeEmpty();
    }

    [Fact]
    public void The_energy_interval_is_written_by_itself()
    {
        _bench.Time.Run(Module.SetIntervalAsync(ImeLog.Energy, TimeSpan.FromMinutes(10), Token));
        Device.Wire.Requests[^1].Should().StartWith("FF1051420001020001");
    }

    [Fact]
    public void The_bitmap_is_written_lowest_octet_first()
    {
        _bench.Time.Run(Module.SetChosenFieldsAsync([VoltageL1, VoltageL31, ActivePowerL3, SectorL3, Relays], Token));
        Device.Wire.Requests[1].Should().StartWith("FF10370000050A" + "0001" + "0002" + "0004" + "0008" + "0004");
    }

    [Fact]
    public void A_bitmap_that_the_module_did_not_keep_is_an_error()
    {
        Device.OnRequest = _ => Device.Set(0x3700, 0, 0, 0, 0, 2);
        Fails(Module.SetChosenFieldsAsync([VoltageL1], Token)).Message.Should().EndWith("reads back as [VoltageL2]");
    }

    [Fact]
    public void A_value_that_the_module_cannot_take_is_refused_before_anything_is_sent()
    {
        Func<Task>[] mistakes =
        [
            () => Module.SetIntervalAsync(ImeLog.Energy, TimeSpan.FromSeconds(10), Token),
            () => Module.SetRecordTypeAsync(5, Token),
            () => Module.SetChosenFieldsAsync([AveragePower], Token),
            () => Module.SetChosenFieldsAsync([], Token),
            () => Module.SetDaylightSavingAsync(new DateTime(2026, 3, 29), new DateTime(1999, 1, 1), Token),
            () => Module.EraseAsync((ImeLog)2, Token),
        ];
        Array.ForEach(mistakes, mistake => Assert.Throws<ArgumentException>(() => _bench.Time.Run(mistake())));
        Device.Wire.Requests.Should().BeEmpty();
    }

    [Theory]
    [InlineData(1, 10, 0.01, 10)]
    [InlineData(9, 11, 0.01, 10)]
    [InlineData(10, 10, 0.01, 100)]
    [InlineData(4999, 10, 0.01, 10_000)]
    [InlineData(50, 1000, 1, 10_000)]
    [InlineData(65535, 65535, 1, 1_000_000)]
    public void The_ratios_set_what_a_count_is_worth(ushort current, ushort voltageTenths, double power, double energy)
    {
        Device.Set(0x1200, current, voltageTenths);
        var scale = _bench.Time.Run(Module.ReadScaleAsync(Token))!;
        (scale.PowerUnit, scale.EnergyUnit).Should().Be((power, energy));
    }

    [Fact]
    public async Task Ratios_that_are_refused_after_being_given_do_not_fall_back_to_one()
    {
        Queue<string> replies = new(["01 03 04 0064 000A", "01 83 03"]);
        await using var client = new ModbusClient(new Wire(_ => Wire.Frame(replies.Dequeue())).Endpoint(), _bench.Time);
        var module = new ImeModule(client, 1);

        _bench.Time.Run(module.ReadScaleAsync(Token))!.Ratio.Should().Be(100);
        Fails(module.ReadScaleAsync(Token)).Failure.Should().Be(ModbusFailure.BadValue);
    }

    [Fact]
    public void The_live_block_has_signs_and_its_own_order_of_energies()
    {
        Device.Set(0x1000, new ushort[0x70]);
        Device.Set(0x1000, 0x0003, 0x7CF8);
        Device.Set(0x1014, 0x0002, 0x8D29, 0, 500, 0, 900, 1, 0, 0, 1, 0, 2, 0, 3, 0, 4, 0xFFAA, 2, 499, 0, 700, 0, 800);
        Device.Set(0x102C, 0, 100, 0, 200, 0, 300, 0, 1, 7, 0, 400, 0, 500, 0, 600, 1, 0, 0);
        Device.Set(0x104A, 25);
        Device.Set(0x106F, 3);
        var values = _bench.Time.Run(Module.ReadLiveAsync(new ImeScale(20), Token));
        values.Should().NotContainKey(ActivePowerL3).And.Contain(new Dictionary<ImeField, double>
        {
            [VoltageL1] = 228.6,
            [ActivePower] = -1672.09,
            [ReactivePower] = 5,
            [ApparentPower] = 9,
            [PowerFactor] = -0.86,
            [Sector] = 2,
            [ActiveEnergyImport] = 100,
            [ReactiveEnergyImport] = 200,
            [ActiveEnergyExport] = 300,
            [ReactiveEnergyExport] = 400,
            [Frequency] = 49.9,
            [AveragePower] = 7,
            [MaximumDemand] = 8,
            [ActivePowerL1] = 1,
            [ActivePowerL2] = -2,
            [ReactivePowerL1] = -4,
            [ReactivePowerL3] = 6,
            [VoltageThdL1] = 2.5,
            [Relays] = 3,
        });
    }

    [Fact]
    public void A_meter_with_no_live_block_and_no_ratios_gives_nothing()
    {
        _bench.Time.Run(Module.ReadScaleAsync(Token)).Should().BeNull();
        _bench.Time.Run(Module.ReadLiveAsync(new ImeScale(), Token)).Should().BeEmpty();
    }

    private ModbusException Fails(Task task) => Assert.Throws<ModbusException>(() => _bench.Time.Run(task));
}
