using CsCheck;
using Dnp3Outstation.Link;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests;

public class CrcTests
{
    [Fact]
    public void Every_way_to_a_block_s_crc_agrees_with_the_bitwise_one() => Gen.Byte.Array[Frame.BlockSize].Sample(
        block =>
        {
            var frame = new WireFrame(0x44, 1, 10, block).ToOctets();
            ushort[] ways = [Crc.OfBlock(block), Crc.Compute(block)];

            ways.Should().AllBeEquivalentTo((ushort)(frame[^2] | (frame[^1] << 8)));
        },
        iter: 500);
}
