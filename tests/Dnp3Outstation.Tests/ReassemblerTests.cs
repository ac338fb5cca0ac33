using Dnp3Outstation.Transport;

namespace Dnp3Outstation.Tests;

/// <summary>Fragments that pass a limit of three octets. A segment's first octet is its transport header.</summary>
public sealed class ReassemblerTests
{
    private const int Limit = 3;

    private readonly Reassembler _reassembler = new();

    [Fact]
    public void A_repeated_segment_is_ignored_at_and_past_the_limit()
    {
        byte[][] segments = [[0x40, 1, 2], [0x01, 3, 4], [0x01, 3, 4], [0x02, 5, 6], [0x02, 5, 6]];

        segments.Select(Add).Should().Equal(
            SegmentResult.More, SegmentResult.More, SegmentResult.Repeated, SegmentResult.More, SegmentResult.Repeated);
        _reassembler.Add([0x83, 7], Limit, out var fragment).Should().Be(SegmentResult.TooLong);
        fragment.ToArray().Should().Equal(1, 2, 3);
    }

    [Fact]
    public void A_segment_that_equals_only_the_part_within_the_limit_is_no_repeat()
    {
        byte[][] segments = [[0x40, 1, 2], [0x01, 3, 4], [0x01, 3]];

        segments.Select(Add).Should().Equal(SegmentResult.More, SegmentResult.More, SegmentResult.OutOfSequence);
    }

    private SegmentResult Add(byte[] segment) => _reassembler.Add(segment, Limit, out _);
}
