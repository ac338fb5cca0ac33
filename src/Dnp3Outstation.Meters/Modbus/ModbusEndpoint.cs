using System.Globalization;
using System.IO.Ports;
using System.Text.RegularExpressions;
using Dnp3Outstation.Serial;

namespace Dnp3Outstation.Meters.Modbus;

/// <summary>A Modbus line: where it is, and how frames are written on it.</summary>
public sealed partial class ModbusEndpoint
{
    private const string Forms = "tcp:HOST:PORT, rtu-tcp:HOST:PORT or rtu:PATH[,BAUD[,8N1]]";
    private const int DefaultPort = 502;
    private const int DefaultBaudRate = 9600;
    private const int BitsPerCharacter = 11;

    // The standard fixes the gap between frames at this above 19200 baud.
    private static readonly TimeSpan ShortestFrameGap = TimeSpan.FromMicroseconds(1750);

    private readonly string _name;
    private readonly Opener _open;

    private ModbusEndpoint(string name, bool isRtu, int? baudRate, Opener open)
    {
        _name = PlainText.Escape(name);
        IsRtu = isRtu;
        _open = open;
        if (baudRate is { } baud)
        {
            CharacterTime = TimeSpan.FromSeconds(BitsPerCharacter / (double)Setting.InRange(nameof(baudRate), baud, 50, 4_000_000));
            FrameGap = CharacterTime * 3.5 > ShortestFrameGap ? CharacterTime * 3.5 : ShortestFrameGap;
        }
    }

    private delegate ValueTask<ModbusLine> Opener(TimeProvider time, CancellationToken cancellationToken);

    internal bool IsRtu { get; }

    internal TimeSpan CharacterTime { get; }

    internal TimeSpan FrameGap { get; }

    private bool IsSocket { get; init; }

    /// <summary>Modbus TCP.</summary>
    public static ModbusEndpoint Tcp(string host, int port = DefaultPort) => OverTcp("tcp", isRtu: false, host, port);

    /// <summary>RTU frames on a TCP connection, as to a transparent serial server.</summary>
    public static ModbusEndpoint RtuOverTcp(string host, int port) => OverTcp("rtu-tcp", isRtu: true, host, port);

    /// <summary>
    /// RTU on a serial port, such as <c>/dev/ttyUSB0</c> or <c>COM3</c>; at 9600 baud and 8N1 unless the settings differ.
    /// </summary>
    public static ModbusEndpoint Rtu(string path, SerialSettings? settings = null)
    {
        Setting.OneOf(nameof(SerialSettings.DataBits), settings?.DataBits ?? 8, 8);

        // The port opens with the first request, but a bad path or setting is the caller's mistake now. A channel checks both.
        _ = new SerialChannel(path, settings);
        return RtuOverStream(path, _ => new(SerialLine.Open(path, settings)), settings?.BaudRate ?? DefaultBaudRate);
    }

