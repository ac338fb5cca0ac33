using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;
using static Dnp3Outstation.Meters.Tests.SunSpec.SunSpecSite;

namespace Dnp3Outstation.Meters.Tests.SunSpec;

/// <summary>Offsets are those of the SunSpec Alliance's model definitions.</summary>
public sealed class SunSpecMeterTests
{
    private const double None = double.NaN;
    private const string Import = "energy.active.import";

    [Theory]
    [InlineData(40000, true)]
    [InlineData(50000, false)]
    [InlineData(0, true)]
    public async Task A_meter_is_found_at_each_base_with_or_without_an_end_marker(int start, bool hasEnd)
    {
        await using var site = new SunSpecSite(start).Model(64001, 7).Model(203, 105)
            .Put(1, -52).Put(4, -1).Put(6, 2291).Put(13, -1, 5001, -2).Put(16, -120).Put(20, 1).Put(31, 9500).Put(35, -2)
            .Put(36, new int[8]).Put(44, 1, 0).Put(52, 1).Put(70, 0, 5).Put(78, 0, 7).Put(102, 0);
        _ = hasEnd ? site.End() : site;
        await site.StartAsync("voltage.l1 voltage.l2 current.l1 frequency power.active.total power-factor.total power.reactive.total "
            + $"{Import} energy.active.export energy.reactive.import");
        (await site.ValuesAsync()).Should().Equal(229.1, None, 5.2, 50.01, -1200, -0.95, None, 655_360, None, 12);
    }

    [Theory]
    [InlineData(false, -3000, -0.98, 70_000, None)]
    [InlineData(true, 3000, 0.98, None, 70_000)]
    public async Task What_an_inverter_produces_is_export_unless_reversed(
        bool reverse, double watts, double factor, double export, double import)
    {
        await using var site = new SunSpecSite().Model(101, 50, filling: 0)
            .Put(0, 130, 0xFFFF).Put(4, -1).Put(8, 230).Put(12, 3000).Put(20, -980, -3, 1, 4464).End();
        await site.StartAsync(
            $"current.l1 voltage.l2 power.active.total power-factor.total energy.active.export {Import}", new() { Reverse = reverse });
        (await site.ValuesAsync()).Should().Equal(13, None, watts, factor, export, import);
    }

    [Fact]
    public async Task A_float_meter_needs_no_scales_and_NaN_is_no_value()
    {
        await using var site = new SunSpecSite().Model(213, 124, filling: 0)
            .Put(10, Float(230.5f)).Put(12, 0x7FC0, 0).Put(26, Float(1500)).Put(50, Float(-0.5f)).Put(66, Float(123_456))
            .Put(114, Float(9));
        await site.StartAsync($"voltage.l1 voltage.l2 power.active.total power-factor.total {Import} energy.reactive.export");
        (await site.ValuesAsync()).Should().Equal(230.5, None, 1500, 0.5, 123_456, 9);
    }

    [Fact]
    public async Task Model_701_has_wide_values_and_true_zeros()
    {
        await using var site = new SunSpecSite().Model(701, 153, filling: 0)
            .Put(8, 9800, 10_000, 200, 985).Put(15, 0, 60_010).Put(17, 0, 0, 0, 150).Put(91, 0xFFFF).Put(113, -3, 0, -3).Put(118, 3);
        await site.StartAsync(
            $"frequency power.active.total power.reactive.total power-factor.total voltage.l3 energy.active.export {Import}");
        (await site.ValuesAsync()).Should().Equal(60.01, -9800, -200, -0.985, None, 150_000, 0);
    }

    [Fact]
    public async Task A_short_model_gives_only_the_values_whose_scales_it_has()
    {
        await using var site = new SunSpecSite().Model(203, 18).Put(14, 50, 0, 1000).Model(64001, 100, filling: 1);
        await site.StartAsync($"frequency power.active.total {Import}");
        (await site.ValuesAsync()).Should().Equal(50, None, None);
    }

    [Theory]
    [InlineData("Acme", 500)]
    [InlineData("SolarEdge ", -500)]
    public async Task A_later_model_can_be_chosen(string maker, double watts)
    {
        await using var site = new SunSpecSite(maker: maker).Model(103, 50, filling: 1).Model(203, 105, filling: 1)
            .Model(1, 65, filling: 0).Model(203, 105).Put(16, 500).Put(20, 0).End();
        await site.StartAsync("power.active.total", new() { Model = 203, Instance = 2 });
        (await site.ValuesAsync()).Should().Equal(watts);
    }

