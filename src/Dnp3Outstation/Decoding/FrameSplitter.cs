using System.Runtime.InteropServices;
using Dnp3Outstation.Link;

namespace Dnp3Outstation.Decoding;

/// <summary>
/// Cuts one flow into frames. Unlike the outstation's scanner, it says what is wrong with every other octet.
/// <para>
/// It holds the beginning of a frame until more octets complete it, or <see cref="End"/> reports it as cut short. Noise is gathered, and is
/// reported in one piece before the next finding or at the end.
/// </para>
/// </summary>
internal sealed class FrameSplitter(Flow flow, Action<Finding> found)
{
    private const int NoiseShown = 16;
    private const int LengthOfEmpty = 5;

    private readonly List<byte> _buffer = [];
    private readonly List<(long Start, Place Place)> _places = [];
    private readonly List<byte> _noise = [];
    private Place _noisePlace;
    private long _noiseCount;
    private long _position;

    private static ReadOnlySpan<byte> Start => [0x05, 0x64];

    /// <summary>The octets on the wire of a frame with this length octet.</summary>
    public static int SizeOf(byte length) => Frame.SizeFor(Math.Max(0, length - LengthOfEmpty));

    public static bool StartsWithHeader(ReadOnlySpan<byte> octets) =>
        octets.Length >= Frame.HeaderSize && octets.StartsWith(Start) && Crc.IsValid(octets[..Frame.HeaderSize]);

    /// <summary>
    /// Whether a frame with a damaged header ends with the octets at hand, as with a line or a packet of a recording. If not, the
    /// findings are the same however the octets are divided.
    /// </summary>
    public bool EndsDamageAtOnce { get; init; } = true;

    public void Add(Place place, ReadOnlySpan<byte> octets)
    {
        _places.Add((_position + _buffer.Count, place));
        _buffer.AddRange(octets);
        Split(isEnd: false);
    }

    /// <summary>Nothing that comes later can complete what is held.</summary>
    public void End()
    {
        Split(isEnd: true);
        ReportNoise();
    }

    // Where the next frame starts, or may start once more octets have come.
    private static int NextStart(ReadOnlySpan<byte> octets, int from) =>
        octets[from..].IndexOf(Start) is >= 0 and var at ? from + at : octets.Length - (octets[from..].EndsWith(Frame.Start) ? 1 : 0);

    private void Split(bool isEnd)
    {
        var rest = CollectionsMarshal.AsSpan(_buffer);
        while (!rest.IsEmpty && Take(rest, isEnd) is > 0 and var taken)
        {
            rest = rest[taken..];
            _position += taken;
        }

        _buffer.RemoveRange(0, _buffer.Count - rest.Length);
        _places.RemoveRange(0, rest.IsEmpty ? _places.Count : _places.FindLastIndex(entry => entry.Start <= _position));
    }

    /// <summary>Reports what the octets start with and returns its size, or 0 to wait for more.</summary>
    private int Take(ReadOnlySpan<byte> octets, bool isEnd)
    {
        var (start, first) = _places.FindLast(entry => entry.Start <= _position);
        var place = first.After((int)(_position - start));
        Span<byte> data = stackalloc byte[Frame.MaxDataSize];
        var status = Frame.Read(octets, data, out var header, out var length);
        if (status == FrameStatus.Incomplete && !isEnd)
        {
            return 0;
        }

        if (status == FrameStatus.BadStart || octets.Length == 1)
        {
            return AddNoise(place, octets[..NextStart(octets, 1)]);
        }

        ReportNoise();
        if (status == FrameStatus.Good)
        {
            found(new FoundFrame(flow, place, octets[..Frame.SizeFor(length)].ToArray(), header, data[..length].ToArray()));
            return Frame.SizeFor(length);
        }

        var size = octets.Length > 2 ? SizeOf(octets[2]) : Frame.HeaderSize;
        var extent = ExtentOfDamaged(octets, size, isTrusted: status is FrameStatus.BadBlockCrc || !EndsDamageAtOnce, isEnd);
        if (extent > 0)
        {
            found(Explain(place, octets[..extent].ToArray(), size, status));
        }

        return extent;
    }

    /// <summary>A damaged frame ends at its stated size, or sooner where a good header shows that octets were lost.</summary>
    private static int ExtentOfDamaged(ReadOnlySpan<byte> octets, int size, bool isTrusted, bool isEnd)
    {
        var limit = Math.Min(size, octets.Length);
        for (var at = NextStart(octets, 1); at < limit; at = NextStart(octets, at + 1))
        {
            if (StartsWithHeader(octets[at..]))
            {
                return at;
            }

            if (!isEnd && octets.Length - at < Frame.HeaderSize)
            {
                return 0;
            }
        }

        return limit < size && isTrusted && !isEnd ? 0 : limit;
    }

    private FoundFault Explain(Place place, byte[] frame, int size, FrameStatus status)
    {
        List<string> faults = [];
        List<int> badCrcs = [];
        for (var (at, block) = (0, 0); at < size; block++)
        {
            var crcAt = block == 0 ? Frame.HeaderSize - 2 : Math.Min(at + Frame.BlockSize, size - 2);
            if (crcAt + 2 > frame.Length)
            {
                break;
            }

            var crc = Crc.Compute(frame.AsSpan(at..crcAt));
            byte[] right = [(byte)crc, (byte)(crc >> 8)];
            var sent = frame.AsSpan(crcAt, 2);
            if (!sent.SequenceEqual(right))
            {
                var hint = sent[0] == right[1] && sent[1] == right[0] ? " (the two octets are swapped)" : "";
                var part = block == 0 ? "the header" : $"block {block}";
                faults.Add($"bad CRC in {part}: {PlainText.Hex(sent)}, expected {PlainText.Hex(right)}{hint}");
                badCrcs.Add(crcAt);
            }

            at = crcAt + 2;
        }

        if (status == FrameStatus.BadLength)
        {
            faults.Add($"the length octet is {frame[2]}, and must be at least {LengthOfEmpty}");
        }
        else if (frame.Length < size)
        {
            faults.Add($"the frame is cut short: {frame.Length} of {size} octets");
        }

        return new FoundFault(flow, place, FaultKind.DamagedFrame, string.Join("; ", faults)) { Octets = frame, BadCrcs = badCrcs };
    }

    private int AddNoise(Place place, ReadOnlySpan<byte> octets)
    {
        _noisePlace = _noiseCount == 0 ? place : _noisePlace;
        _noiseCount += octets.Length;
        _noise.AddRange(octets[..Math.Min(octets.Length, NoiseShown - _noise.Count)]);
        return octets.Length;
    }

    private void ReportNoise()
    {
        if (_noiseCount > 0)
        {
            var text = $"{Counted.Of(_noiseCount, "octet")} outside any frame";
            found(new FoundFault(flow, _noisePlace, FaultKind.Noise, text) { Octets = _noise.ToArray() });
            _noise.Clear();
            _noiseCount = 0;
        }
    }
}
