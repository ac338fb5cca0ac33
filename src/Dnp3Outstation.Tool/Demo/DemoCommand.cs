using System.CommandLine;
using Dnp3Outstation.Channels;
using Dnp3Outstation.Gateway;
using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.Testing;
using Dnp3Outstation.Tool.Master;
using Dnp3Outstation.Tool.Operating;
using Dnp3Outstation.Tool.Output;
using Dnp3Outstation.Tool.Polling;
using Dnp3Outstation.Tool.Shell;

namespace Dnp3Outstation.Tool.Demo;

/// <summary><c>demo</c>: an outstation and a master in one process, talking over a socket.</summary>
internal sealed class DemoCommand(Terminal terminal) : IPollView
{
    private const string Indent = "  ";

    // Generous, as a first run may share a slow machine with its own build.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan EventPollInterval = TimeSpan.FromMilliseconds(100);

    public static ToolCommand Create(Terminal terminal)
    {
        var web = new Option<string>("--web")
        {
            HelpName = "HOST:PORT",
            Description = "Shows the demo on the commissioning page, until Ctrl-C. Uses a free loopback port by default.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        return new ToolCommand("demo", "Starts a simulated meter, polls and operates it over TCP, and ends.")
        {
            Options = { web },
            Examples = [("See it work", "demo"), ("See it in a browser", "demo --web")],
        }.Runs((parsed, stopping) => parsed.GetResult(web) is null
            ? new DemoCommand(terminal).RunAsync(stopping)
            : WebDemo.RunAsync(parsed.GetValue(web) ?? "127.0.0.1:0", terminal, stopping));
    }

    public void Show(PollReport report)
    {
        List<PolledPoint> points = [.. report.Points, .. report.Events];
        Say(points.Count == 0 ? [] : TextView.Table(points, terminal.IsRich, OutputWidth.Get() - Indent.Length));
    }

    public void Note(string level, string text) => Say($"{level}: {text}");

    private async Task<ExitCode> RunAsync(CancellationToken stopping)
    {
        var defaults = GatewaySettings.Read().Outstations[0];
        var profile = defaults.CreateProfile();
        var channel = new TcpServerChannel("127.0.0.1:0");
        await using var outstation = new OutstationBuilder().UseProfile(profile, new SimulatedMeter()).AddChannel(channel).Build();
        await outstation.StartAsync(stopping);
        var target = new Target($"{channel.LocalEndPoint}") { Outstation = outstation.Address, Timeout = Patience };
        var visit = new Visit(target, new(profile.Map, defaults.Title), AsJson: false, Trace: null);
        terminal.Out.WriteLine($"A simulated three-phase meter is listening as {target}.");

        Heading("1. A master connects and reads every value (class 0)");
        var values = new Poller(visit, new([ReadItem.OfClass(0)], Confirms: true), this);
        await using var master = await values.ConnectAsync(stopping);
        await values.PollAsync(master, stopping);

        // Start-up's own events are cleared away, so that step 3 shows what step 2 did.
        var events = new PollPlan([ReadItem.OfClass(1)], Confirms: true);
        await master.ReadAsync(events.Items, null, stopping);

        Heading("2. It switches a relay on (a CROB, with select before operate)");
        var control = PlannedControl.Binary(0, new(ControlCode.LatchOn, 1, 0, 0), visit.Labels);
        var outcome = await ControlSequence.RunAsync(master, target, control, FunctionCode.Operate, stopping);
        Say(OperateCommand.Describe(control, outcome, visit.Labels));
        if (outcome.Result != ControlResult.Success)
        {
            return ExitCode.Failed;
        }

        Heading("3. The change comes back as an event with its time (class 1)");
        var (poller, started) = (new Poller(visit, events, this), target.Time.GetTimestamp());
        while (!(await poller.PollAsync(master, stopping)).Events.Exists(point => point.Item.Type == PointType.BinaryOutput))
        {
            await master.ListenAsync(
                target.Time.GetElapsedTime(started) < Patience ? EventPollInterval : throw new TimeoutException("The relay made no event."),
                stopping);
        }

        Heading("To point a real master at this meter");
        Say(
            $"{CommandRunner.ToolName} serve --tcp 0.0.0.0:20000    serves it to your network",
            $"{CommandRunner.ToolName} describe                     lists its points",
            $"{CommandRunner.ToolName} poll --watch                 watches its values",
            "",
            "Give the master this machine's IP address, TCP port 20000,",
            $"outstation address {target.Outstation} and master address {target.Master}.",
            $"In a checkout, '{CommandRunner.ToolName}' is",
            "'dotnet run --project src/Dnp3Outstation.Tool --'.");
        return ExitCode.Success;
    }

    private void Heading(string text) =>
        terminal.Out.WriteLine(Environment.NewLine + (terminal.IsRich && !OperatingSystem.IsWindows() ? $"\e[1;36m{text}\e[0m" : text));

    private void Say(params IEnumerable<string> lines) =>
        terminal.Out.Write(string.Concat(lines.Select(line => $"{Indent}{line}".TrimEnd() + Environment.NewLine)));
}
