using System.IO.Compression;
using CsCheck;
using Dnp3Outstation.TestKit;
using static Dnp3Outstation.Tool.Tests.Decode.Decoded;
using static Dnp3Outstation.Tool.Tests.Decode.Packets;

namespace Dnp3Outstation.Tool.Tests.Decode;

public sealed class CaptureTests
{
    private const int Syn = 0x02, Ack = 0x10;

    public static TheoryData<string, string> PublicFiles =>
        new(((string[])[".frames", ".pcap"]).SelectMany(ending => PublicCaptures.Names(ending).Select(name => (name, ending))));

    [Theory]
    [MemberData(nameof(PublicFiles))]
    public async Task A_public_capture_reads_as_Wireshark_reads_it(string name, string ending)
    {
        var decoded = await OfAsync(File.ReadAllBytes(PublicCaptures.PathOf(name, ending)));

        decoded.Fragments.Select(fragment => PublicCaptures.Row(
            fragment.GetProperty("sender").GetString() == "master",
            fragment.GetProperty("function").GetInt32(),
            fragment.GetProperty("sequence").GetInt32(),
            fragment.TryGetProperty("iin", out var iin) ? iin.GetString() : null,
            fragment.GetProperty("objects").EnumerateArray().Select(header => (
                header.GetProperty("group").GetInt32(),
                header.GetProperty("variation").GetInt32(),
                header.GetProperty("qualifier").GetInt32()))))
            .Should().Equal(PublicCaptures.ExpectedRows(name));
        decoded.Text.Should().EndWith(" 0 faults\n");
    }

    [Theory]
    [InlineData(0, "02000000")]
    [InlineData(1, Ethernet)]
    [InlineData(1, "020000000002 020000000001 88A8 0005 8100 0007 0800")]
    [InlineData(101, "")]
    [InlineData(113, "0000 0001 0006 0200000000010000 0800")]
    [InlineData(276, "0800 0000 00000002 0001 00 06 0200000000010000")]
    public async Task The_link_header_and_padding_are_not_part_of_the_stream(int linkType, string header)
    {
        var decoded = await OfAsync(Pcap(linkType, header + Tcp(1, Poll[..5]) + "00000000", header + Tcp(3, Poll[5..])));

        decoded.Faults.Should().BeEmpty();
        decoded.Text.Should().StartWith("packet 1  1970-01-01T00:00:01.500000Z  tcp 192.0.2.1:50000 -> 192.0.2.2:20000\n");
        decoded.Functions.Should().Equal(1);
    }

