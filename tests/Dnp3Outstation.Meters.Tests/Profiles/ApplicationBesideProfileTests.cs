using Dnp3Outstation.Handlers;
using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Profiles;
using Dnp3Outstation.Meters.Profiles.Maxsys;
using Dnp3Outstation.Meters.Profiles.Pm172eh;
using Dnp3Outstation.Meters.Profiles.Pm8000;
using Dnp3Outstation.Meters.Profiles.Zmp8800;
using Dnp3Outstation.Meters.Tests.Maxsys;
using Dnp3Outstation.Meters.Tests.Support;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Meters.Tests.Profiles;

/// <summary>An application's handlers and points, beside those of a profile.</summary>
public sealed class ApplicationBesideProfileTests
{
    private const string WriteTime = "02 3201 07 01 00E8665E6F01";
    private const string FreezeAndClear = "09 1400 06";
    private const int LatchOn = 0x03;

    private readonly ManualMeter _meter = new();
    private readonly Interlock _interlock = new();
    private readonly CustomProfile _profile = new(map =>
    {
        map.Add(PointType.BinaryInput, 5, "Alarm", new("alarm"));
        map.Add(PointType.Counter, 1, "Pulses", new("pulses"));
        map.Add(PointType.BinaryOutput, 1, "Pump", new("pump"));
        map.Add(PointType.BinaryOutput, 2, "Fan", new("fan"));
    });

    public static TheoryData<string, bool> Orders => new()
    {
        { "before", false }, { "after", false }, { "module before", false }, { "module after", false },
        { "before", true }, { "after", true }, { "module before", true }, { "module after", true },
    };

    [Theory]
    [MemberData(nameof(Orders))]
    public async Task The_application_is_asked_first_and_may_refuse(string order, bool isRebuilt)
    {
        var accepts = false;
        await using var bench = await StartAsync(order, builder =>
            builder.OnControls(_interlock).OnClear((_, _) => new(accepts)).OnTimeWrite((_, _, _) => new(accepts)));
        if (isRebuilt)
        {
            _profile.Changed();
        }

        _meter.Set("pulses", 50);

        (await bench.OperateAsync(1, LatchOn)).Should().Be(CommandStatus.AutomationInhibit);
        (await bench.RequestAsync(WriteTime)).Indications().Should().HaveFlag(Indications.ParameterError);
        (await bench.RequestAsync(FreezeAndClear)).Indications().Should().HaveFlag(Indications.ParameterError);
        (_meter.Commands.Count, _interlock.Checks, bench.Read(20, 1, 1).Value).Should().Be((0, 1, 50));

        accepts = _interlock.Allows = true;
        (await bench.OperateAsync(1, LatchOn)).Should().Be(CommandStatus.Success);
        await bench.RequestAsync(WriteTime);
        await bench.RequestAsync(FreezeAndClear);
        _meter.Set("pulses", 53);
        _meter.Commands.Select(command => command.GetType()).Should().Equal(typeof(OutputCommand), typeof(SetClockCommand));
        (bench.Read(21, 1, 1).Value, bench.Read(20, 1, 1).Value).Should().Be((50, 3));
    }

    [Theory]
    [InlineData("pm172eh", 80)]
    [InlineData("pm8000", 0)]
    [InlineData("zmp8800", 1)]
    public async Task An_interlock_holds_for_the_stock_profiles(string device, int output)
    {
        await using var bench = await ProfileBench.StartAsync(Stock(device), _meter, builder => builder.OnControls(_interlock));

        (await bench.RequestAsync($"05 0C01 17 01 {output:X2} 03 01 00000000 00000000 00"))[^1].Should().Be(10);
        _meter.Commands.Should().BeEmpty();
    }

    [Theory]
    [InlineData("pm172eh")]
    [InlineData("pm8000")]
    [InlineData("zmp8800")]
    [InlineData("maxsys")]
    public async Task A_cabinet_door_is_served_beside_each_stock_profile(string device)
    {
        BinaryInput door = null!;
        await using var bench = await ProfileBench.StartAsync(Stock(device), _meter, builder =>
        {
            door = builder.Points.AddBinaryInput(200, "Door");
            builder.Points.AddBinaryInput(201, "Lid");
            builder.Points.AddBinaryInput(202, "Spare", new() { InClass0 = false });
            builder.Points.AddDoubleBitInput(200, "Isolator");
        });
        bench.Outstation.Update(door, false);
        bench.Read("3C02 06");

        bench.Outstation.Update(door, true);

        bench.Read("3C02 06").Should().ContainSingle(point => point.Group == 2 && point.Index == 200).Which.Value.Should().Be(1);
        bench.Read("3C01 06").Where(point => point is { Group: 1 or 3, Index: >= 200 }).Select(point => $"g{point.Group} {point.Index}")
            .Should().Equal("g1 200", "g1 201", "g3 200");
        bench.Read(1, 2, 200).Value.Should().Be(1);
        bench.Read(3, 2, 200).Index.Should().Be(200);
    }

