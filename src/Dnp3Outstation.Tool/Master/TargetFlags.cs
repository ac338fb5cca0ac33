using System.CommandLine;
using System.IO.Ports;
using Dnp3Outstation.Authentication;
using Dnp3Outstation.Channels;
using Dnp3Outstation.Gateway;
using Dnp3Outstation.Link;
using Dnp3Outstation.Serial;
using Dnp3Outstation.Testing;
using Dnp3Outstation.Tool.Configuration;
using Dnp3Outstation.Tool.Shell;

namespace Dnp3Outstation.Tool.Master;

/// <summary>The options that the master's commands share: where the outstation is, and what its points are called.</summary>
internal sealed class TargetFlags
{
    private readonly Argument<string> _place = new("HOST:PORT") { Description = "The same as --tcp.", Arity = ArgumentArity.ZeroOrOne };
    private readonly Option<string> _tcp =
        Flag.Text("--tcp", "HOST:PORT", "The outstation's network address. The port is 20000 by default.");
    private readonly Option<string> _udp = Flag.Text("--udp", "HOST:PORT", "The outstation's UDP address. The port is 20000 by default.");
    private readonly Option<string> _localPort = Flag.Text("--local-port", "N",
        "The local UDP port, for an outstation that sends its responses to a fixed one.");
    private readonly Option<string> _serial = Flag.Text("--serial", "PATH", "The outstation's serial line, such as /dev/ttyUSB0 or COM3.");
    private readonly Option<string> _address = Flag.Text("--address", "N", "The outstation's link address; 10 by default.");
    private readonly Option<string> _master = Flag.Text("--master", "N", "The master's link address; 1 by default.");
    private readonly Option<string> _timeout = Flag.Text("--timeout", "TIME", "The response timeout; 5s by default.");
    private readonly Option<string> _baud = Flag.Text("--baud", "N", "The baud rate; 9600 by default.");
    private readonly Option<string> _parity = Flag.Text("--parity", "none|even|odd", "The parity; none by default.");
    private readonly Option<string> _stopBits = Flag.Text("--stop-bits", "1|2", "The stop bits; 1 by default.");
    private readonly Option<string> _rts = Flag.Text("--rts", "MODE",
        "How RTS is driven: on (the default), off, while-sending or kernel-rs485.");
    private readonly Option<string> _authority = Flag.Text("--tls-ca", "FILE", "Uses TLS, and trusts certificates from this CA.");
    private readonly Option<string> _pinned = Flag.Text("--tls-pin", "FILE", "Uses TLS, and trusts this certificate of the outstation.");
    private readonly Option<string> _peerName =
        Flag.Text("--tls-name", "NAME", "The name in the outstation's certificate; the host name by default.");
    private readonly Option<string> _certificate = Flag.Text("--tls-cert", "FILE", "The master's certificate, as PEM or PKCS#12.");
    private readonly Option<string> _key = Flag.Text("--tls-key", "FILE", "The master's private key, if it is in a separate file.");
    private readonly Option<string> _password = Flag.Text("--tls-password-file", "FILE", "A file whose first line is the key's password.");
    private readonly Option<string> _updateKey = Flag.Text("--key-file", "FILE", "Uses Secure Authentication, with this update key.");
    private readonly Option<string> _user = Flag.Text("--user", "N", "The Secure Authentication user number; 1 by default.");
    private readonly Option<bool> _aggressive = Flag.Switch("--aggressive", "Uses aggressive mode after the first challenge.");
    private readonly Option<bool> _raw = Flag.Switch("--raw", "Uses the numbers on the wire, with no scaling or unit.");
    private readonly Option<bool> _json = Flag.Switch("--json", "Prints a line of JSON for each result.");
    private readonly Option<bool> _trace = Flag.Switch("--trace", "Shows each frame and its meaning on standard error.");
    private readonly SettingFlags _points = SettingFlags.ForPoints();

    public ToolCommand AddTo(ToolCommand command)
    {
        command.Arguments.Add(_place);
        Array.ForEach<Option>([_tcp, _udp, _localPort, _serial, _address, _master, _timeout, _raw, _json, _trace], command.Options.Add);
        return AddLineDetailsTo(_points.AddTo(command));
    }

    /// <summary>For a command that has arguments of its own, and nothing to do with points.</summary>
    public ToolCommand AddLineTo(ToolCommand command)
    {
        Array.ForEach<Option>([_tcp, _udp, _localPort, _serial, _address, _master, _timeout, _json, _trace], command.Options.Add);
        return AddLineDetailsTo(command);
    }

    private ToolCommand AddLineDetailsTo(ToolCommand command)
    {
        Array.ForEach<Option>(
            [_baud, _parity, _stopBits, _rts, _authority, _pinned, _peerName, _certificate, _key, _password], command.Options.Add);
        Array.ForEach<Option>([_updateKey, _user, _aggressive], command.Options.Add);
        return command;
    }

