using System.CommandLine;
using Dnp3Outstation.Testing;
using Dnp3Outstation.Tool.Configuration;
using Dnp3Outstation.Tool.Master;
using Dnp3Outstation.Tool.Shell;

namespace Dnp3Outstation.Tool.Polling;

/// <summary><c>poll</c>: reads any outstation, and leaves it as it was.</summary>
internal sealed class PollCommand(Terminal terminal)
{
    private readonly TargetFlags _target = new();
    private readonly Option<string> _classes = Flag.Text("--class", "LIST", "Reads these classes: 0 is the values, 1,2,3 the events.");
    private readonly Option<bool> _events = Flag.Switch("--events", "Reads the events: the same as --class 1,2,3.");
    private readonly Option<bool> _confirm = Flag.Switch("--confirm",
        "Confirms events. The outstation then deletes them, so the real master does not get them.");
    private readonly Option<bool> _watch = Flag.Switch("--watch", "Polls until q or Ctrl-C, as a live table or a line for each change.");
    private readonly Option<string> _interval = Flag.Text("--interval", "TIME", "The poll interval of --watch; 1s by default.");
    private readonly Option<string> _count = Flag.Text("--count", "N", "Ends --watch after N polls.");

    private readonly Option<string[]> _read = new("--read")
    {
        HelpName = "TYPE[:RANGE]",
        Description = "Reads a type or an object, such as counter, ai:0-9 or g30v1:5. Can be repeated.",
        Arity = ArgumentArity.OneOrMore,
    };

    public static ToolCommand Create(Terminal terminal)
    {
        var poll = new PollCommand(terminal);
        return poll._target.AddTo(new("poll", "Reads an outstation's values and events as a test master, and changes nothing there.")
        {
            Options = { poll._read, poll._classes, poll._events, poll._confirm, poll._watch, poll._interval, poll._count },
            Examples =
            [
                ("An integrity poll", "poll 192.0.2.7:20000 --address 10 --master 1"),
                ("The outstation that 'serve' starts on 127.0.0.1:20000", "poll"),
                ("A live table with names and units", "poll --serial /dev/ttyUSB0 --baud 19200 --device pm172eh --watch"),
                ("Two ranges, for a script", "poll --tcp 192.0.2.7 --read analog-input:0-9 --read g20v1:0-3 --json"),
                ("Events over TLS", "poll --tcp rtu.example.net:19999 --tls-ca ca.pem --tls-cert master.pem --tls-key master.key --events"),
            ],
        }).Runs(poll.RunAsync);
    }

    private async Task<ExitCode> RunAsync(ParseResult parsed, CancellationToken stopping)
    {
        Flag.Needs(parsed, [_watch], _interval, _count);
        ReadItem[] items =
        [
            .. parsed.GetValue(_events) ? PollPlan.Classes("1,2,3") : [],
            .. parsed.GetValue(_classes) is { } classes ? PollPlan.Classes(classes) : [],
            .. (parsed.GetValue(_read) ?? []).Select(PollPlan.Item),
        ];
        var (confirms, isWatch) = (parsed.GetValue(_confirm), parsed.GetValue(_watch));
        var plan = items.Length > 0 ? new([.. items.Distinct()], confirms) : PollPlan.Integrity(confirms);
        var interval = Flag.Duration(parsed, _interval, TimeSpan.FromMilliseconds(10)) ?? TimeSpan.FromSeconds(1);
        var count = isWatch ? Kinds.Integer(1, int.MaxValue).Of(parsed, _count) : 1;
        var visit = _target.Read(parsed, terminal, defaultPlace: "127.0.0.1:20000");
        var watch = new Watch(visit, plan, interval, count);
        if (isWatch && terminal.IsRich && visit is { AsJson: false, Trace: null }
            && RichConsole.ForOutput(terminal).Profile is { Capabilities.Ansi: true } screen)
        {
            return await new LiveTable(terminal.Out, screen, visit.Target).RunAsync(watch, stopping);
        }

        return await watch.RunAsync(
            visit.AsJson ? new JsonView(terminal, visit.Target) : isWatch ? new ChangeLines(terminal) : new TextView(terminal, confirms),
            stopping);
    }
}