    /// <summary>
    /// RTU on any stream. The client disposes of the stream, and calls <paramref name="open"/> again, after it breaks and after a write
    /// that was not answered. Disposing of it must drop whatever it has not yet delivered.
    /// </summary>
    /// <param name="name">What messages call the line.</param>
    /// <param name="open">Opens the stream.</param>
    /// <param name="baudRate">The line's speed, for the silence between frames and the time that they take; null if it has none.</param>
    public static ModbusEndpoint RtuOverStream(string name, Func<CancellationToken, ValueTask<Stream>> open, int? baudRate = null)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        ArgumentNullException.ThrowIfNull(open);
        return new($"rtu:{name}", isRtu: true, baudRate, OverStream(open));
    }

    /// <summary>
    /// Reads <c>tcp:HOST:PORT</c> (port 502 if left out), <c>rtu-tcp:HOST:PORT</c> or <c>rtu:PATH[,BAUD[,8N1]]</c> (9600 and 8N1 if
    /// left out). An IPv6 address goes in brackets.
    /// </summary>
    /// <param name="text">The line.</param>
    /// <param name="serial">For a serial port, the settings that the text does not give.</param>
    /// <exception cref="FormatException">It is none of these. The message gives the forms.</exception>
    public static ModbusEndpoint Parse(string text, SerialSettings? serial = null)
    {
        ArgumentNullException.ThrowIfNull(text);
        var problem = $"'{PlainText.Escape(text)}' is not a Modbus line";
        try
        {
            return ParseNetwork(text.Trim()) ?? ParseSerial(text.Trim(), serial)
                ?? throw new FormatException($"{problem}; write {Forms}.");
        }
        catch (ArgumentException error)
        {
            throw new FormatException($"{problem}: {error.Message}", error);
        }
    }

    /// <summary>The line's name in messages, such as <c>tcp:meter:502</c>.</summary>
    public override string ToString() => _name;

    /// <summary>Modbus TCP on a stream that stands in for a socket.</summary>
    internal static ModbusEndpoint TcpOverStream(string name, Func<CancellationToken, ValueTask<Stream>> open) =>
        new($"tcp:{name}", isRtu: false, null, OverStream(open));

    internal ValueTask<ModbusLine> OpenAsync(TimeProvider time, CancellationToken cancellationToken) =>
        _open(TimersOf(time), cancellationToken);

    /// <summary>The same clock. If it is the system's, its timers ring on the thread that serves this line.</summary>
    internal TimeProvider TimersOf(TimeProvider time) =>
        IsSocket && time == TimeProvider.System && SocketLoop.Shared is { } loop ? loop.Timers : time;

    internal void CheckUnit(int unit) => Setting.InRange(nameof(unit), unit, IsRtu ? 1 : 0, 255);

    private static Opener OverStream(Func<CancellationToken, ValueTask<Stream>> open) =>
        async (time, cancellationToken) => new StreamLine(await open(cancellationToken).ConfigureAwait(false), time);

    private static ModbusEndpoint? ParseNetwork(string text)
    {
        var match = NetworkForm().Match(text);
        var (isRtu, host, port) = (match.Groups["rtu"].Success, match.Groups["host"].Value, Number(match, "port"));
        return !match.Success ? null : !isRtu ? Tcp(host, port ?? DefaultPort) : port is null ? null : RtuOverTcp(host, port.Value);
    }

    private static ModbusEndpoint? ParseSerial(string text, SerialSettings? serial)
    {
        var match = SerialForm().Match(text);
        if (!match.Success)
        {
            return null;
        }

        var parity = match.Groups["parity"].Value.ToUpperInvariant();
        var given = new SerialSettings
        {
            BaudRate = Number(match, "baud"),
            Parity = parity switch { "N" => Parity.None, "E" => Parity.Even, "O" => Parity.Odd, _ => null },
            StopBits = Number(match, "stop") switch { 1 => StopBits.One, 2 => StopBits.Two, _ => null },
        };
        return Rtu(match.Groups["path"].Value, serial is null ? given : given.WithDefaults(serial));
    }

    private static int? Number(Match match, string group) =>
        match.Groups[group] is { Success: true } digits ? int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture) : null;

    private static ModbusEndpoint OverTcp(string scheme, bool isRtu, string host, int port)
    {
        if (Uri.CheckHostName(host) == UriHostNameType.Unknown)
        {
            throw Setting.Refused(nameof(host), host, "a host name or an IP address");
        }

        Setting.InRange(nameof(port), port, 1, 65535);
        var name = host.Contains(':', StringComparison.Ordinal) ? $"{scheme}:[{host}]:{port}" : $"{scheme}:{host}:{port}";
        return new(name, isRtu, null, (time, token) => SocketLine.OpenAsync(host, port, time, token)) { IsSocket = true };
    }

    [GeneratedRegex(@"^(?<rtu>rtu-)?tcp:(//)?(\[(?<host>[^\]]+)\]|(?<host>[^:\[\]]+))(:(?<port>[0-9]{1,9}))?\z",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex NetworkForm();

    [GeneratedRegex(@"^rtu:(?<path>[^,\p{Cc}]+)(, *(?<baud>[0-9]{1,9})(, *8(?<parity>[NEO])(?<stop>[12]))?)?\z",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex SerialForm();
}