    /// <param name="parsed">The command line.</param>
    /// <param name="terminal">Where a list's notes and the trace go.</param>
    /// <param name="defaultPlace">Where to go if the command line does not say; null if it must.</param>
    public Visit Read(ParseResult parsed, Terminal terminal, string? defaultPlace)
    {
        Flag.Exclusive(parsed, _tcp, _serial);
        Flag.Exclusive(parsed, _udp, _tcp, _serial, _authority, _pinned);
        Flag.Needs(parsed, [_updateKey], _user, _aggressive);
        Flag.Needs(parsed, [_udp], _localPort);
        Flag.Needs(parsed, [_serial], _baud, _parity, _stopBits, _rts);
        Flag.Needs(parsed, [_authority, _pinned], _peerName, _certificate);
        Flag.Needs(parsed, [_certificate], _key, _password);
        Flag.Exclusive(parsed, _serial, _authority, _pinned);
        var address = Kinds.Station.Of(parsed, _address);
        var settings = _points.Read(parsed);
        var section = Choose(settings.Outstations, address);
        using var log = new ToolLog(terminal, settings.LogLevel, settings.TrafficLogLevel);
        var hasMap = section is not { Device: null, Points: null };
        var map = hasMap ? section.CreateProfile(log.CreateLogger(ToolLog.Category)).Map : null;
        var target = new Target(Place(parsed, defaultPlace));
        target = target with
        {
            Outstation = address ?? (section.Addresses is [var first, ..] ? first : target.Outstation),
            Master = Kinds.Station.Of(parsed, _master) ?? section.GetMasters(map?.MasterOptions ?? new())[0].Address,
            Timeout = Flag.Duration(parsed, _timeout, TimeSpan.FromMilliseconds(1)) ?? target.Timeout,
            Serial = parsed.GetValue(_serial) is null ? null : Line(parsed),
            Tls = Security(parsed),
            User = parsed.GetValue(_updateKey) is { } keyFile ? User(parsed, keyFile, terminal) : null,
            UdpPort = parsed.GetValue(_udp) is null ? null : Kinds.Integer(0, (int)ushort.MaxValue).Of(parsed, _localPort) ?? 0,
        };
        var labels = new PointLabels(map, section.Title, section.Device)
        {
            IsRaw = parsed.GetValue(_raw),
            CountersAreUnsure = section is { MeterKind: "ime", Ime.CounterUnit: not 1 },
        };
        return new(target, labels, parsed.GetValue(_json), parsed.GetValue(_trace) ? terminal.Error : null);
    }

    private static OutstationSettings Choose(IReadOnlyList<OutstationSettings> all, LinkAddress? address) =>
        all.Where(section => all.Count == 1 || (address is { } wanted && section.Addresses.Contains(wanted))).ToList() is [var only]
            ? only
            : throw ToolException.BadInput("The configuration has several outstations. Give the --address that just one of them has.");

    private static string Host(string text, string source)
    {
        var (host, port) = NetworkAddress.Split(text);
        return NetworkAddress.IsConnectable(host, port)
            ? $"{(host.Contains(':') ? $"[{host}]" : host)}:{port}"
            : throw ToolException.BadInput($"{source} is '{text}'; it must be HOST:PORT, with the outstation's name or IP address.");
    }

    private string Place(ParseResult parsed, string? defaultPlace)
    {
        var named = Array.Find([_tcp, _udp, _serial], option => parsed.GetValue(option) is not null);
        return (parsed.GetValue(_place), named) switch
        {
            ({ } word, not null) => throw ToolException.BadInput($"Unknown argument '{word}': {named.Name} says where the outstation is."),
            ({ } word, null) => Host(word, "The outstation's address"),
            (null, not null) => named == _serial ? parsed.GetRequiredValue(named) : Host(parsed.GetRequiredValue(named), named.Name),
            _ => defaultPlace ?? throw ToolException.BadInput("Say where the outstation is: give --tcp, --udp or --serial."),
        };
    }

    private SerialSettings Line(ParseResult parsed) => new()
    {
        BaudRate = Kinds.Integer(50, 12_000_000).Of(parsed, _baud),
        Parity = Kinds.Choice<Parity>().Of(parsed, _parity),
        StopBits = Kinds.Choice(("1", StopBits.One), ("2", StopBits.Two)).Of(parsed, _stopBits),
        Rts = Kinds.Choice<RtsControl>().Of(parsed, _rts),
    };

    private TestMasterUser User(ParseResult parsed, string keyFile, Terminal terminal)
    {
        try
        {
            var key = SecretKey.ReadFile(keyFile);
            if (SecretKey.IsReadableByOthers(keyFile))
            {
                terminal.Error.WriteLine($"warning: The key file '{PlainText.Escape(keyFile)}' can be read by other users.");
            }

            var number = Kinds.Integer(1, (int)ushort.MaxValue).Of(parsed, _user) ?? 1;
            return new() { Number = number, UpdateKey = key, AggressiveMode = parsed.GetValue(_aggressive) };
        }
        catch (IOException exception)
        {
            throw ToolException.BadInput(exception.Message);
        }
    }

    private TestMasterTls? Security(ParseResult parsed)
    {
        var (authority, pinned) = (parsed.GetValue(_authority), parsed.GetValue(_pinned));
        if ((authority ?? pinned) is null)
        {
            return null;
        }

        try
        {
            var password = parsed.GetValue(_password) is { } file ? InputFile.FirstLine(file) : null;
            var identity = parsed.GetValue(_certificate) is { } path
                ? CertificateFile.ReadIdentity(path, parsed.GetValue(_key), password)
                : null;
            return new()
            {
                Certificate = identity?.Certificate,
                Intermediates = identity?.Intermediates ?? [],
                Authorities = authority is null ? [] : CertificateFile.Read(authority),
                PinnedCertificates = pinned is null ? [] : CertificateFile.Read(pinned),
                PeerName = parsed.GetValue(_peerName),
            };
        }
        catch (IOException exception)
        {
            throw ToolException.BadInput(exception.Message);
        }
    }
}

/// <summary>What those options say.</summary>
internal sealed record Visit(Target Target, PointLabels Labels, bool AsJson, TextWriter? Trace);
