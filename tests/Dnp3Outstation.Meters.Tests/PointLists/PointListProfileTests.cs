using System.IO.Pipelines;
using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Meters.Tests.Support;
using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Meters.Tests.PointLists;

public sealed class PointListProfileTests
{
    private const string Events = "3C0206 3C0306 3C0406";
    private const string FreezeAndClear = "09 140006";

    private readonly ManualMeter _meter = new();

    [Fact]
    public async Task The_sample_list_is_served_in_its_variations()
    {
        await using var bench = await ProfileBench.StartAsync(new PointListProfile(PointList.Load(Lists.SamplePath("feeder.csv"))), _meter);

        _meter.Set(("Bus voltage", 230.4), ("Feeder current", 25.5), ("Breaker position", 2));

        bench.Master.ReadAll("1E00 00 0000").ShouldBe("1E01 00 0000 01 00090000"); // 2304 tenths, online
        bench.Master.ReadAll("1E00 00 0101").ShouldBe("1E05 00 0101 01 0000CC41"); // 25.5
        bench.Master.ReadAll("0300 06").ShouldBe("0302 00 0000 81"); // closed, online
        bench.Master.ReadAll("6E00 06").ShouldBe("6E08 00 0000 4665656465722037"); // "Feeder 7"
        bench.Read(1, 0, 0).Quality.Should().Be(Quality.Restart);
    }

    [Theory]
    [InlineData("deadband", "0.5", new[] { 1000, 1006, 1030, 1010, 900 })]
    [InlineData("deadband", "2%", new[] { 1000, 1030, 900 })]
    [InlineData("over threshold,hysteresis", "102,1.5", new[] { 1000, 1030, 900 })]
    [InlineData("under threshold", "95", new[] { 1000, 900 })]
    public async Task Event_rules_are_in_the_unit_of_the_point(string headings, string cells, int[] events)
    {
        await using var bench = await StartAsync($"type,name,resolution,{headings}\nanalog,a,0.1,{cells}");

        Array.ForEach([100, 100.4, 100.6, 103, 101, 90], value => _meter.Set("a", value));

        bench.Read(Events).Select(point => (int)point.Value).Should().Equal(events);
    }

    [Theory]
    [InlineData(false, "power.active.total", 12_500)]
    [InlineData(true, "Load", 12.5)]
    public async Task A_quantity_is_shown_in_the_unit_of_its_row(bool byName, string published, double value)
    {
        var list = Lists.Read("name,quantity,unit\nLoad,power.active.total,kW");
        await using var bench = await ProfileBench.StartAsync(new PointListProfile(list) { ByName = byName }, _meter);

        _meter.Set(published, value);

        bench.Read(30, 0, 0).Value.Should().Be(12.5);
    }

    [Theory]
    [InlineData("", "", "W")]
    [InlineData("0.001", "", "")]
    [InlineData("", "0.1", "0.1 W")]
    public void A_row_without_a_unit_has_its_quantitys_unless_it_is_scaled(string scale, string resolution, string unit)
    {
        var map = new PointListProfile(Lists.Read($"name,quantity,scale,resolution\nLoad,power.active.total,{scale},{resolution}")).Map;

        map.SourceOf(map.Points.Single())!.Unit.Should().Be(unit);
    }

    [Theory]
    [InlineData("uint16", 5)]
    [InlineData("float32", 5)]
    [InlineData("int32", 1)]
    [InlineData("uint32", 6)]
    public async Task The_default_variation_holds_every_digit_of_the_register(string type, int variation)
    {
        await using var bench = await StartAsync($"name,address,data type\na,0,{type}");

        bench.Read(30, 0, 0).Variation.Should().Be(variation);
    }

    [Fact]
    public async Task A_setpoint_has_its_resolution_scale_and_offset_undone()
    {
        await using var bench = await StartAsync("type,name,scale,offset,resolution\nao,s,2,10,0.1");

        (await bench.SetAsync(0, 505)).Should().Be(CommandStatus.Success);

        _meter.Commands.Should().Equal(new SetpointCommand("s", 20.25));
        bench.Read(40, 0, 0).Value.Should().Be(505);
    }

