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
        MeterProfile profile = device switch
        {
            "pm172eh" => new Pm172ehProfile(),
            "pm8000" => new Pm8000Profile(new() { Imports = [new() { Quantity = "relay.1" }] }),
            _ => new Zmp8800Profile(),
        };
        await using var bench = await ProfileBench.StartAsync(profile, _meter, builder => builder.OnControls(_interlock));

        (await bench.RequestAsync($"05 0C01 17 01 {output:X2} 03 01 00000000 00000000 00"))[^1].Should().Be(10);
        _meter.Commands.Should().BeEmpty();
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
