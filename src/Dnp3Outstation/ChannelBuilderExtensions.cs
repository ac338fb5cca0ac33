using Dnp3Outstation.Channels;

namespace Dnp3Outstation;

/// <summary>
/// Short ways to add a channel. To share one between outstations, or to read the port that it took, construct it and call
/// <see cref="OutstationBuilder.AddChannel"/>.
/// </summary>
public static class ChannelBuilderExtensions
{
    /// <summary>
    /// Adds a TCP server channel, which listens for masters on <c>HOST:PORT</c>, such as <c>127.0.0.1:20000</c>, or <c>*:20000</c> for
    /// every interface.
    /// </summary>
    /// <exception cref="ArgumentException">The address or an option is not valid.</exception>
    public static OutstationBuilder ListenTcp(this OutstationBuilder builder, string address, TcpServerOptions? options = null) =>
        builder.AddChannel(new TcpServerChannel(address, options));

    /// <summary>
    /// Adds a TCP client channel, which connects ("dials") to a master at <c>HOST:PORT</c> and reconnects when the connection fails.
    /// </summary>
    /// <exception cref="ArgumentException">The address or an option is not valid.</exception>
    public static OutstationBuilder DialTcp(this OutstationBuilder builder, string address, TcpClientOptions? options = null) =>
        builder.AddChannel(new TcpClientChannel(address, options));

    /// <summary>Adds a UDP channel that listens on <c>HOST:PORT</c>.</summary>
    /// <exception cref="ArgumentException">The address or an option is not valid.</exception>
    public static OutstationBuilder ListenUdp(this OutstationBuilder builder, string address, UdpOptions? options = null) =>
        builder.AddChannel(new UdpChannel(address, options));

    /// <summary>Serves masters over a stream until it ends, and then disposes of it.</summary>
    /// <exception cref="ArgumentException">The stream cannot be both read and written, or an option is not valid.</exception>
    public static OutstationBuilder UseStream(this OutstationBuilder builder, Stream stream, LineOptions? options = null) =>
        builder.AddChannel(new StreamChannel(stream, options));

    /// <summary>Serves masters over the stream that a function opens, and calls it again whenever that stream ends or fails.</summary>
    /// <exception cref="ArgumentException">An option is not valid.</exception>
    public static OutstationBuilder UseStream(
        this OutstationBuilder builder, Func<CancellationToken, ValueTask<Stream>> open, LineOptions? options = null) =>
        builder.AddChannel(new StreamChannel(open, options));
}
