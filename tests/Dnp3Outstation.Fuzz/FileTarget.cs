using Dnp3Outstation.Decoding;
using Dnp3Outstation.Files;
using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;
using Xunit;

namespace Dnp3Outstation.Fuzz;

/// <summary>File requests, pattern controls and attribute writes. Each gets one answer that can be read, and no handler fails.</summary>
internal sealed class FileTarget : IFuzzTarget
{
    private const string Handle = "01E8665E", Close = $"4604 5B 01 0D00 {Handle} 00000000 0000 0200 00";

    public IEnumerable<byte[]> Seeds =>
    [
        [.. Command(25, mode: 1), .. Records.Write(1, Hex.Parse($"4605 5B 01 0800 {Handle} 00000000")),
            .. Records.Write(30, Hex.Parse(Close))],
        [.. Command(25, mode: 3), .. Records.Write(2, Hex.Parse($"4605 5B 01 0900 {Handle} 00000080 41")),
            .. Records.Write(26, Hex.Parse(Close))],
        [.. Records.Write(28, Hex.Parse("4607 5B 01 1500 1400 0100 0000 00000000 000000000000 0000 0700 61")), .. Command(27, mode: 0)],
        Records.Write(5, Hex.Parse("0C02 07 01 03 01 00000000 00000000 00 0C03 00 00 07 01")),
        Records.Write(2, Hex.Parse("00F5 00 00 00 01 03 426179")),
    ];

    public void Run(byte[] input)
    {
        FileCodec.ReadDirectory(input);
        var files = new MemoryFiles { IsWritable = true };
        files.Set("a", "abcdef"u8);
        files.Set("b/c", []);
        var bench = Bench.StartAsync(builder => builder
            .OnControl(builder.Points.AddBinaryOutput(0), (_, _) => new(CommandStatus.Success))
            .Configure(options =>
                options with { Files = new() { Files = files }, AcceptAttributeWrites = true, AcceptPatternControls = true }))
            .GetAwaiter().GetResult();
        foreach (var (function, body) in Records.Read(input, start: 0)
            .Where(record => record.Item1 is (>= 1 and <= 5) or (>= 25 and <= 31)))
        {
            byte[] request = [0xC0, function, .. body];
            _ = DecodedFragment.Decode(request)?.ToString();
            var answer = DecodedFragment.Decode(bench.Master.Request(Hex.Format(request[1..])))!;
            Assert.Equal(ObjectFault.None, answer.Fault);
            Assert.All(answer.Objects.Where(item => item.Group == FileObject.Group), item => Assert.NotEmpty(item.Details));
        }

        Assert.DoesNotContain(bench.Log.Lines, line => line.StartsWith("Error", StringComparison.Ordinal));
        bench.DisposeAsync().AsTask().GetAwaiter().GetResult();
    }

    private static byte[] Command(byte function, int mode) =>
        Records.Write(function, Hex.Parse($"4603 5B 01 1B00 1A00 0100 000000000000 0000 00000000 00000000 {mode:X2}00 0400 0100 61"));
}