    [Fact]
    public async Task The_door_stays_in_class_0_when_a_master_changes_a_PM172EHs_list()
    {
        await using var bench = await ProfileBench.StartAsync(Stock("pm172eh"), _meter, builder => builder.Points.AddBinaryInput(200));

        (await bench.SetAsync(1154, 2)).Should().Be(CommandStatus.Success); // The first group's number of points.
        bench.Outstation.Configure(options => options with { SelfAddress = true });

        var points = bench.Read("3C01 06");
        points.Count(point => point.Group == 30).Should().Be(2);
        points.Should().ContainSingle(point => point.Group == 1 && point.Index == 200);
    }

    [Fact]
    public async Task An_added_output_does_not_widen_how_the_profiles_outputs_are_operated()
    {
        await using var bench = await ProfileBench.StartAsync(Stock("zmp8800"), _meter, builder => builder.Points.AddBinaryOutput(200));

        (await bench.RequestAsync("03 0C01 17 01 01 03 00 00000000 01000000 00")).ShouldBe("C0 81 0001");
    }

    [Fact]
    public async Task A_MAXsys_restarts_after_the_applications_restart_handler_even_if_that_throws()
    {
        List<RestartKind> restarts = [];
        await using var card = await Card.StartAsync(new MaxsysOptions(), builder => builder.OnRestart((kind, _) =>
        {
            restarts.Add(kind);
            throw new IOException("no watchdog");
        }));

        await card.Bench.RequestAsync("0D");

        restarts.Should().Equal(RestartKind.Cold);
        card.Bench.Log.Lines.Should().ContainMatch("*a master asked for a cold restart*");
    }

    [Theory]
    [MemberData(nameof(Orders))]
    public async Task The_application_can_take_over_one_output(string order, bool isRebuilt)
    {
        await using var bench = await StartAsync(order, builder =>
            builder.OnControl((BinaryOutput)_profile.Map.Find(PointType.BinaryOutput, 1)!, (_, _) => new(CommandStatus.AlreadyComplete)));
        if (isRebuilt)
        {
            _profile.Changed();
        }

        (await bench.OperateAsync(1, LatchOn)).Should().Be(CommandStatus.AlreadyComplete);
        (await bench.OperateAsync(2, LatchOn)).Should().Be(CommandStatus.Success);
        _meter.Commands.Should().Equal(new OutputCommand("fan", OutputAction.LatchOn));
    }

    [Theory]
    [InlineData("before")]
    [InlineData("after")]
    public async Task The_applications_points_are_served_beside_the_profiles_and_outlast_a_rebuild(string order)
    {
        BinaryInput door = null!;
        BinaryOutput light = null!;
        await using var plain = await ProfileBench.StartAsync(_profile, _meter);
        await using var bench = await StartAsync(order, builder =>
        {
            door = builder.Points.AddBinaryInput(4, "Door");
            light = builder.Points.AddBinaryOutput(0, "Light", new() { ShowsCommands = true });
            builder.Points.AddBinaryOutput(3, "Spare");
            builder.OnControl(light, (command, _) => new(command.Point == light ? CommandStatus.Success : CommandStatus.Undefined));
        });
        bench.Outstation.Update(door, true);
        _meter.Set("alarm", 0);

        (await bench.OperateAsync(0, LatchOn)).Should().Be(CommandStatus.Success);
        (await bench.OperateAsync(1, LatchOn)).Should().Be(CommandStatus.Success);
        (await bench.OperateAsync(3, LatchOn)).Should().Be(CommandStatus.NotSupported);
        bench.Outstation.IsLocal = true;
        _profile.Changed();

        bench.Master.ReadAll("0102 06").ShouldBe("0102 00 04 05 81 01");
        plain.Master.ReadAll("0102 06").ShouldBe("0102 00 05 05 01");
        (bench.Outstation.Read(light).Value, bench.Outstation.IsLocal).Should().Be((true, true));
        bench.Outstation.Points.Find(PointType.BinaryInput, 4).Should().BeSameAs(door);
        bench.Outstation.Update(door, false);
        bench.Read(1, 2, 4).Value.Should().Be(0);
    }

