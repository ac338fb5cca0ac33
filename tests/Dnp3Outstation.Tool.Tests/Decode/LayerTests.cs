using CsCheck;
using Dnp3Outstation.TestKit;
using static Dnp3Outstation.Tool.Tests.Decode.Decoded;

namespace Dnp3Outstation.Tool.Tests.Decode;

public sealed class LayerTests
{
    [Fact]
    public async Task A_frame_is_shown_layer_by_layer() => (await OfAsync(Poll)).Text.Should().Be("""
        line 1
          octets       05 64 0B C4 0A 00 01 00 AC D1
                       C0 C0 01 3C 01 06 FF 50
          link         master: UnconfirmedUserData from 1 to 10
          transport    FIR FIN seq 0, 5 octets
          application  Read FIR FIN seq 0
                         g60v1 Class 0 data; qualifier 06, all

        1 frame, 1 fragment, 0 faults

        """);

    [Fact]
    public async Task A_bad_CRC_is_pointed_at() => (await OfAsync(Poll[..^5] + "50 FF")).Text.Should().Be("""
        line 1
          octets       05 64 0B C4 0A 00 01 00 AC D1
                       C0 C0 01 3C 01 06 50 FF
                                         ^^ ^^
          FAULT        bad CRC in block 1: 50 FF, expected FF 50 (the two octets are swapped)

        1 frame, 0 fragments, 1 fault

        """);

    [Theory]
    [InlineData("05 64 0B C4 0A 00 01 00 AC D2 C0 C0 01 3C 01 06 FF 50", "bad CRC in the header: AC D2, expected AC D1")]
    [InlineData("05 64 0B C4 0A 00 01 00 AC D1 C0 C0 01 3C 01 06 FF 51", "bad CRC in block 1: FF 51, expected FF 50")]
    [InlineData("05 64 0B C4 0A 00 01 00 AC D1 C0 C0 01 3C 01 06 FF", "the frame is cut short: 17 of 18 octets")]
    [InlineData("05 64 0B C4 0A 00 01 00 AC D1 C0 C0 O1 3C 01 06 FF 50", "the frame is cut short: 12 of 18 octets")]
    [InlineData("05 64 0B", "the frame is cut short: 3 of 18 octets")]
    [InlineData("FF 00 05", "3 octets outside any frame")]
    public async Task Damage_is_named_and_the_next_frame_is_still_read(string damaged, string fault)
    {
        var decoded = await OfAsync($"{damaged}\n{Answer}");

        decoded.Faults.Should().Equal($"line 1: {fault}");
        decoded.Functions.Should().Equal(129);
    }

    [Theory]
    [InlineData("40 C0 01", "line 1: the fragment begun at line 1 has no final segment")]
    [InlineData("81 3C 01 06", "line 1: the segments before this one are missing or damaged")]
    [InlineData("40 C0 01/82 3C 01 06", "line 2: the segment is out of sequence, so its fragment is discarded")]
    [InlineData("C0 C0", "line 1: the fragment is too short to hold a function")]
    public async Task A_transport_fault_is_named(string segments, string fault)
    {
        var decoded = await OfAsync(string.Concat(segments.Split('/').Select(segment => Framed(segment))) + Poll);

        decoded.Faults.Should().Equal(fault);
        decoded.Functions.Should().Equal(1);
    }

    [Fact]
    public async Task A_frame_that_a_receiver_would_drop_for_its_FCV_bit_says_so() =>
        (await OfAsync(Framed("C0 C0 01 3C 01 06", control: 0xD4))).Faults.Should().ContainSingle().Which.Should().Contain("FCV");

    [Theory]
    [InlineData("81 0000 1E01 00 0505 01 FEFFFFFF", """{"index":5,"value":-2,"flags":1}""")]
    [InlineData("81 0000 1E05 00 0505 01 CDCCCC3D", """{"index":5,"value":0.1,"flags":1}""")]
    [InlineData("81 0000 1E05 00 0505 21 0000C07F", """{"index":5,"value":"NaN","flags":33}""")]
    [InlineData("81 0000 0202 17 01 07 81 E80300000000", """{"index":7,"value":1,"flags":1,"time":"1970-01-01T00:00:01.000Z"}""")]
    [InlineData("81 0000 6E02 00 0101 1B41", """{"index":1,"octets":"1B41"}""")]
    [InlineData("05 0C01 17 01 03 41 01 64000000 C8000000 04", """{"index":3,"code":65,"count":1,"onTime":100,"offTime":200,"status":4}""")]
    public async Task JSON_gives_each_point(string fragment, string point) =>
        (await OfAsync(Framed("C0 C0" + fragment))).Fragments.Single().GetProperty("objects")[0].GetProperty("points")[0]
            .GetRawText().Should().Be(point);

    [Fact]
    public async Task A_malformed_fragment_keeps_what_could_be_read_and_counts_as_a_fault()
    {
        var decoded = await OfAsync(Framed("C0 C0 01 3C0106 630106"));

        decoded.Fragments.Single().GetProperty("objects").EnumerateArray().Select(header => header.GetProperty("group").GetInt32())
            .Should().Equal(60, 99);
        decoded.Fragments.Single().GetProperty("fault").GetString().Should().Contain("unknown");
        decoded.Text.Should().EndWith("1 fault\n");
    }

    [Fact]
    public Task No_noise_hides_the_frame_behind_it() =>
        Gen.OneOf(Gen.Byte, Gen.Const((byte)0x05), Gen.Const((byte)0x64)).Array[0, 60].SampleAsync(async noise =>
            (await OfAsync(Convert.ToHexString([0xFF, .. noise, .. Hex.Parse(Answer)]))).Functions.Should().Equal(129));
}
