using BenchmarkDotNet.Attributes;
using Dnp3Outstation.Link;

namespace Dnp3Outstation.Benchmarks.Micro;

/// <summary>The CRC of one block of 16 octets, and a frame with 250 octets of data.</summary>
public class LinkBenchmarks
{
    private const int Blocks = Frame.MaxDataSize / Frame.BlockSize;

    private readonly FrameHeader _header = new(0x44, 1, 10);
    private readonly byte[] _data = new byte[Frame.MaxDataSize];
    private readonly byte[] _frame = new byte[Frame.MaxSize];

    [GlobalSetup]
    public void Fill()
    {
        new Random(1).NextBytes(_data);
        WriteFrame();
    }

    [Benchmark(OperationsPerInvoke = Blocks)]
    public int CrcOfBlock()
    {
        var all = 0;
        for (ReadOnlySpan<byte> rest = _data; rest.Length >= Frame.BlockSize; rest = rest[Frame.BlockSize..])
        {
            all ^= Crc.OfBlock(rest[..Frame.BlockSize]);
        }

        return all;
    }

    [Benchmark]
    public int WriteFrame() => Frame.Write(_frame, _header, _data);

    [Benchmark]
    public int ReadFrame() =>
        Frame.Read(_frame, _data, out _, out var length) == FrameStatus.Good ? length : throw new InvalidDataException("A bad frame.");
}
