using System.Net;
using System.Net.Sockets;

namespace Dnp3Outstation.Channels;

internal static partial class NetworkAddress
{
    /// <summary>A bound socket, which is also listening if it is for TCP.</summary>
    /// <exception cref="ChannelException">The address cannot be used.</exception>
    public static Socket Bind(IPEndPoint local, ProtocolType protocol, bool ipv6Only)
    {
        var isTcp = protocol == ProtocolType.Tcp;
        Socket? socket = null;
        try
        {
            socket = new Socket(local.AddressFamily, isTcp ? SocketType.Stream : SocketType.Dgram, protocol);
            if (local.Address.Equals(IPAddress.IPv6Any))
            {
                socket.DualMode = !ipv6Only;
            }

            if (OperatingSystem.IsWindows())
            {
                socket.ExclusiveAddressUse = true;
            }

            socket.Bind(local);
            if (isTcp)
            {
                socket.Listen();
            }

            return socket;
        }
        catch (SocketException exception)
        {
            socket?.Dispose();
            var cause = exception.SocketErrorCode switch
            {
                SocketError.AddressAlreadyInUse => "the port is already in use",
                SocketError.AddressNotAvailable => "this machine has no such address",
                SocketError.AccessDenied => "permission to use the port was denied",
                SocketError.TooManyOpenSockets => "the limit on open files has been reached",
                _ => ChannelLog.Cause(exception),
            };
            throw new ChannelException($"Cannot listen on {(isTcp ? "TCP" : "UDP")} {local}: {cause}.", exception);
        }
    }
}