    [Fact]
    public async Task Pcapng_and_gzip_give_the_same_as_pcap()
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionMode.Compress))
        {
            gzip.Write(Pcapng(Tcp(1, Poll)));
        }

        var decoded = await OfAsync(packed.ToArray());

        decoded.Functions.Should().Equal(1);
        decoded.Text.Should().Be((await OfAsync(RawIp(Tcp(1, Poll)))).Text);
    }

    [Fact]
    public Task Segments_in_any_order_with_repeats_and_overlaps_give_the_stream_once()
    {
        const uint First = uint.MaxValue - 20;
        var stream = Hex.Parse(Poll + Answer + Poll);
        string[] segments =
        [
            .. ((Range[])[0..7, 0..7, 7..18, 10..30, 18..40, 39..40, 40..])
                .Select(range => Tcp(unchecked(First + (uint)range.Start.Value), Convert.ToHexString(stream[range]))),
        ];
        return Gen.Const(() => segments.ToArray()).SelectMany(Gen.Shuffle).SampleAsync(async shuffled =>
        {
            var decoded = await OfAsync(RawIp([Tcp(First - 1, "", Syn), .. shuffled]));
            decoded.Faults.Should().BeEmpty();
            decoded.Functions.Should().Equal(1, 129, 1);
        });
    }

    [Fact]
    public async Task A_lost_segment_is_reported_once_the_peer_acknowledges_past_it()
    {
        var decoded = await OfAsync(RawIp(Tcp(1, Poll[..35]), Tcp(19, Poll), Tcp(1, Answer, Ack, ack: 37, isReply: true)));

        decoded.Faults.Should().Equal(
            "packet 1: the frame is cut short: 12 of 18 octets", "packet 2: the capture lacks 6 octets of this stream");
        decoded.Functions.Should().Equal(1, 129);
    }

    [Fact]
    public async Task What_the_snap_length_cut_off_is_reported()
    {
        var decoded = await OfAsync(RawIp(Tcp(1, Poll)[..^6], Tcp(19, Poll)));

        decoded.Faults.Should().Contain("packet 1: the capture lacks 2 octets of this stream");
        decoded.Functions.Should().Equal(1);
    }

    [Fact]
    public async Task A_new_connection_on_the_same_ports_starts_afresh() =>
        (await OfAsync(RawIp(Tcp(500, Poll), Tcp(99, "", Syn), Tcp(100, Poll)))).Functions.Should().Equal(1, 1);

    [Fact]
    public async Task DNP3_is_found_on_any_port_and_other_protocols_make_no_faults()
    {
        var capture = RawIp(
            Tcp(1, "474554 0564 202F20485454502F", port: 80), Tcp(1, Poll, port: 20001), Tcp(1, Answer, port: 7, isReply: true));

        (await OfAsync(capture)).Text.Should().EndWith("2 frames, 2 fragments, 0 faults\n");
        (await OfAsync(capture, port: 7)).Functions.Should().Equal(129);
    }

    [Fact]
    public async Task Datagrams_are_read_over_both_versions_of_IP_whole_or_in_pieces()
    {
        var datagram = Convert.ToHexString(Hex.Parse(Udp(Poll)));

        var decoded = await OfAsync(RawIp(
            Ip4(17, datagram),
            Ip6(0, "1100 010400000000" + datagram),
            Ip4(17, datagram[32..], pieces: 2),
            Ip4(17, datagram[..32], pieces: 0x2000),
            Ip6(44, "1100 0001 00000009" + datagram[..32]),
            Ip6(44, "1100 0010 00000009" + datagram[32..])));

        decoded.Faults.Should().BeEmpty();
        decoded.Fragments.Select(fragment => fragment.GetProperty("packet").GetInt32()).Should().Equal(1, 2, 4, 6);
        decoded.Fragments[1].GetProperty("to").GetString().Should().Be("[::2]:20000");
    }

    [Fact]
    public Task An_unknown_link_type_is_named() => FluentActions.Awaiting(() => OfAsync(Pcap(105, "0000")))
        .Should().ThrowAsync<InvalidDataException>().WithMessage("*link type 105*");

    [Fact]
    public Task A_capture_that_ends_inside_a_packet_says_so() =>
        FluentActions.Awaiting(() => OfAsync(RawIp(Tcp(1, Poll), Tcp(19, Poll))[..^3]))
        .Should().ThrowAsync<InvalidDataException>().WithMessage("the capture is cut short after packet 1");

    [Fact]
    public Task A_damaged_capture_is_read_or_refused_by_name()
    {
        byte[][] files = [Pcapng(Tcp(1, Poll)), Pcap(1, Ethernet + Tcp(1, Poll), Ethernet + Ip6(0, "1100 010400000000" + Udp(Poll)))];
        return Gen.Select(Gen.Int[0, 1].Select(choice => files[choice]), Gen.Select(Gen.Int[0, 999], Gen.Byte).Array[1, 4]).SampleAsync(
            async (file, changes) =>
            {
                var damaged = file.ToArray();
                Array.ForEach(changes, change => damaged[change.Item1 % damaged.Length] = change.Item2);
                (await Record.ExceptionAsync(() => OfAsync(damaged)))?.Should().BeOfType<InvalidDataException>();
            },
            iter: 3000);
    }
}
