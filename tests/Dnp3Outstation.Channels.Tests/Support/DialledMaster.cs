using System.Net;
using System.Net.Sockets;

namespace Dnp3Outstation.Channels.Tests.Support;

/// <summary>A reserved loopback port, which refuses connections until it is told to listen.</summary>
internal sealed class DialledMaster : IDisposable
{
    private readonly Socket _socket = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);

    public DialledMaster() => _socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));

    public int Port => ((IPEndPoint)_socket.LocalEndPoint!).Port;

    public string Address => $"127.0.0.1:{Port}";

    public DialledMaster Listen(int backlog = 8)
    {
        _socket.Listen(backlog);
        return this;
    }

    public async Task<NetworkStream> AcceptAsync() => new(await _socket.AcceptAsync(Cancel).AsTask().Limited(), ownsSocket: true);

    public void Dispose() => _socket.Dispose();
}
