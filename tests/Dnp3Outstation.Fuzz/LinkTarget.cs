using Dnp3Outstation.Link;
using Dnp3Outstation.TestKit;
using Xunit;

namespace Dnp3Outstation.Fuzz;

/// <summary>
/// A stream of noise, frames and damaged frames. The scanner must find the same frames in it whole and in pieces, and an outstation
/// must survive it. The frames get their CRCs here, since a fuzzer would hardly ever guess one.
/// </summary>
internal sealed class LinkTarget : IFuzzTarget
{
    private const int Noise = 0, Whole = 1, CutOff = 2, Flipped = 3, Pause = 4;

    public IEnumerable<byte[]> Seeds =>
    [
        [0, .. Framed(Whole, "C0"), .. Framed(Whole, "F3", "C0 C0 01 3C01 06"), .. Framed(Whole, "D2"), .. Framed(Whole, "C9")],
        [0x21, .. Framed(Whole, "C4", "C0 C0 01 3C01 06"), .. Framed(Whole, "80"), .. Records.Write(Pause, [12]), .. Framed(Whole, "81")],
        [0, .. Records.Write(Noise, [5, 0x64, 5]), .. Framed(CutOff + 50, "C4", "C0 C0 17"), .. Framed(Flipped + 60, "C4", "C0 C0 17")],
    ];

    public void Run(byte[] input)
    {
        using var outstation = new FuzzedOutstation(input.FirstOrDefault());
        var (whole, inPieces) = (new Findings(), new Findings());
        var scanner = new FrameScanner(inPieces);
        List<byte> stream = [];
        foreach (var (tag, body) in Records.Read(input, start: 1))
        {
            if (tag % 5 == Pause)
            {
                outstation.Wait(body);
                continue;
            }

            var octets = OctetsOf(tag % 5, tag / 5, body);
            stream.AddRange(octets);
            foreach (var piece in octets.Chunk(1 + tag))
            {
                scanner.Feed(piece);
            }

            outstation.Write(octets);
        }

        scanner.EndOfBurst();
        scanner = new(whole);
        scanner.Feed([.. stream]);
        scanner.EndOfBurst();
        Assert.Equal(whole.Lines, inPieces.Lines);
    }

    private static byte[] Framed(int tag, string control, string data = "") => Records.Write(tag, Hex.Parse($"{control} 0A00 0100 {data}"));

    private static byte[] OctetsOf(int kind, int position, byte[] body)
    {
        if (kind == Noise || body.Length < 5)
        {
            return body;
        }

        var frame = new WireFrame(body[0], body[1] | (body[2] << 8), body[3] | (body[4] << 8), body[5..]).ToOctets();
        frame[position % frame.Length] ^= (byte)(kind == Flipped ? 1 : 0);
        return kind == CutOff ? frame[..(position % frame.Length)] : frame;
    }

    private sealed class Findings : IFrameHandler
    {
        public List<string> Lines { get; } = [];

        public void OnFrame(FrameHeader header, ReadOnlySpan<byte> data) => Lines.Add($"{header} {Convert.ToHexString(data)}");

        public void OnDamage(FrameStatus fault) => Lines.Add($"{fault}");
    }
}
