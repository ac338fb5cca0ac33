using CsCheck;
using Dnp3Outstation.Link;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Properties;

public sealed class SplitTests
{
    private static readonly Gen<int[]> PieceSizes = Gen.OneOf(Gen.Int[1, 3], Gen.Int[1, 40], Gen.Int[200, 700]).Array[1, 8];
    private static readonly Gen<byte[]> Noise = Gen.OneOf(Gen.Byte, Gen.OneOf<byte>(0x05, 0x64)).Array[0, 12];
    private static readonly Gen<WireFrame> AnyFrame =
        Gen.Select(Gen.Byte, Gen.UShort, Gen.UShort, Gen.Byte.Array[0, 250], (bits, to, from, data) => new WireFrame(bits, to, from, data));

    private static readonly Gen<byte[]> Damaged = Gen.Select(AnyFrame, Gen.Int[0, 9999], Gen.Bool, (frame, position, isCutOff) =>
    {
        var octets = frame.ToOctets();
        octets[position % octets.Length] ^= (byte)(1 << (position % 8));

        // Cut well before the end, or the next octet could complete the frame by chance.
        return isCutOff ? octets[..(position % (octets.Length - 4))] : octets;
    });

    private static readonly Gen<byte[]> Request = Gen.OneOf(
        "C0 01 3C02 06 3C03 06 3C01 06",
        "C0 00",
        "C1 03 2902 17 01 00 0700 00",
        "C2 04 2902 17 01 00 0700 00",
        "C3 01 2802 06",
        "C4 02 5001 00 07 07 00",
        "C5 01 1E02 28 9000" + new string('0', 4 * 0x90)).Select(Hex.Parse);

    [Fact]
    public void Every_good_frame_is_found_among_noise_and_damage_however_the_stream_is_split() =>
        Gen.Select(Gen.Select(Gen.OneOf(Noise, Damaged), AnyFrame).Array[1, 6], PieceSizes).AlwaysHolds(sample =>
        {
            var (parts, sizes) = sample;
            byte[] stream = [.. parts.SelectMany(part => part.Item1.Concat(part.Item2.ToOctets()))];
            var (whole, split) = (Scan([stream]), Scan(Split(stream, sizes)));

            Assert.Equal(parts.Select(part => Hex.Format(part.Item2.ToOctets())), whole.Frames);
            Assert.Equal(whole.Frames, split.Frames);
            Assert.Equal(whole.Faults, split.Faults);
        });

    [Fact]
    public void An_outstation_answers_alike_however_requests_are_cut_into_segments_and_writes() =>
        Gen.Select(Request.Array[1, 10], Gen.Int[1, 249], PieceSizes).AlwaysHolds(
            sample =>
            {
                var (requests, segmentSize, sizes) = sample;
                var plain = AnswersTo(requests, 249, [int.MaxValue]);
                Assert.Equal(requests.Count(request => request[1] != 0), plain.Count);
                Assert.Equal(plain, AnswersTo(requests, segmentSize, sizes));
            },
            cases: 200);

    private static IEnumerable<byte[]> Split(byte[] stream, int[] sizes)
    {
        for (var (at, n) = (0, 0); at < stream.Length; n++)
        {
            var size = Math.Min(sizes[n % sizes.Length], stream.Length - at);
            yield return stream[at..(at += size)];
        }
    }

    private static Findings Scan(IEnumerable<byte[]> pieces)
    {
        var findings = new Findings();
        var scanner = new FrameScanner(findings);
        foreach (var piece in pieces)
        {
            scanner.Feed(piece);
        }

        scanner.EndOfBurst();
        return findings;
    }

    private static List<string> AnswersTo(byte[][] requests, int segmentSize, int[] sizes)
    {
        var bench = Bench.StartAsync(builder =>
        {
            builder.Points.AddAnalogInput(0);
            builder.OnControl(builder.Points.AddAnalogOutput(0, options: new() { ShowsCommands = true }), (_, _) => default);
        }).GetAwaiter().GetResult();
        bench.Outstation.Update(bench.Outstation.Points.OfType<Points.AnalogInput>().Single(), 5);

        var transport = new WireTransport();
        var frames = requests.SelectMany(request => transport.Cut(request, segmentSize))
            .Select(segment => new WireFrame(0xC4, 10, 1, segment));
        foreach (var piece in Split([.. frames.SelectMany(frame => frame.ToOctets())], sizes))
        {
            bench.Master.Connection.Write(piece);
        }

        List<string> answers = [];
        while (bench.Master.Next() is { Length: > 0 } answer)
        {
            answers.Add(Hex.Format(answer));
        }

        bench.DisposeAsync().AsTask().GetAwaiter().GetResult();
        return answers;
    }

    private sealed class Findings : IFrameHandler
    {
        public List<string> Frames { get; } = [];

        public List<FrameStatus> Faults { get; } = [];

        public void OnFrame(FrameHeader header, ReadOnlySpan<byte> data) =>
            Frames.Add(Hex.Format(new WireFrame(header.Control, header.Destination, header.Source, data.ToArray()).ToOctets()));

        public void OnDamage(FrameStatus fault) => Faults.Add(fault);
    }
}
