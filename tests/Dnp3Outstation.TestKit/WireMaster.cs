using Xunit;
using static Dnp3Outstation.TestKit.Patience;

namespace Dnp3Outstation.TestKit;

/// <summary>The master's link layer on a real stream, in annotated hex. <see cref="WireFrame"/> checks every octet that arrives.</summary>
public sealed class WireMaster
{
    private readonly List<byte> _unread = [];
    private readonly MasterLink _link;
    private readonly int _address;
    private WireFrame? _last;
    private int _segment;

    public WireMaster(Stream stream, int address = 1)
        : this(stream, stream, address)
    {
    }

    public WireMaster(Stream input, Stream output, int address = 1)
    {
        _address = address;
        _link = new(new BorrowedLine(input, output, _unread), new() { Master = address, Timeout = Limit })
        {
            OnFrame = _ => _last = WireFrame.Take(_unread),
        };
    }

    public int Outstation { get; set; } = 10;

    /// <summary>Octets that arrived behind the last frame that was taken.</summary>
    public int Unread => _unread.Count;

    /// <summary>A fragment as one frame, for a test that sends it in its own way.</summary>
    public byte[] Frame(string fragment) =>
        new WireFrame(0xC4, Outstation, _address, [(byte)(0xC0 | (_segment++ & 0x3F)), .. Hex.Parse(fragment)]).ToOctets();

    public Task SendAsync(string fragment) => _link.SendAsync(Hex.Parse(fragment), Outstation, Cancel);

    public async Task<WireFrame> NextFrameAsync()
    {
        Assert.NotNull(await _link.ReceiveFrameAsync(Limit, Cancel));
        return _last!;
    }

    /// <summary>The next frame, which must hold a whole fragment.</summary>
    public async Task<byte[]> NextAsync()
    {
        var frame = await NextFrameAsync();
        Assert.Equal((0x44, _address, Outstation, 0xC0), (frame.Control, frame.Destination, frame.Source, frame.Data[0] & 0xC0));
        return frame.Data[1..];
    }

    public async Task<byte[]> AskAsync(string fragment)
    {
        await SendAsync(fragment);
        return await NextAsync();
    }

    /// <summary>Streams that the test owns.</summary>
    private sealed class BorrowedLine(Stream input, Stream output, List<byte> received) : WaitingLine(4096, TimeProvider.System)
    {
        public override string Name => "the test's stream";

        protected override async Task<int> ReceiveAsync(Memory<byte> buffer, CancellationToken cancellationToken)
        {
            var count = await input.ReadAsync(buffer, cancellationToken);
            received.AddRange(buffer.Span[..count]);
            return count;
        }

        protected override async Task SendAsync(byte[] octets, CancellationToken cancellationToken)
        {
            await output.WriteAsync(octets, cancellationToken);
            await output.FlushAsync(cancellationToken);
        }

        protected override ValueTask CloseAsync() => default;
    }
}
