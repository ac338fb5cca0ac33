using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Tests.Api;

public sealed class SettingTests
{
    private static readonly Dictionary<string, Action<OutstationBuilder>> Mistakes = new()
    {
        ["address is 65520; it must be from 0 to 65519*"] = builder => builder.Address = 65520,
        ["index is 65536; it must be from 0 to 65535."] = builder => builder.Points.AddCounter(65536),
        ["Counter 1 \"b\": the index is taken by Counter 1 \"a\"."] = builder =>
            Array.ForEach(["a", "b"], name => builder.Points.AddCounter(1, name)),
        ["AnalogInput 0: Variation is 7; it must be from 1 to 6*"] = builder =>
            builder.Points.AddAnalogInput(0, options: new() { Variation = 7 }),
        ["AnalogInput 0: Variation is 257*"] = builder => builder.Points.AddAnalogInput(0, options: new() { Variation = 257 }),
        ["Counter 0: FrozenEventVariation is 9*"] = builder => builder.Points.AddCounter(0, options: new() { FrozenEventVariation = 9 }),
        ["AnalogInput 0: Deadband is -1*"] = builder => builder.Points.AddAnalogInput(0, options: new() { Deadband = -1 }),
        ["MaxResponseSize is 49; it must be from 50 to 65535."] = builder =>
            builder.ConfigureMasters(master => master with { MaxResponseSize = 49 }),
        ["MaxResponseSize is 249; it must be at least 266*"] =
            builder => builder.ConfigureMasters(master => master with { MaxResponseSize = 249 }).Points.AddOctetString(0),
        ["Link.Timeout is 0 s*"] = builder => builder.ConfigureMasters(master => master with { Link = new() { Timeout = default } }),
        ["DefaultVariations[30] is 9*"] =
            builder => builder.ConfigureMasters(master => master with { DefaultVariations = new Dictionary<int, int> { [30] = 9 } }),
        ["A master's Channel is 'radio'*"] = builder => builder.AddMaster(1, master => master with { Channel = "radio" }),
        ["A master's Name is 'a'*"] = builder => builder.ConfigureMasters(master => master with { Name = "a" }).AddMaster(1).AddMaster(2),
        ["FreezeSchedule.Interval is 420 s*"] =
            builder => builder.Configure(options => options with { FreezeSchedule = new() { Interval = TimeSpan.FromMinutes(7) } }),
        ["Write of g30v1 with qualifier 00 is not implemented."] =
            builder =>
                builder.Configure(options => options with { Requests = new([new(30, 1, [FunctionCode.Write], [Qualifier.Range8])], []) }),
    };

    public static TheoryData<string> Messages => [.. Mistakes.Keys];

    [Theory]
    [MemberData(nameof(Messages))]
    public void A_mistake_is_an_exception_that_names_the_setting(string message) => FluentActions.Invoking(() =>
    {
        var builder = new OutstationBuilder();
        Mistakes[message](builder);
        return builder.Build();
    }).Should().Throw<ArgumentException>().WithMessage(message);

    [Fact]
    public async Task The_applications_settings_lie_over_a_modules_defaults()
    {
        var builder = new OutstationBuilder().ConfigureMasters(master => master with { MaxResponseSize = 500 });
        builder.MasterDefaults = new MasterOptions { MaxResponseSize = 249, MaxRequestSize = 1024 };
        await using var outstation = builder.Build();
        outstation.Masters.Single().Should().BeEquivalentTo(new { MaxResponseSize = 500, MaxRequestSize = 1024 });
    }

    [Fact]
    public async Task Outstations_that_share_a_map_keep_their_own_values_and_options_and_refuse_other_handles()
    {
        var map = new PointMap();
        var volts = map.AddAnalogInput(0);
        await using var first = new OutstationBuilder(1, map).Build();
        await using var second = new OutstationBuilder(2, map).Build();
        var batch = new UpdateBatch();
        batch.Set(volts, 230);
        batch.Configure(volts, new() { Deadband = 2 });
        first.Update(batch);

        (first.Read(volts), first.GetOptions(volts).Deadband).Should().Be((new PointValue<double>(230, Quality.Online), 2));
        (second.Read(volts), second.GetOptions(volts).Deadband).Should().Be((new PointValue<double>(0, Quality.Restart), 0));
        first.Invoking(outstation => outstation.Update(new PointMap().AddAnalogInput(0), 1)).Should().Throw<ArgumentException>();
        map.Invoking(closed => closed.AddCounter(0)).Should().Throw<InvalidOperationException>();
    }
}