    [Theory]
    [InlineData("module before")]
    [InlineData("module after")]
    public async Task A_module_can_add_points_without_changing_the_shared_profile(string order)
    {
        await using var bench = await StartAsync(order, builder => builder.Points.AddBinaryInput(4, "Door"));

        bench.Outstation.Rebuild();

        (bench.Outstation.Points.Count, _profile.Map.Points.Count).Should().Be((5, 4));
    }

    [Fact]
    public async Task One_clear_takes_the_applications_counter_and_the_profiles()
    {
        Counter visits = null!;
        await using var bench = await StartAsync("after", builder =>
        {
            visits = builder.Points.AddCounter(0, "Visits");
            builder.OnClear((request, _) =>
            {
                request.Freeze();
                return new(request.Counters.Contains(visits));
            });
        });
        bench.Outstation.Update(visits, 7);
        _meter.Set("pulses", 50);

        (await bench.RequestAsync(FreezeAndClear)).Indications().Should().NotHaveFlag(Indications.ParameterError);
        _meter.Set("pulses", 53);

        bench.Read("1501 06 1401 06").Select(point => point.Value).Should().Equal(7, 50, 0, 3);
    }

    [Fact]
    public async Task A_handler_that_asks_for_the_freeze_learns_of_a_later_ones_refusal()
    {
        var hasCleared = false;
        await using var bench = await StartAsync("after", builder => builder
            .OnClear((request, _) =>
            {
                request.Freeze();
                hasCleared = true;
                return new(true);
            })
            .OnClear((_, _) => new(false)));
        _meter.Set("pulses", 50);

        (await bench.RequestAsync(FreezeAndClear)).Indications().Should().HaveFlag(Indications.ParameterError);

        (hasCleared, bench.Read(20, 1, 1).Value).Should().Be((false, 50));
    }

    [Fact]
    public void What_cannot_be_served_together_is_refused_by_name()
    {
        var clash = new OutstationBuilder().UseProfile(_profile, _meter);
        clash.Points.AddBinaryInput(5, "Door");
        clash.Invoking(builder => builder.Build()).Should().Throw<ArgumentException>().WithMessage("*Door*taken*Alarm*");

        new OutstationBuilder().UseProfile(_profile, _meter).UseProfile(_profile, _meter).Invoking(builder => builder.Build())
            .Should().Throw<ArgumentException>().WithMessage("*only one profile*");

        new OutstationBuilder().UseProfile(_profile, _meter).OnControl(new PointMap().AddBinaryOutput(1, "Other"), (_, _) => default)
            .Invoking(builder => builder.Build()).Should().Throw<ArgumentException>().WithMessage("*Other*not declared*");
    }

    private static MeterProfile Stock(string device) => device switch
    {
        "pm172eh" => new Pm172ehProfile(),
        "pm8000" => new Pm8000Profile(new() { Imports = [new() { Quantity = "relay.1" }] }),
        "maxsys" => new MaxsysProfile(new()),
        _ => new Zmp8800Profile(),
    };

    private Task<Bench> StartAsync(string order, Action<OutstationBuilder> application) => Bench.StartAsync(builder =>
    {
        var add = order.StartsWith("module", StringComparison.Ordinal) ? each => each.Use(new Module(application)) : application;
        Action<OutstationBuilder> profile = each => each.UseProfile(_profile, _meter);
        (order.EndsWith("before", StringComparison.Ordinal) ? add + profile : profile + add)(builder);
    });

    private sealed class Interlock : IControlHandler
    {
        public bool Allows { get; set; }

        public int Checks { get; private set; }

        public ValueTask CheckAsync(ControlRequest request, CancellationToken cancellationToken)
        {
            Checks++;
            foreach (var command in Allows ? [] : request.Commands)
            {
                command.Complete(CommandStatus.AutomationInhibit);
            }

            return default;
        }

        public ValueTask OperateAsync(ControlRequest request, CancellationToken cancellationToken) => default;
    }

    private sealed class Module(Action<OutstationBuilder> configure) : IOutstationModule
    {
        public void Configure(OutstationBuilder builder) => configure(builder);

        public ValueTask StartAsync(Outstation outstation, CancellationToken cancellationToken) => default;

        public Task RunAsync(Outstation outstation, CancellationToken stopping) => Task.CompletedTask;
    }
}
