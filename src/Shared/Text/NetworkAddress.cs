using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Net;
using System.Net.Sockets;

namespace Dnp3Outstation.Channels;

/// <summary>Addresses as users type them.</summary>
internal static partial class NetworkAddress
{
    public const int DefaultPort = 20000;

    /// <summary>Reads HOST:PORT, [IPV6]:PORT, or a host alone.</summary>
    public static (string Host, int Port) Split(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        var host = text.Trim();
        var port = DefaultPort;
        var colon = host.LastIndexOf(':');
        if (colon >= 0 && (host.StartsWith('[') ? host[colon - 1] == ']' : host.IndexOf(':') == colon))
        {
            if (!int.TryParse(host.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out port) || port > 65535)
            {
                throw Bad(text, "its port must be a number from 0 to 65535");
            }

            host = host[..colon];
        }

        return (host is ['[', .. var inner, ']'] ? inner : host, port);
    }

    /// <summary>An address to listen on: an IP address, localhost, or * for every interface.</summary>
    public static IPEndPoint ParseLocal(string text)
    {
        var (host, port) = Split(text);
        var address = host.ToUpperInvariant() switch
        {
            "*" => Socket.OSSupportsIPv6 ? IPAddress.IPv6Any : IPAddress.Any,
            "LOCALHOST" => IPAddress.Loopback,
            _ when TryParse(host, out var literal) => literal,
            _ => throw Bad(text, "must be HOST:PORT, where HOST is an IP address of this machine, localhost, or * for every interface"),
        };
        return new IPEndPoint(address, port);
    }

    /// <summary>Unlike the runtime's parser, refuses "20000", "10.1" and "010.0.0.1", which would quietly mean other addresses.</summary>
    public static bool TryParse(string text, [NotNullWhen(true)] out IPAddress? address) =>
        IPAddress.TryParse(text, out address)
        && (address.AddressFamily == AddressFamily.InterNetworkV6 ? !text.Contains('[') : address.ToString() == text);

    /// <summary>Whether the host is an IP address or a name that cannot be mistaken for one, and the port is a real one.</summary>
    public static bool IsConnectable(string host, int port) => port != 0
        && (TryParse(host, out _) || (Uri.CheckHostName(host) == UriHostNameType.Dns && !host.All(c => c == '.' || char.IsAsciiDigit(c))));

    /// <summary>Undoes the mapping that a dual-mode socket applies to IPv4 peers.</summary>
    public static IPAddress Plain(IPAddress address) => address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address;

    public static IPEndPoint Plain(EndPoint endPoint) => new(Plain(((IPEndPoint)endPoint).Address), ((IPEndPoint)endPoint).Port);

    public static ArgumentException Bad(string text, string rule) => new($"The address is {PlainText.Quote(text)}, but {rule}.");
}
