using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Meters.Profiles;
using Dnp3Outstation.Meters.Profiles.Ime;
using Dnp3Outstation.Meters.Profiles.Maxsys;
using Dnp3Outstation.Meters.Profiles.Pm172eh;
using Dnp3Outstation.Meters.Profiles.Pm8000;
using Dnp3Outstation.Meters.Profiles.Zmp8800;
using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Meters.Tests.PointLists;
using Dnp3Outstation.Meters.Tests.Support;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.Tests.Profiles;

public sealed class CarriedOverMapTests
{
    private readonly ManualMeter _meter = new();

    [Fact]
    public async Task A_list_changes_single_points_and_the_device_keeps_its_protocol()
    {
        var changes = Overriding("""
            type,index,name,quantity,scale,unit,constant value
            analog,0,,,10,,
            analog,12,,power.active.total,,,
            analog,15,,,,W,
            analog,30,,,,,7
            analog,50,Oil temperature,,,,
            """);
        await using var bench = await ProfileBench.StartAsync(new Pm8000Profile { Changes = changes }, _meter);
        _meter.Set(("voltage.l1", 230.4), ("voltage.l2", 231), ("power.active.total", 12_000), ("Oil temperature", 61));

        int[] indices = [0, 1, 12, 15, 30, 50];
        var class0 = bench.Read("3C 01 06").Where(point => point.Group == 30 && indices.Contains(point.Index));
        class0.Select(point => point.Value).Should().Equal(2304, 231, 12, 12_000, 7, 61);
        class0.Should().OnlyContain(point => point.Variation == 2 || point.Variation == 4);
        bench.Outstation.Points.Find(PointType.AnalogInput, 0)!.Name.Should().Be("Vln a");
        bench.Master.Request("01 0300 06").Indications().Should().HaveFlag(Indications.ObjectUnknown, "a PM8000 has no double bits");
    }

    [Fact]
    public async Task A_list_can_replace_the_inputs_while_the_set_up_registers_stay()
    {
        var changes = Overriding("type,index,quantity,resolution\nanalog,0,frequency,0.01\ncounter,35328,pulses.9,")
            with
        { ReplacesInputs = true };
        await using var bench = await ProfileBench.StartAsync(new Pm172ehProfile { Changes = changes }, _meter);
        _meter.Set(("frequency", 50.02), ("pulses.9", 4));

        (await bench.SetAsync(2, 200)).Should().Be(CommandStatus.Success, "the CT primary can still be written");
        bench.Outstation.Points.OfType<AnalogInput>().Should().ContainSingle();
        bench.Read(30, 4, 0).Value.Should().Be(5002);
        bench.Read(20, 1, 35328).Value.Should().Be(4);
    }

    [Fact]
    public async Task An_output_that_a_list_adds_takes_only_its_codes()
    {
        var changes = Overriding("type,index,quantity,control codes\nbinary output,3,relay.7,trip/close");
        await using var bench = await ProfileBench.StartAsync(new Pm8000Profile { Changes = changes }, _meter);
        (await bench.OperateAsync(3, 0x03)).Should().Be(CommandStatus.NotSupported);
        (await bench.OperateAsync(3, 0x81, onTime: 100)).Should().Be(CommandStatus.Success);
        _meter.Commands.OfType<OutputCommand>().Select(command => (command.Quantity.Name, command.Action))
            .Should().Equal(("relay.7", OutputAction.Trip));
    }

    [Theory]
    [InlineData("zmp8800", "type,index,quantity\nbinary output,1,relay.1", "*row 2: The device calculates this point's value itself*")]
    [InlineData("zmp8800", "type,index,quantity\nbinary output,3,relay.1", "*row 2: This device allows no more points*")]
    [InlineData("ime", "type,index,quantity\nanalog,0,frequency", "*row 2: The device calculates this point's value itself*")]
    [InlineData("zmp8800", "type,quantity\nanalog,frequency", "*needs its index*--registers.")]
    [InlineData("zmp8800", "type,index,unit\nanalog,0,kW", "*'kW' is not a unit of frequency.")]
    public void A_row_that_does_not_fit_the_device_is_refused(string device, string rows, string message)
    {
        var changes = Overriding(rows);
        MeterProfile profile = device == "ime" ? new ImeProfile { Changes = changes } : new Zmp8800Profile { Changes = changes };
        profile.Invoking(each => each.Map).Should().Throw<PointListException>().WithMessage(message);
    }

