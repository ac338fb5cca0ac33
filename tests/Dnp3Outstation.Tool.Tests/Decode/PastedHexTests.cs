using System.Text;
using Dnp3Outstation.TestKit;
using static Dnp3Outstation.Tool.Tests.Decode.Decoded;

namespace Dnp3Outstation.Tool.Tests.Decode;

public sealed class PastedHexTests
{
    [Theory]
    [InlineData("", "{0}", " ", "")]
    [InlineData("", "{0}", "", "")]
    [InlineData("", "{0}", ":", "")]
    [InlineData("", "{0}", "-", "")]
    [InlineData("", "{0}", "\t", "")]
    [InlineData("", "{0}", "\u00A0", "")]
    [InlineData("", "{0}", "\n", "")]
    [InlineData("", "{0}", ";", ";;")]
    [InlineData("", "\"{0}\"", ",", "")]
    [InlineData("", "{0}h", " ", "")]
    [InlineData("", "${0}", " ", "")]
    [InlineData("", "[{0}]", "", "")]
    [InlineData("", "<{0}>", "", "")]
    [InlineData("0x", "{0}", "", "")]
    [InlineData("b'", "\\x{0}", "", "'")]
    [InlineData("byte[] frame = { ", "0x{0}", ", ", " }; // a poll")]
    [InlineData("> ", "{0}", " ", "  # class 0")]
    [InlineData("TX:", "{0}", " ", "")]
    [InlineData("", "RX: {0}", "\n", "")]
    [InlineData("12:05:14 ", "{0}", " ", "")]
    [InlineData("2026-01-05 12:30:45.123 COM3 <=== [18] ", "{0}", " ", " (18 bytes)")]
    [InlineData("Jan 05 12:30:45 gw dnp[1234]: length 18 ", "{0}", " ", "")]
    [InlineData("{\"time\": \"2026-01-05T12:30:45Z\", \"data\": \"", "{0}", "", "\"}")]
    [InlineData("\u001B[32mINFO\u001B[0m \u001B[1m", "{0}", " ", "\u001B[0m")]
    public async Task A_frame_is_read_in_any_notation(string before, string octet, string between, string after)
    {
        foreach (var frame in (string[])[Poll, Poll.ToLowerInvariant()])
        {
            var octets = frame.Split(' ').Select(digits => octet.Replace("{0}", digits, StringComparison.Ordinal));
            var decoded = await OfAsync(before + string.Join(between, octets) + after);

            decoded.Faults.Should().BeEmpty();
            decoded.Functions.Should().Equal(1);
        }
    }

    [Theory]
    [InlineData("0x5 0x64 0xb 0xc4 0xa 0x0 0x1 0x0 0xac 0xd1 0xc0 0xc0 0x1 0x3c 0x1 0x6 0xff 0x50")]
    [InlineData("0564 0bc4 0a00 0100\nacd1 c0c0 013c 0106 ff50")]
    [InlineData("""
        0000   05 64 0b c4 0a 00 01 00 ac d1 c0 c0 01 3c 01 06   .d...........<..
        0010   ff 50                                             .P
        """)]
    [InlineData("""
        00000000  05 64 0b c4 0a 00 01 00  ac d1 c0 c0 01 3c 01 06  |.d...........<..|
        00000010  ff 50                                             |.P|
        00000012
        """)]
    [InlineData("""
        00000000: 0564 0bc4 0a00 0100 acd1 c0c0 013c 0106  .d...........<..
        00000010: ff50                                     .P
        """)]
    [InlineData("""
        0000000 05 64 0b c4 0a 00 01 00 ac d1 c0 c0 01 3c 01 06
        0000020 ff 50
        0000022
        """)]
    [InlineData("""
        2026-01-05
        12:30:45
        ms(1767616245001) INFO    master - Begining task: Startup Integrity Poll
        ms(1767616245001) --AL->  master - C0 01 3C 01 06
        ms(1767616245001) --LL->  master - Function: PRI_UNCONFIRMED_USER_DATA Dest: 10 Source: 1 Length: 11
        ms(1767616245002) --LL->  master - 05 64 0B C4 0A 00 01 00 AC D1
        12:30:45.002 10 octets written
        ms(1767616245002) --LL->  master - C0 C0 01 3C 01 06 FF 50
        12:30:45.003 retries left: 10
        """)]
    public async Task Offsets_characters_and_a_logs_own_numbers_are_not_taken_for_octets(string text)
    {
        var decoded = await OfAsync(text);

        decoded.Faults.Should().BeEmpty();
        decoded.Functions.Should().Equal(1);
    }

    [Fact]
    public async Task Direction_marks_keep_interleaved_halves_apart()
    {
        var decoded = await OfAsync($"TX {Poll[..20]}\nRX {Answer[..26]}\nTX {Poll[20..]}\nRX {Answer[26..]}");

        decoded.Faults.Should().BeEmpty();
        decoded.Functions.Should().Equal(1, 129);
    }

    [Theory]
    [InlineData("utf-8", true, "\r\n")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16", false, "\n")]
    [InlineData("utf-16BE", false, "\n")]
    [InlineData("utf-32", true, "\n")]
    [InlineData("latin1", false, "\r")]
    public async Task The_way_that_a_file_was_saved_makes_no_difference(string name, bool hasMark, string newLine)
    {
        var encoding = Encoding.GetEncoding(name);
        var text = $"# Zähler\n> {Poll}\n< {Answer}\n";

        var decoded = await OfAsync([.. hasMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(text.ReplaceLineEndings(newLine))]);

        decoded.Functions.Should().Equal(1, 129);
        decoded.Text.Should().Be((await OfAsync(text)).Text);
    }

    [Fact]
    public async Task A_raw_recording_of_a_line_is_read_by_offset()
    {
        var decoded = await OfAsync(Hex.Parse(Poll + Answer));

        decoded.Fragments.Select(fragment => fragment.GetProperty("offset").GetInt32()).Should().Equal(0, 18);
    }
}