    [Theory]
    [InlineData("", "no", 0x01, CommandStatus.Success)]
    [InlineData("latch", "no", 0x04, CommandStatus.Success)]
    [InlineData("latch", "no", 0x81, CommandStatus.NotSupported)]
    [InlineData("trip/close", "no", 0x81, CommandStatus.Success)]
    [InlineData("trip/close", "no", 0x01, CommandStatus.NotSupported)]
    [InlineData("pulse", "no", 0x03, CommandStatus.NotSupported)]
    [InlineData("", "yes", 0x03, CommandStatus.NoSelect)]
    public async Task A_control_reaches_the_meter_only_as_its_row_allows(string codes, string select, int code, CommandStatus status)
    {
        await using var bench = await StartAsync($"type,name,control codes,select required\nbo,r,{codes},{select}");

        (await bench.OperateAsync(0, code)).Should().Be(status);

        _meter.Commands.Should().HaveCount(status == CommandStatus.Success ? 1 : 0);
    }

    [Fact]
    public async Task Freezes_and_commands_make_events_in_the_classes_of_their_rows()
    {
        await using var bench =
            await StartAsync("type,name,class,frozen class,frozen event variation,command class\nct,c,0,1,2,\nbo,r,,,,2");
        _meter.Set("c", 7);

        await bench.RequestAsync("07 140006");
        await bench.OperateAsync(0, 0x03);

        bench.Master.ReadAll("3C0206").ShouldBe("1702 17 01 00 01 0700"); // g23v2: index 0, online, 7
        bench.Read("3C0306").Should().ContainSingle().Which.Group.Should().Be(13);
    }

    [Fact]
    public async Task Clearing_the_count_of_a_meter_keeps_an_offset()
    {
        await using var bench = await StartAsync("type,name\ncounter,c");
        _meter.Set("c", 600);

        await bench.RequestAsync(FreezeAndClear);
        _meter.Set("c", 650);

        (bench.Read(20, 1, 0).Value, bench.Read(21, 1, 0).Value).Should().Be((50, 600));
    }

    [Theory]
    [InlineData(600)]
    [InlineData(650)]
    public async Task A_count_typed_after_a_clear_shows_as_typed(int typed)
    {
        var pipe = new Pipe();
        using var input = new StreamReader(pipe.Reader.AsStream());
        await using var keyboard = new StreamWriter(pipe.Writer.AsStream()) { AutoFlush = true };
        var profile = new PointListProfile(Lists.Read("type,name\ncounter,c")) { ByName = true };
        await using var bench = await ProfileBench.StartAsync(profile, new TextMeter(input, TextWriter.Null));
        await keyboard.WriteLineAsync("c 600");
        await Eventually.TrueAsync(() => bench.Read(20, 1, 0).Value == 600);

        await bench.RequestAsync(FreezeAndClear);
        (bench.Read(20, 1, 0).Value, bench.Read(21, 1, 0).Value).Should().Be((0, 600));
        await keyboard.WriteLineAsync($"c {typed}");
        await Eventually.TrueAsync(() => bench.Read(20, 1, 0).Value != 0);

        bench.Read(20, 1, 0).Value.Should().Be(typed);
    }

    [Fact]
    public async Task Outstations_share_one_profile_and_one_run_of_the_meter()
    {
        var profile = new PointListProfile(Lists.Read("type,name\nstring,s"));
        await using var first = await ProfileBench.StartAsync(profile, _meter);
        await using var second = await ProfileBench.StartAsync(profile, _meter);

        _meter.Context.Publish(new Reading("s", 0) { Text = "AB" });

        Array.ForEach([first, second], bench => bench.Master.ReadAll("6E00 06").ShouldBe("6E02 00 0000 4142"));
        _meter.Runs.Should().Be(1);
    }

    private Task<Bench> StartAsync(string list) => ProfileBench.StartAsync(new PointListProfile(Lists.Read(list, Lists.Plain)), _meter);
}
