using Dnp3Outstation.Decoding;
using Dnp3Outstation.Link;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Testing.Tests;

/// <summary>The decoder as a program uses it. This project sees no internals.</summary>
public class DecodingTests
{
    private const string Poll = "05 64 0B C4 0A 00 01 00 AC D1 C0 C0 01 3C 01 06 FF 50";

    [Fact]
    public void Octets_in_any_pieces_give_the_same_findings()
    {
        var octets = Hex.Parse($"FF FF {Poll[..^5]} 50 FF {Poll} 05 64 0B");
        for (var size = 1; size <= octets.Length; size++)
        {
            var decoder = new TrafficDecoder();
            List<Finding> found = [.. octets.Chunk(size).SelectMany(piece => decoder.Add(piece)), .. decoder.End()];

            found.Select(each => (each.Place.Number, (each as FoundFault)?.Kind)).Should().Equal(
                (0, FaultKind.Noise), (2, FaultKind.DamagedFrame), (20, null), (20, null), (38, FaultKind.DamagedFrame));
            found[2].Should().BeEquivalentTo(new { Function = LinkFunction.UnconfirmedUserData, Source = 1, Destination = 10 });
        }
    }

    [Fact]
    public void Damage_anywhere_gives_the_same_findings_in_any_pieces()
    {
        var good = Hex.Parse($"{Poll} {Poll} {Poll}");
        for (var at = 0; at < good.Length; at++)
        {
            byte[][] damaged = [[.. good[..at], (byte)(good[at] ^ 0x10), .. good[(at + 1)..]], [.. good[..at], .. good[(at + 1)..]]];
            foreach (var (octets, size) in damaged.SelectMany(octets => Enumerable.Range(1, 20).Select(size => (octets, size))))
            {
                var decoder = new TrafficDecoder();
                List<Finding> found = [.. octets.Chunk(size).SelectMany(piece => decoder.Add(piece)), .. decoder.End()];

                found.Select(each => $"{each}").Should().Equal(TrafficDecoder.Decode(octets).Select(each => $"{each}"));
            }
        }
    }

    [Fact]
    public void Objects_are_typed()
    {
        var objects = Decode("C3 81 9000 3301 07 01 00E8665E6F01  0203 17 01 04 81 0A00  0C01 17 01 02 41 01 E8030000 00000000 04").Objects;

        objects.Skip(1).Should().BeEquivalentTo(
            new object[]
            {
                new { Type = PointType.BinaryInput, Index = 4, IsEvent = true, State = true, Quality = Quality.Online, RelativeTime = 10 },
                new { Index = 2, Crob = new Crob(ControlCode.Close, 1, 1000, 0), Status = CommandStatus.NotSupported },
            },
            options => options.WithStrictOrdering().RespectingRuntimeTypes());
        objects.ElementAt(1).Time.Should().Be((Timestamp)Bench.Epoch.AddMilliseconds(10));
    }

    [Theory]
    [InlineData("C0 81 0000 6301 07 05 0102", ObjectFault.UnknownObject)]
    [InlineData("C0 81 0000 1E01 00 05 02", ObjectFault.BadRange)]
    [InlineData("C0 81 0000 1E01 07 05 01", ObjectFault.Truncated)]
    [InlineData("C0 01 1E01 5B 01", ObjectFault.UnknownQualifier)]
    [InlineData("C0 01 4605 5B", ObjectFault.Truncated)]
    [InlineData("C0 01 4605 5B 02 0100 07 0800 07", ObjectFault.Truncated)]
    public void A_header_that_cannot_be_read_has_no_count(string fragment, ObjectFault fault)
    {
        var decoded = Decode(fragment);

        (decoded.Fault, decoded.Headers.Single().Count).Should().Be((fault, null));
        decoded.ToString().Should().NotContain("count");
    }

    [Fact]
    public void Decoding_goes_on_behind_a_free_format_object()
    {
        var decoded = Decode("C1 01 4605 5B 01 0800 0700000000000000 3C01 06");

        decoded.Headers.Select(header => $"{header}").Should().Equal(
            "g70v5 File, transport; qualifier 5B, count 1", "g60v1 Class 0 data; qualifier 06, all");
        decoded.Objects.Single().Octets.ToArray().ShouldBe("0700000000000000");
    }

    [Fact]
    public void Every_standard_function_has_a_name() => Enumerable.Range(0, 34).Concat([129, 130, 131])
        .Should().AllSatisfy(function => Decode($"C0 {function:X2} 0000").ToString().Should().NotStartWith("Function"));

    [Theory]
    [InlineData("00C4 00 0000 0101 41", "Device attribute, configuration ID")]
    [InlineData("00D1 00 0000 0201 05", "Device attribute, Secure Authentication version")]
    [InlineData("00E9 00 0000 0201 05", "Device attribute, number of analog inputs")]
    [InlineData("00F8 00 0000 0101 41", "Device attribute, serial number")]
    [InlineData("00FC 00 0000 0101 41", "Device attribute, manufacturer")]
    [InlineData("00FF 00 0000 FE02 FC00", "Device attribute, list of variations")]
    [InlineData("00F8 00 0101 0101 41", "Device attribute")]
    public void An_attribute_has_its_name_in_set_0_only(string objects, string name) =>
        Decode($"C0 81 0000 {objects}").Headers.Single().Name.Should().Be(name);

    [Fact]
    public async Task A_trace_is_decoded_as_its_frames_alone()
    {
        List<string> trace = [];
        await using var bench = await Bench.StartAsync(builder =>
        {
            builder.Points.AddOctetString(10);
            builder.Points.AddAnalogInput(12);
        });
        bench.Outstation.Update((OctetString)bench.Outstation.Points.Find(PointType.OctetString, 10)!, Hex.Parse(Poll));
        var master = TestMaster.Over(bench.Channel.Connect(), new() { Trace = trace.Add });

        await master.RequestAsync("01 6E00 06 1E00 17 01 0C", Cancel);

        Capture.Parse(string.Join('\n', trace)).Select(finding => finding.GetType().Name)
            .Should().Equal("FoundFrame", "FoundFragment", "FoundFrame", "FoundFragment");
    }

    private static DecodedFragment Decode(string fragment) => DecodedFragment.Decode(Hex.Parse(fragment))!;
}
