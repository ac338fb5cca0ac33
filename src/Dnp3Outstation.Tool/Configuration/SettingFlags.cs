using System.CommandLine;
using System.CommandLine.Parsing;
using Dnp3Outstation.Gateway;
using Dnp3Outstation.Tool.Shell;

namespace Dnp3Outstation.Tool.Configuration;

/// <summary>The options by which a command takes a configuration: a file, <c>--set</c>, and flags for the commonest keys.</summary>
internal sealed class SettingFlags
{
    private readonly List<(Option Option, Func<ParseResult, IEnumerable<SettingsSource>> Read)> _flags = [];

    private readonly Option<string> _config = new("--config") { HelpName = "FILE", Description = "Reads settings from a JSON file." };

    private readonly Option<string[]> _set = new("--set")
    {
        HelpName = "KEY=VALUE",
        Description = "Sets any key of the JSON configuration, such as master.confirmTimeout=10s.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string> _section = new("--section")
    {
        HelpName = "NAME",
        Description = "Reads only this section of the file, such as Dnp3 in an appsettings.json.",
    };

    private Argument<string?>? _subject;

    private SettingFlags()
    {
        Single("--device", "NAME", "device", "The meter model: maxsys, pm8000, zmp8800, pm172eh or ime.");
        Single("--points", "FILE", "points", "Takes the points from a list in CSV, xlsx or XML.");
    }

    /// <summary>Just what chooses the points.</summary>
    public static SettingFlags ForPoints() => new();

    /// <summary>Just what reaches an IME memory module.</summary>
    public static SettingFlags ForIme()
    {
        var flags = new SettingFlags();
        flags._flags.Clear();
        flags.Single("--modbus", "LINE", "modbus.line", "The Modbus connection: rtu:PATH[,BAUD[,8E1]], rtu-tcp:HOST:PORT or tcp:HOST:PORT.",
            ("meter", "ime"));
        flags.Single("--unit", "N", "modbus.unit", "The module's Modbus unit ID; 255 by default.");
        flags.Single("--timezone", "ZONE", "ime.timezone", "The time zone of the module's clock; the machine's by default.");
        return flags;
    }

    /// <summary>Just what reaches a Modbus meter, and its map.</summary>
    public static SettingFlags ForProbing()
    {
        var flags = new SettingFlags();
        flags.Single("--modbus", "LINE", "modbus.line",
            "The Modbus connection: tcp:HOST:PORT, rtu:PATH[,BAUD[,8E1]] or rtu-tcp:HOST:PORT.");
        flags.Single("--unit", "N", "modbus.unit", "The meter's Modbus unit ID.");
        flags.Single("--registers", "FILE", "modbus.registers", "The meter's register map, in CSV or xlsx.");
        return flags;
    }

    /// <summary>Everything that <c>serve</c> takes.</summary>
    public static SettingFlags ForServing()
    {
        var flags = new SettingFlags();
        flags.Each("--tcp", "HOST:PORT", "tcp",
            "Listens as a TCP server. HOST * is every interface. With no channel option: 127.0.0.1:20000.");
        flags.Each("--dial", "HOST:PORT", "dial", "Connects to a master as a TCP client.");
        flags.Each("--udp", "HOST:PORT", "udp", "Listens on a UDP port.");
        flags.Each("--serial", "PATH", "serial", "Serves a serial port, such as /dev/ttyUSB0 or COM3.");
        flags.Single("--baud", "N", "serial.baudRate", "The serial port's baud rate.");
        flags.Repeatable("--address", "N", "The outstation's link address; 10 by default. Repeat it for several on one line.",
            values => [SettingsSource.FromOption("--address", "address", string.Join(',', values))]);
        flags.Each("--master", "N", "master", "The master's link address; 1 by default. Repeat it for several masters.");
        flags.Single("--count", "N", "count", "Serves N outstations on consecutive ports, from one meter.");
        flags.Single("--meter", "KIND", "meter", "Where values come from: simulated, stdin, modbus, sunspec or ime.");
        flags.Single("--modbus", "LINE", "modbus.line",
            "The Modbus connection: tcp:HOST:PORT, rtu:PATH[,BAUD[,8E1]] or rtu-tcp:HOST:PORT.");
        flags.Single("--unit", "N", "modbus.unit", "The meter's Modbus unit ID.");
        flags.Single("--registers", "FILE", "modbus.registers", "The meter's register map, in CSV or xlsx.");
        flags.Switch("--unsolicited", "master.unsolicited.enabled", "true", "false", "Allows unsolicited responses.");
        flags.Single("--event-buffer", "N", "master.events.capacity",
            "Buffers up to N events of each point type.", ("master.events.policy", "per-type"));
        flags.Single("--state", "DIR", "state.folder", "Keeps events and settings on disk, across restarts.");
        flags.Single("--web", "HOST:PORT", "web.address",
            "Serves the commissioning page. Any address but loopback needs web.passwordFile.");
        flags.Switch("--trace", "log.trace", "frames", "off", "Shows every frame, and the decoded traffic.");
        return flags;
    }

    /// <summary>Lets one bare word stand for <c>--config</c>, <c>--points</c> or <c>--device</c>.</summary>
    public SettingFlags WithSubject()
    {
        _subject = new("what")
        {
            Description = "A configuration file, a point list (.csv, .tsv or .xlsx) or a device's name.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        return this;
    }

    public ToolCommand AddTo(ToolCommand command)
    {
        _flags.ForEach(flag => command.Options.Add(flag.Option));
        command.Options.Add(_config);
        command.Options.Add(_section);
        command.Options.Add(_set);
        if (_subject is not null)
        {
            command.Arguments.Add(_subject);
        }

        return command;
    }

    /// <summary>The bare word, if it is a point list.</summary>
    public string? ListAsSubject(ParseResult parsed) =>
        _subject is not null && parsed.GetValue(_subject) is { } word && Subject.KeyOf(word) == "points" ? word : null;

    /// <summary>Reads the configuration that the command line gives.</summary>
    /// <exception cref="SettingsException">It has faults.</exception>
    public GatewaySettings Read(ParseResult parsed)
    {
        var word = _subject is null ? null : parsed.GetValue(_subject);
        var key = word is null ? null : Subject.KeyOf(word);
        var file = key is null ? word : null;
        if (file is not null && parsed.GetValue(_config) is not null)
        {
            throw ToolException.BadInput("Name the configuration once: as an argument, or with --config.");
        }

        if (key is not null && parsed.GetResult($"--{key}") is OptionResult { Implicit: false })
        {
            throw ToolException.BadInput($"Name the {key} once: as an argument, or with --{key}.");
        }

        file ??= parsed.GetValue(_config);
        var section = parsed.GetValue(_section);
        if (file is null && section is not null)
        {
            throw ToolException.BadInput("--section needs a configuration file.");
        }

        return GatewaySettings.Read(
        [
            .. file is null ? [] : (SettingsSource[])[SettingsSource.FromFile(file, section)],
            .. (parsed.GetValue(_set) ?? []).Select(SettingsSource.FromAssignment),
            .. key is null ? [] : (SettingsSource[])[SettingsSource.FromOption($"The {key}", key, word)],
            .. _flags.Where(flag => parsed.GetResult(flag.Option) is { Implicit: false }).SelectMany(flag => flag.Read(parsed)),
        ]);
    }

    private void Single(string name, string value, string key, string help, params (string Key, string? Value)[] implied)
    {
        var option = new Option<string>(name) { HelpName = value, Description = help };
        _flags.Add((option, parsed =>
            implied.Append((key, parsed.GetValue(option))).Select(set => SettingsSource.FromOption(name, set.Item1, set.Item2))));
    }

    // The first use reaches the list's first item and so on, so that what a file says about a channel's security stays in force.
    private void Each(string name, string value, string key, string help) =>
        Repeatable(name, value, help, values => values.Select((text, n) => SettingsSource.FromOption(name, $"{key}[{n}]", text)));

    private void Repeatable(string name, string value, string help, Func<string[], IEnumerable<SettingsSource>> read)
    {
        var option = new Option<string[]>(name) { HelpName = value, Description = help, Arity = ArgumentArity.OneOrMore };
        _flags.Add((option, parsed => read(parsed.GetRequiredValue(option))));
    }

    private void Switch(string name, string key, string on, string off, string help)
    {
        var option = new Option<bool>(name) { Description = help };
        _flags.Add((option, parsed => [SettingsSource.FromOption(name, key, parsed.GetValue(option) ? on : off)]));
    }
}
