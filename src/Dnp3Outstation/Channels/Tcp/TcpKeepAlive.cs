using System.Net.Sockets;

namespace Dnp3Outstation.Channels;

/// <summary>Sets those of TCP's keep-alive options that the system has. Windows Server 2016 and Wine lack some.</summary>
internal sealed class TcpKeepAlive
{
    private const int Probes = 3;
    private const int LinuxTcpUserTimeout = 18;

    private static readonly Option[] Options =
    [
        (socket, _) => socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, true),
        (socket, idle) => socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveTime, idle),
        (socket, idle) => socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveInterval, Interval(idle)),
        (socket, _) => socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveRetryCount, Probes),
        LimitUnacknowledgedData,
    ];

    private static TcpKeepAlive? _ofSystem;

    private readonly Option[] _supported;

    /// <summary>Tries each option on a spare socket, since .NET may count a socket as disconnected once an option has failed.</summary>
    public TcpKeepAlive(Socket spare) => _supported = Array.FindAll(Options, option => IsSupported(option, spare));

    private delegate void Option(Socket socket, int idleSeconds);

    /// <exception cref="SocketException">The process cannot open another socket.</exception>
    public static TcpKeepAlive OfSystem()
    {
        if (_ofSystem is null)
        {
            using var spare = new Socket(SocketType.Stream, ProtocolType.Tcp);
            _ofSystem = new(spare);
        }

        return _ofSystem;
    }

    public void Apply(Socket socket, TimeSpan idle)
    {
        foreach (var option in _supported)
        {
            option(socket, (int)idle.TotalSeconds);
        }
    }

    private static int Interval(int idleSeconds) => Math.Max(1, idleSeconds / Probes);

    // No probe is sent while data is unacknowledged, so that wait gets the same limit.
    private static void LimitUnacknowledgedData(Socket socket, int idleSeconds)
    {
        if (OperatingSystem.IsLinux())
        {
            var milliseconds = (idleSeconds + (Interval(idleSeconds) * Probes)) * 1000;
            socket.SetRawSocketOption((int)ProtocolType.Tcp, LinuxTcpUserTimeout, BitConverter.GetBytes(milliseconds));
        }
    }

    private static bool IsSupported(Option option, Socket spare)
    {
        try
        {
            option(spare, idleSeconds: 30);
            return true;
        }
        catch (Exception exception) when (exception is SocketException or PlatformNotSupportedException)
        {
            return false;
        }
    }
}
