using System.Net.Sockets;

namespace Dnp3Outstation.Testing;

public sealed partial class TestMaster
{
    /// <summary>A master on a connection in memory.</summary>
    /// <exception cref="ArgumentException">An option is out of range.</exception>
    public static TestMaster Over(MemoryConnection connection, TestMasterOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(connection);
        options = TestMasterOptions.Checked(options);
        return new(new MemoryLine(connection, options.Time), options);
    }

    /// <summary>A master on any stream, such as a serial line or a connection that the outstation made. It then owns the stream.</summary>
    /// <param name="stream">A stream that can be read and written at the same time.</param>
    /// <param name="options">The settings, or null for the defaults.</param>
    /// <param name="name">What messages call the line.</param>
    /// <exception cref="ArgumentException">An option is out of range.</exception>
    public static TestMaster Over(Stream stream, TestMasterOptions? options = null, string name = "a stream")
    {
        ArgumentNullException.ThrowIfNull(stream);
        options = TestMasterOptions.Checked(options);
        return new(
            stream is NetworkStream { Socket: { ProtocolType: ProtocolType.Tcp } socket }
                ? new TcpLine(socket, stream, name, options.Time)
                : new StreamLine(stream, name, options.Time),
            options);
    }

    /// <summary>Connects over TCP to <c>HOST:PORT</c>. The port is 20000 by default.</summary>
    /// <exception cref="ArgumentException">The address or an option is not valid.</exception>
    /// <exception cref="IOException">The outstation cannot be reached; the message says why.</exception>
    public static async Task<TestMaster> ConnectTcpAsync(
        string address, TestMasterOptions? options = null, CancellationToken cancellationToken = default)
    {
        options = TestMasterOptions.Checked(options);
        return new(await NetworkLines.ConnectTcpAsync(address, null, options, cancellationToken).ConfigureAwait(false), options);
    }

    /// <summary>Connects over TLS to <c>HOST:PORT</c>.</summary>
    /// <exception cref="ArgumentException">The address or an option is not valid.</exception>
    /// <exception cref="IOException">The outstation cannot be reached or is not trusted; the message says why.</exception>
    public static async Task<TestMaster> ConnectTlsAsync(
        string address, TestMasterTls tls, TestMasterOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(tls);
        options = TestMasterOptions.Checked(options);
        return new(await NetworkLines.ConnectTcpAsync(address, tls, options, cancellationToken).ConfigureAwait(false), options);
    }

    /// <summary>Exchanges UDP datagrams with <c>HOST:PORT</c>, and takes none from anywhere else.</summary>
    /// <param name="address">The outstation's address. The port is 20000 by default.</param>
    /// <param name="options">The settings, or null for the defaults.</param>
    /// <param name="localPort">The master's own port, for an outstation that answers to a fixed one. 0 takes any.</param>
    /// <param name="cancellationToken">Ends the search for the host.</param>
    /// <exception cref="ArgumentException">The address or an option is not valid.</exception>
    /// <exception cref="IOException">The host is not known, or the local port is taken.</exception>
    public static async Task<TestMaster> ConnectUdpAsync(
        string address, TestMasterOptions? options = null, int localPort = 0, CancellationToken cancellationToken = default)
    {
        options = TestMasterOptions.Checked(options);
        return new(await NetworkLines.ConnectUdpAsync(address, localPort, options, cancellationToken).ConfigureAwait(false), options);
    }
}
