using System.Threading.Channels;
using Dnp3Outstation.Meters.Modbus;

namespace Dnp3Outstation.TestKit.Devices;

/// <summary>An RTU line in memory. A reply has reached the client by the time that its write returns.</summary>
/// <param name="answer">The octets that come back for a request, or null for silence.</param>
public sealed class Wire(Func<byte[], byte[]?> answer)
{
    private ChannelWriter<byte[]>? _toClient;

    public bool Unplugged { get; set; }

    public List<string> Requests { get; } = [];

    public static byte[] Hex(string text) => Convert.FromHexString(text.Replace(" ", "", StringComparison.Ordinal));

    /// <summary>Appends CRC-16/Modbus, worked out by polynomial division rather than the way that the product does it.</summary>
    public static byte[] WithCrc(byte[] frame)
    {
        var register = 0xFFFF;
        for (var i = 0; i < frame.Length * 8; i++)
        {
            var top = ((register >> 15) ^ (frame[i / 8] >> (i % 8))) & 1;
            register = ((register << 1) & 0xFFFF) ^ (top * 0x8005);
        }

        var reflected = 0;
        for (var bit = 0; bit < 16; bit++)
        {
            reflected |= ((register >> bit) & 1) << (15 - bit);
        }

        return [.. frame, (byte)reflected, (byte)(reflected >> 8)];
    }

    public static byte[] Frame(string hex) => WithCrc(Hex(hex));

    public ModbusEndpoint Endpoint(int? baudRate = null) => ModbusEndpoint.RtuOverStream("wire", _ =>
    {
        var end = Unplugged ? throw new IOException("unplugged") : new End(this);
        _toClient = end.Inbox.Writer;
        return new(end);
    }, baudRate);

    public void Inject(byte[] octets) => _toClient!.TryWrite(octets);

    private void Send(byte[] request)
    {
        if (Unplugged)
        {
            throw new IOException("unplugged");
        }

        Requests.Add(Convert.ToHexString(request));
        if (answer(request) is { } reply)
        {
            Inject(reply);
        }
    }

    private sealed class End(Wire wire) : MemoryStream
    {
        public Channel<byte[]> Inbox { get; } =
            Channel.CreateUnbounded<byte[]>(new UnboundedChannelOptions { AllowSynchronousContinuations = true });

        // A read that can be cancelled would not continue synchronously.
        public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
        {
            var octets = await Inbox.Reader.ReadAsync(CancellationToken.None).ConfigureAwait(false);
            octets.CopyTo(buffer);
            return octets.Length;
        }

        public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
        {
            wire.Send(buffer.ToArray());
            return default;
        }

        protected override void Dispose(bool disposing)
        {
            Inbox.Writer.TryComplete();
            base.Dispose(disposing);
        }
    }
}