    [Fact]
    public async Task A_device_without_the_model_says_what_it_has()
    {
        await using var site = new SunSpecSite().Model(120, 26).End();
        await site.StartAsync("frequency");
        await site.UntilAsync("frequency", Quality.CommLost);
        site.Bench.Log.Lines.Should().Contain(line => line.Contains("models [1, 120], but a meter or inverter model is not among them"));
    }

    [Fact]
    public async Task A_device_that_comes_late_or_changes_its_model_is_found()
    {
        await using var site = new SunSpecSite().Model(203, 105).Put(14, 50, 0).Put(-68 - 4, 0);
        await site.StartAsync("frequency");
        await site.UntilAsync("frequency", Quality.CommLost);
        site.Put(-68 - 4, 0x5375);
        (await site.ValuesAsync()).Should().Equal(50);

        site.Put(-2, [213, 124, .. new int[24], .. Float(60), .. new int[98]]);
        await site.UntilAsync(() => site.Read("frequency") is { Quality: Quality.Online, Value: not 50 });
        site.Read("frequency").Value.Should().Be(60);
    }

    [Fact]
    public async Task In_several_requests_a_value_never_gets_the_scale_of_another_moment()
    {
        await using var site = new SunSpecSite { MostRegisters = 10 }.Model(203, 105).Put(6, 2291).Put(13, -1);
        var reads = 0;
        site.AfterRead = () => _ = Interlocked.Increment(ref reads) / 71 % 2 == 0
            ? site.Put(6, 2291).Put(13, -1) : site.Put(6, 22_910).Put(13, -2);
        await site.StartAsync("voltage.l1");
        await site.UntilAsync(() => Volatile.Read(ref reads) > 3000);

        // Every change of the point made an event.
        site.Bench.Read("20 06 06").Where(each => each.Quality == Quality.Online)
            .Should().NotBeEmpty().And.OnlyContain(each => each.Value == 229.1);
    }

    [Fact]
    public async Task An_energy_counts_on_through_a_zero_a_wrap_and_a_change_of_scale()
    {
        await using var site = new SunSpecSite().Model(203, 105).Put(44, 0xFFFF, 0xFFF6).Put(52, -1);
        await site.StartAsync(Import);
        (await site.ValuesAsync()).Should().Equal(429_496_728);

        site.Put(44, 0, 0);
        await site.UntilAsync(Import, Quality.None);
        site.Put(44, 0, 104);
        await site.UntilAsync(Import);
        site.Read(Import).Value.Should().Be(429_496_740);

        site.Put(44, [0, 12, .. new int[6], 0]);
        await site.UntilAsync(() => site.Read(Import).Value != 429_496_740);
        site.Read(Import).Should().Match<WirePoint>(point => point.Value == 429_496_741 && point.Quality == Quality.Online);
    }

    [Fact]
    public async Task A_scale_that_is_wrong_for_one_poll_is_not_billed()
    {
        await using var site = new SunSpecSite().Model(203, 105).Put(44, 0, 5000).Put(52, 0);
        await site.StartAsync(Import);
        await site.UntilAsync(Import);
        var reads = 0;
        site.AfterRead = () => _ = Interlocked.Increment(ref reads) == 1 ? site.Put(52, 1) : site.Put(44, 0, 5001).Put(52, 0);
        await site.UntilAsync(() => site.Read(Import) is { Value: 5001, Quality: Quality.Online });
        site.Bench.Read("16 01 06").Should().OnlyContain(each => each.Value <= 5001);
    }

    [Fact]
    public async Task A_power_that_contradicts_the_energy_is_reported()
    {
        await using var site = new SunSpecSite().Model(203, 105).Put(16, -900).Put(20, 0).Put(52, 0).Put(36, 0, 1).Put(44, 0, 1);
        var count = 1;
        site.AfterRead = () => site.Put(45, ++count);
        await site.StartAsync("power.active.total");
        await site.UntilAsync(() => site.Bench.Log.Lines.Any(line => line.Contains("sunspec.invertPower")));
        count.Should().BeGreaterThan(20);
    }
}
