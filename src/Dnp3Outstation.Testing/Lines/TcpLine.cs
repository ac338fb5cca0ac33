using System.Net.Sockets;
using System.Runtime.InteropServices;

namespace Dnp3Outstation.Testing;

/// <summary>A TCP connection, with or without TLS. It keeps the socket, since only that can be reset.</summary>
internal sealed class TcpLine(Socket socket, Stream stream, string name, TimeProvider time) : StreamLine(stream, name, time)
{
    // Linux's TCP_INFO, and where struct tcp_info has tcpi_unacked and tcpi_notsent_bytes.
    private const int TcpInfo = 11, UnacknowledgedAt = 24, UnsentAt = 144;

    private bool _discards;

    public override void DiscardOnClose(bool discard)
    {
        _discards = discard;
        try
        {
            socket.LingerState = new(discard, 0);
        }
        catch (Exception exception) when (exception is SocketException or ObjectDisposedException)
        {
            // The connection has ended already, and the next read or write says so.
        }
    }

    public override bool IsDelivered()
    {
        if (!OperatingSystem.IsLinux())
        {
            return true;
        }

        // Emulators give only the start of the structure, and the rest stays 0.
        Span<byte> info = stackalloc byte[UnsentAt + sizeof(uint)];
        try
        {
            socket.GetRawSocketOption((int)SocketOptionLevel.Tcp, TcpInfo, info);
        }
        catch (SocketException)
        {
            return true;
        }

        return MemoryMarshal.Read<uint>(info[UnacknowledgedAt..]) == 0 && MemoryMarshal.Read<uint>(info[UnsentAt..]) == 0;
    }

    protected override ValueTask CloseAsync()
    {
        if (_discards)
        {
            // Before the stream, which would shut the connection down in order, behind what is still queued.
            socket.Close(0);
        }

        return base.CloseAsync();
    }
}
