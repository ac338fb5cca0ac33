using System.Net;
using System.Net.Sockets;

namespace Dnp3Outstation.Channels.Tests.Support;

internal sealed class UdpPeer(string address = "127.0.0.1") : IDisposable
{
    private readonly UdpClient _client = new(new IPEndPoint(IPAddress.Parse(address), 0));

    public IPEndPoint EndPoint => (IPEndPoint)_client.Client.LocalEndPoint!;

    public void Send(UdpChannel channel, string hex) => Send(channel, Hex.Parse(hex));

    public void Send(UdpChannel channel, byte[] octets)
    {
        var loopback = EndPoint.AddressFamily == AddressFamily.InterNetwork ? IPAddress.Loopback : IPAddress.IPv6Loopback;
        _client.Send(octets, new IPEndPoint(loopback, channel.LocalEndPoint.Port));
    }

    public async Task<byte[]> ReceiveAsync() => (await _client.ReceiveAsync(Cancel).AsTask().Limited()).Buffer;

    public async Task ExpectAsync(string hex) => (await ReceiveAsync()).ShouldBe(hex);

    public void Dispose() => _client.Dispose();
}
