using Dnp3Outstation.TestKit;
using Dnp3Outstation.Transport;
using Xunit;

namespace Dnp3Outstation.Fuzz;

/// <summary>Transport segments. The reassembler must agree with a plain list of the segments that the standard's rules accept.</summary>
internal sealed class TransportTarget : IFuzzTarget
{
    public IEnumerable<byte[]> Seeds =>
    [
        [0, .. Records.Write(0xC0, Hex.Parse("C0 01 3C01 06"))],
        [9, .. Records.Write(0x7F, [0xC0, 1]), .. Records.Write(0, [0x3C]), .. Records.Write(0, [0x3C]), .. Records.Write(0x81, [1, 6])],
        [0, .. Records.Write(0x41, new byte[249]), .. Records.Write(0x82, new byte[20]), .. Records.Write(0x84, [1])],
    ];

    public void Run(byte[] input)
    {
        var limit = 249 + (4 * input.FirstOrDefault());
        var reassembler = new Reassembler();
        List<byte[]> accepted = [];
        foreach (var (header, body) in Records.Read(input, start: 1))
        {
            byte[] segment = [header, .. body.Take(249)];
            var result = reassembler.Add(segment, limit, out var fragment);
            var expected = Accept(accepted, segment);
            Assert.Equal(expected is not null, result is SegmentResult.Complete or SegmentResult.TooLong);
            if (expected is not null)
            {
                Assert.Equal(expected.Length > limit, result == SegmentResult.TooLong);
                Assert.Equal(expected.AsSpan(0, Math.Min(limit, expected.Length)), fragment);
            }
        }
    }

    private static byte[]? Accept(List<byte[]> accepted, byte[] segment)
    {
        if (accepted.Count > 0 && accepted[^1].SequenceEqual(segment))
        {
            return null;
        }

        var isFirst = (segment[0] & 0x40) != 0;
        var follows = accepted.Count > 0 && ((segment[0] - accepted[^1][0]) & 0x3F) == 1;
        if (isFirst || !follows)
        {
            accepted.Clear();
        }

        if (!isFirst && !follows)
        {
            return null;
        }

        accepted.Add(segment);
        if ((segment[0] & 0x80) == 0)
        {
            return null;
        }

        byte[] fragment = [.. accepted.SelectMany(part => part[1..])];
        accepted.Clear();
        return fragment;
    }
}
