using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Profiles;
using Dnp3Outstation.Meters.Profiles.Ime;
using Dnp3Outstation.Meters.Profiles.Maxsys;
using Dnp3Outstation.Meters.Profiles.Pm172eh;
using Dnp3Outstation.Meters.Profiles.Pm8000;
using Dnp3Outstation.Meters.Profiles.Zmp8800;
using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Meters.Tests.Profiles;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Meters.Tests.Counting;

public sealed class TallyTests
{
    private const string Import = CountSite.Energy, Export = "energy.active.export";

    private ProfileSession _session = null!;

    [Fact]
    public async Task A_clear_takes_only_the_points_named_and_each_scale_keeps_its_own_remainder()
    {
        await using var site = await StartAsync(map =>
        {
            map.Add(PointType.Counter, 0, "kWh", new(Import, 0.001));
            map.Add(PointType.Counter, 1, "Wh", new(Import));
            map.Add(PointType.Counter, 2, "Lifetime", new(Import));
            map.Add(PointType.AnalogInput, 0, "Energy", new(Import));
        });
        List<string> seen = [];

        foreach (var energy in (double[])[1600, 3200, 3900])
        {
            site.Show(Import, energy);
            seen.AddRange([await site.FreezeAsync(0), await site.FreezeAsync(1)]);
        }

        site.Show(Import, 0);
        seen.Should().Equal("1", "1600", "2", "1600", "0", "700");
        (site.Running(2), CountSite.Text(site.Bench.Read(30, 1, 0))).Should().Be(("3900?", "3900?"));
    }

    [Fact]
    public async Task A_derived_count_is_guarded_through_each_of_its_registers()
    {
        await using var site = await StartAsync(NetAndTotal);
        site.Show(Export, 4_294_967_290);
        site.Show(Import, 700_000);
        await site.Bench.RequestAsync("09 140006");

        site.Show(Import, 0);
        (site.Running(0), site.Running(1)).Should().Be(("0?", "0?"));
        site.Show(Export, 4);
        site.Show(Import, 700_030);
        (site.Running(0), site.Running(1)).Should().Be(("20", "40"));
        site.Show(Import, 1, 2, 3);
        (site.Running(0), site.Running(1)).Should().Be(("23!", "43!"));
    }

    [Fact]
    public async Task An_event_s_delta_never_takes_back_a_false_leap_as_a_huge_count()
    {
        await using var site = await StartAsync(map => map.Add(PointType.Counter, 0, "Wh", new(Import), new() { EventVariation = 3 }));

        site.Show(Import, 700_000, 700_500, 700_010, 0, 700_520);

        WirePoint.Decode(site.Bench.Master.ReadAll("1600 06")).Select(CountSite.Text).Should().Equal("0", "500", "0!", "0?!", "20");
    }

    [Fact]
    public async Task A_total_follows_one_register_through_its_wrap_while_the_other_is_lost()
    {
        await using var site = await StartAsync(NetAndTotal);
        site.Rule = new() { Bits = 16 };
        site.Show(Export, 60_000);
        site.Show(Import, 100);
        await site.FreezeAsync(1);
        await site.PlayAsync("lost");

        site.Show(Export, 65_000, 3000, 40_000);
        site.Show(Import, 100);

        site.Running(1).Should().Be("45536");
    }

    [Fact]
    public async Task An_unguarded_net_energy_shows_its_own_count_once_its_total_has_fallen()
    {
        await using var site = await StartAsync(NetAndTotal);
        site.Meter.Set((Import, 500), (Export, 100));
        await site.FreezeAsync();
        site.Meter.Set((Import, 510), (Export, 105));
        site.Running().Should().Be("5");

        site.Meter.Set((Import, 7), (Export, 0));

        site.Running().Should().Be("7");
    }

    [Fact]
    public async Task A_reset_that_the_meter_was_asked_for_acts_at_once_also_in_a_total()
    {
        await using var site = await StartAsync(NetAndTotal);
        site.Show(Export, 30);
        site.Show(Import, 700_000);
        site.Meter.Answer = _ =>
        {
            site.Meter.Set(Import, 0);
            return CommandResult.Success;
        };

        (await ResetAsync()).Should().Be(CommandResult.Success);

        site.Running(1).Should().Be("30");
    }

    [Fact]
    public async Task A_reset_that_the_meter_cannot_make_waits_for_a_good_count_and_is_then_exact_across_a_kill()
    {
        await using var site = await StartAsync(map => map.Add(PointType.Counter, 0, "Tenths", new(Import, 10)));
        site.Show(Import, 1234.5, 0);
        (await ResetAsync()).Should().Be(CommandResult.Unreachable);
        site.Show(Import, 1234.5);
        (await ResetAsync()).Should().Be(CommandResult.Success);

        (await site.PlayAsync("kill:1 1234.6 read")).Should().Be("1");
        _session.Read(Import).Value.Should().Be(0.1);
    }

