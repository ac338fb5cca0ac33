namespace Dnp3Outstation.Channels;

/// <summary>Channels as logs and the tool name them.</summary>
internal static class ChannelText
{
    /// <summary>Where masters reach a channel, such as "tls 192.0.2.7:19999". Once it is open, that has the port taken for 0.</summary>
    public static string PlaceOf(Channel channel) => channel switch
    {
        TcpServerChannel tcp => $"{(tcp.Options.Tls is null ? "tcp" : "tls")} {tcp.LocalEndPoint}",
        UdpChannel udp => $"udp {udp.LocalEndPoint}",
        _ => channel.Name,
    };
}
