using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Profiles;
using Dnp3Outstation.Objects;
using FluentAssertions;

namespace Dnp3Outstation.TestKit.Devices;

/// <summary>Runs a profile on a <see cref="Bench"/>, and reads it by value.</summary>
public static class ProfileBench
{
    public static Task<Bench> StartAsync(MeterProfile profile, IMeterBackend meter, Action<OutstationBuilder>? configure = null) =>
        Bench.StartAsync(builder =>
        {
            builder.UseProfile(profile, meter);
            configure?.Invoke(builder);
        });

    /// <summary>Reads object headers given in hex, confirming what asks for it.</summary>
    public static List<WirePoint> Read(this Bench bench, string objects) => WirePoint.Decode(bench.Master.ReadAll(objects));

    /// <summary>Reads one point.</summary>
    public static WirePoint Read(this Bench bench, int group, int variation, int index) =>
        bench.Read($"{group:X2} {variation:X2} 01 {Word(index)} {Word(index)}").Should().ContainSingle().Subject;

    /// <summary>
    /// Sends a request, from its function code on, and waits for the answer even if a handler on another thread makes it.
    /// </summary>
    public static async Task<byte[]> RequestAsync(this Bench bench, string functionAndObjects) =>
        bench.Master.Request(functionAndObjects) is { Length: > 0 } response ? response : await bench.Master.NextAsync();

    /// <summary>Directly operates a binary output, and gives the status.</summary>
    public static async Task<CommandStatus> OperateAsync(this Bench bench, int index, int code, int count = 1, int onTime = 0) =>
        (CommandStatus)(await bench.RequestAsync($"05 0C01 28 0100 {Word(index)} {code:X2} {count:X2} {Word(onTime)}0000 00000000 00"))[^1];

    /// <summary>Directly operates an analog output with a 32-bit value, and gives the status.</summary>
    public static async Task<CommandStatus> SetAsync(this Bench bench, int index, int value) =>
        (CommandStatus)(await bench.RequestAsync($"05 2901 28 0100 {Word(index)} {Word(value)} {Word(value >> 16)} 00"))[^1];

    public static Indications Indications(this byte[] response) => (Indications)(response[2] | (response[3] << 8));

    /// <summary>The low 16 bits, as they go on the wire.</summary>
    public static string Word(int value) => $"{value & 0xFF:X2}{(value >> 8) & 0xFF:X2}";
}