    [Fact]
    public async Task A_count_follows_its_point_through_a_rebuild_and_a_restart()
    {
        var index = 0;
        var profile = new CustomProfile(map => map.Add(PointType.Counter, index, "Wh", new(Import)));
        await using var site = await new CountSite { Profile = () => profile }.StartAsync();
        await site.PlayAsync("700000 clear 700010 0");

        index = 3;
        profile.Changed();
        site.Running(3).Should().Be("10?");
        index = 5;
        site.Profile = () => new CustomProfile(map => map.Add(PointType.Counter, index, "Wh", new(Import)));
        await site.PlayAsync("kill:1 0 700020");

        site.Running(5).Should().Be("20");
    }

    [Fact]
    public async Task A_register_that_is_given_another_scale_is_not_billed_for_the_difference()
    {
        await using var site = await new CountSite().StartAsync();
        await site.PlayAsync("700000 clear 700010 kill:1");

        site.Rule = new() { Bits = 32, Step = 10 };

        (await site.PlayAsync("7000100 7000120 clear")).Should().Be("30!");
    }

    [Fact]
    public async Task In_a_long_list_a_held_count_settles_without_a_change_of_its_own()
    {
        await using var site = await StartAsync(map =>
        {
            for (var n = 0; n < 300; n++)
            {
                map.Add(PointType.Counter, n, $"Count {n}", new(n == 0 ? Import : $"pulses.{n}"));
            }
        });
        await site.PlayAsync("700000 clear 0 5 wait:10");

        site.Show("pulses.7", 1);

        site.Running().Should().Be("5!");
    }

    [Theory]
    [InlineData("pm172eh")]
    [InlineData("maxsys")]
    [InlineData("pm8000")]
    [InlineData("zmp8800")]
    [InlineData("ime")]
    public async Task No_device_shows_a_passing_zero(string device)
    {
        MeterProfile profile = device switch
        {
            "pm172eh" => new Pm172ehProfile(),
            "maxsys" => new MaxsysProfile(),
            "pm8000" => new Pm8000Profile(),
            "zmp8800" => new Zmp8800Profile(),
            _ => new ImeProfile(),
        };
        await using var site = await new CountSite { Profile = () => profile }.StartAsync();
        var counter = profile.Map.Points.OfType<Counter>().First(point => profile.Map.SourceOf(point)?.Quantity.Name == Import);
        site.Show(Import, 700_000);
        var good = site.Bench.Outstation.Read(counter);

        site.Show(Import, 0);

        good.Value.Should().BePositive();
        site.Bench.Outstation.Read(counter).Should().Be(new PointValue<long>(good.Value, Quality.None));
    }

    [Fact]
    public async Task A_computed_point_that_throws_is_flagged_by_itself_and_logged_once()
    {
        await using var site = await StartAsync(map =>
        {
            map.Add(PointType.Counter, 0, "Fragile", PointSource.Computed(session => new(default, Share(session.Read(Import).Value))));
            map.Add(PointType.Counter, 1, "Adjusted", new(Import) { Adjust = Share });
            map.Add(PointType.Counter, 2, "Plain", new(Import));
        });

        site.Show(Import, 5, 11, 12);
        (site.Running(0), site.Running(1), site.Running(2)).Should().Be(("5?", "5?", "12"));
        site.Show(Import, 20);

        (site.Running(0), site.Running(1)).Should().Be(("20", "20"));
        site.Bench.Log.Lines.Should().ContainSingle(line => line.Contains("Fragile", StringComparison.Ordinal));

        static double Share(double value) => value is > 10 and < 20 ? throw new ArithmeticException() : value;
    }

    [Fact]
    public async Task A_session_that_throws_as_it_watches_raises_trouble_and_stops_no_point()
    {
        var profile = new CustomProfile(map => map.Add(PointType.Counter, 0, "Wh", new(Import)), () => new FaultyWatcher());
        await using var site = await new CountSite { Profile = () => profile }.StartAsync();

        (await site.PlayAsync("5 9 read")).Should().Be("9");

        site.Bench.Outstation.GetStatus().Indications.Should().HaveFlag(Indications.DeviceTrouble);
    }

    [Fact]
    public async Task A_backends_float_loses_no_count_to_its_binary_form()
    {
        await using var site = await StartAsync(map => map.Add(PointType.Counter, 0, "Tenths", new(Import, 10)));

        site.Show(Import, 229.9f);

        site.Running().Should().Be("2299");
    }

    [Fact]
    public async Task A_rule_that_cannot_be_right_is_refused_by_name()
    {
        await using var site = await new CountSite().StartAsync();

        site.Meter.Context.Invoking(context => context.GuardCount(Import, new CountRule { RollOver = double.NaN }))
            .Should().Throw<ArgumentException>().WithMessage("RollOver*");
    }

    private static void NetAndTotal(ProfileMap map)
    {
        map.Add(PointType.Counter, 0, "Net", new("energy.active.net"));
        map.Add(PointType.Counter, 1, "Total", new("energy.active.total"));
    }

    private Task<CommandResult> ResetAsync() =>
        _session.ResetAsync(ResetKind.Energy, [Import], TestContext.Current.CancellationToken).AsTask();

    private Task<CountSite> StartAsync(Action<ProfileMap> define) =>
        new CountSite { Profile = () => new CustomProfile(define, () => _session = new()) }.StartAsync();

    private sealed class FaultyWatcher : ProfileSession
    {
        protected override void OnRefresh(UpdateBatch batch) => throw new InvalidOperationException();
    }
}
