using Dnp3Outstation.Meters.Profiles.Pm172eh;
using Dnp3Outstation.Meters.Tests.Support;
using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;
using static Dnp3Outstation.TestKit.Devices.ProfileBench;

namespace Dnp3Outstation.Meters.Tests.Pm172eh;

/// <summary>A PM172EH on the bench, with a meter whose values the test sets.</summary>
internal sealed class Pm172(Bench bench, ManualMeter meter) : IAsyncDisposable
{
    public Bench Bench => bench;

    public BenchMaster Master => bench.Master;

    public ManualMeter Meter => meter;

    /// <summary>Starts one with start-up registers such as <c>"ctPrimary=200 8=3"</c>.</summary>
    public static Task<Pm172> StartAsync(string setup = "", Action<OutstationBuilder>? configure = null) =>
        StartAsync(Settings(setup), configure);

    public static async Task<Pm172> StartAsync(Pm172ehOptions settings, Action<OutstationBuilder>? configure = null)
    {
        var meter = new ManualMeter();
        return new(await ProfileBench.StartAsync(new Pm172ehProfile(settings), meter, configure), meter);
    }

    public static Pm172ehOptions Settings(string setup) => new() { Setup = Pairs(setup).ToDictionary() };

    /// <summary>Writes registers such as <c>"2=200 1152=0x1E03"</c> in one request, and gives the status that they all got.</summary>
    public async Task<CommandStatus> TryWriteAsync(string registers)
    {
        var pairs = Pairs(registers).ToArray();
        var objects = pairs.Select(pair => $"{Word((int)Number(pair.Key))} {Word((int)pair.Value)} {Word((int)(pair.Value >> 16))} 00");
        var response = await bench.RequestAsync($"05 2901 27 {pairs.Length:X2} {string.Join(' ', objects)}");
        return (CommandStatus)response[8..].Chunk(7).Select(echo => echo[^1]).Distinct().Should().ContainSingle().Subject;
    }

    public async Task WriteAsync(string registers) => (await TryWriteAsync(registers)).Should().Be(CommandStatus.Success);

    public async Task OperateAsync(int index, int code) => (await bench.OperateAsync(index, code)).Should().Be(CommandStatus.Success);

    public double[] Registers(int first, int count = 1) => Values(40, 1, first, count);

    /// <summary>Analog inputs as 32-bit objects, which are never scaled.</summary>
    public double[] Analogs(int first, int count = 1) => Values(30, 1, first, count);

    public double[] Counters(int first, int count = 1) => Values(20, 1, first, count);

    public double[] Values(int group, int variation, int first, int count = 1) =>
        [.. bench.Read($"{group:X2}{variation:X2} 01 {Word(first)} {Word(first + count - 1)}").Select(point => point.Value)];

    public Indications Indications() => Master.Request("01").Indications();

    /// <summary>Gives a quantity one value after another, a scan apart.</summary>
    public void Sweep(string quantity, params double[] values)
    {
        foreach (var value in values)
        {
            meter.Set(quantity, value);
            bench.Advance(200);
        }
    }

    public List<WirePoint> Events() => bench.Read("3C02 06 3C03 06 3C04 06");

    /// <summary>Makes the backend throw, and waits until masters can tell.</summary>
    public Task LoseMeterAsync()
    {
        meter.Fail();
        return Eventually.TrueAsync(() => Indications().HasFlag(Objects.Indications.DeviceTrouble));
    }

    public ValueTask DisposeAsync() => bench.DisposeAsync();

    private static IEnumerable<(string Key, long Value)> Pairs(string text) =>
        text.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(pair => pair.Split('=')).Select(pair => (pair[0], Number(pair[1])));

    private static long Number(string text) => Convert.ToInt64(text, text.StartsWith("0x", StringComparison.Ordinal) ? 16 : 10);
}