    [Fact]
    public async Task A_constant_is_scaled_as_its_quantity_would_be()
    {
        var changes = new ProfileChanges { Constants = new Dictionary<Quantity, double> { ["frequency"] = 50, ["current.n"] = 1.5 } };
        await using var bench = await ProfileBench.StartAsync(new Pm172ehProfile { Changes = changes }, _meter);
        int[] neutralAndFrequency = [22, 23];
        neutralAndFrequency.Select(index => bench.Read(30, 1, index)).Select(point => (point.Value, point.Quality))
            .Should().Equal((150, Quality.Online), (5000, Quality.Online));
    }

    [Fact]
    public void A_constant_that_no_point_shows_is_refused() =>
        new Pm8000Profile { Changes = new() { Constants = new Dictionary<Quantity, double> { ["frequenzy"] = 50 } } }
            .Invoking(profile => profile.Map).Should().Throw<ArgumentException>().WithMessage("*'frequenzy'*frequency*");

    [Theory]
    [InlineData(PowerFactorSign.ActivePower, 80, 80, -80, -80)]
    [InlineData(PowerFactorSign.LaggingPositive, 80, -80, -80, 80)]
    [InlineData(PowerFactorSign.LaggingNegative, -80, 80, 80, -80)]
    public async Task One_setting_gives_the_power_factor_its_sign(PowerFactorSign sign, params int[] percents)
    {
        await using var bench = await ProfileBench.StartAsync(new Pm8000Profile { Changes = new() { PowerFactorSign = sign } }, _meter);
        await using var other = await ProfileBench.StartAsync(new Pm172ehProfile { Changes = new() { PowerFactorSign = sign } }, _meter);
        (int Watts, int Vars)[] loads = [(400, 300), (400, -300), (-400, 300), (-400, -300), (400, 0)];
        foreach (var ((watts, vars), percent) in loads.Zip([.. percents, 100]))
        {
            _meter.Set(("power.active.total", watts), ("power.reactive.total", vars));
            bench.Read(30, 2, 27).Value.Should().Be(percent);
            other.Read(30, 1, 18).Value.Should().Be(10 * percent);
        }
    }

    [Fact]
    public async Task A_PM8000_export_takes_an_index_an_offset_and_a_rollover()
    {
        Pm8000Export[] exports =
        [
            new() { Quantity = "frequency", Index = 31, Scale = 100, Offset = -5000 },
            new() { Quantity = "voltage.n" },
            new() { Quantity = "energy.active.import", Index = 20, Rollover = 1000 },
        ];
        await using var bench = await ProfileBench.StartAsync(new Pm8000Profile(new() { FactoryMap = true, Exports = exports }), _meter);
        _meter.Set(("frequency", 49.98), ("voltage.n", 3), ("energy.active.import", 12_345_000));

        bench.Outstation.Points.Should().HaveCount(46);
        bench.Outstation.Points.Find(PointType.AnalogInput, 31)!.Name.Should().Be("Freq");
        new[] { bench.Read(30, 2, 31), bench.Read(30, 2, 35), bench.Read(20, 1, 20) }.Select(point => point.Value)
            .Should().Equal(-2, 3, 345);
    }

    [Fact]
    public void Two_exports_cannot_share_an_index() =>
        Assert.Throws<ArgumentException>(() => new Pm8000Profile(
            new() { Exports = [new() { Quantity = "frequency" }, new() { Quantity = "current.n", Index = 0 }] }))
            .Message.Should().StartWith("pm8000.exports.1.index");

    [Fact]
    public async Task A_MAXsys_list_takes_items_of_any_name_with_their_kind()
    {
        var profile = new MaxsysProfile(new() { Table32 = new() { List = ["analog:Gas flow*10", "counter:Q hours", "frequency"] } });
        await using var bench = await ProfileBench.StartAsync(profile, _meter);
        _meter.Set(("Gas flow", 12.5), ("Q hours", 77), ("frequency", 60));
        new[] { bench.Read(30, 1, 0), bench.Read(20, 1, 0), bench.Read(30, 1, 1) }.Select(point => point.Value).Should().Equal(125, 77, 60);
    }

    private static ProfileChanges Overriding(string rows) => new() { Points = Lists.Read(rows) };
}
