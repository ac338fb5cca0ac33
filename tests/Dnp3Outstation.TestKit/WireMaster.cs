using Xunit;
using static Dnp3Outstation.TestKit.Patience;

namespace Dnp3Outstation.TestKit;

/// <summary>A master on a real stream, for fragments that fit one frame.</summary>
public sealed class WireMaster(Stream input, Stream output, int address = 1)
{
    private readonly List<byte> _received = [];
    private int _segment;

    public WireMaster(Stream stream, int address = 1)
        : this(stream, stream, address)
    {
    }

    public int Outstation { get; set; } = 10;

    /// <summary>Octets that arrived behind the last frame that was taken.</summary>
    public int Unread => _received.Count;

    public byte[] Frame(string fragment) =>
        new WireFrame(0xC4, Outstation, address, [(byte)(0xC0 | (_segment++ & 0x3F)), .. Hex.Parse(fragment)]).ToOctets();

    public async Task SendAsync(string fragment)
    {
        await output.WriteAsync(Frame(fragment), Cancel).AsTask().Limited();
        await output.FlushAsync(Cancel);
    }

    public async Task<WireFrame> NextFrameAsync()
    {
        var buffer = new byte[4096];
        WireFrame? frame;
        while ((frame = WireFrame.Take(_received)) is null)
        {
            _received.AddRange(buffer.AsSpan(0, await input.ReadAtLeastAsync(buffer, 1, true, Cancel).AsTask().Limited()));
        }

        return frame;
    }

    public async Task<byte[]> NextAsync()
    {
        var frame = await NextFrameAsync();
        Assert.Equal((0x44, address, Outstation, 0xC0), (frame.Control, frame.Destination, frame.Source, frame.Data[0] & 0xC0));
        return frame.Data[1..];
    }

    public async Task<byte[]> AskAsync(string fragment)
    {
        await SendAsync(fragment);
        return await NextAsync();
    }
}
