namespace Dnp3Outstation.Channels.Tests.Support;

/// <summary>Master 1 on one UDP port, for fragments that fit one frame.</summary>
internal sealed class UdpMaster(string address = "127.0.0.1") : IDisposable
{
    private readonly WireTransport _transport = new();

    public UdpPeer Port { get; } = new(address);

    public byte[] Frame(string fragment, int to = 10) => new WireFrame(0xC4, to, 1, _transport.Cut(Hex.Parse(fragment))[0]).ToOctets();

    public void Send(UdpChannel channel, string fragment, int to = 10) => Port.Send(channel, Frame(fragment, to));

    public async Task<byte[]> NextAsync() => WireFrame.Take([.. await Port.ReceiveAsync()])!.Data[1..];

    public Task<byte[]> AskAsync(UdpChannel channel, string fragment)
    {
        Send(channel, fragment);
        return NextAsync();
    }

    public void Dispose() => Port.Dispose();
}
