using System.Diagnostics;
using System.Net;
using Dnp3Outstation.Benchmarks.Harness;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Benchmarks.Suites;

/// <summary>What TLS adds to a poll, and Secure Authentication to a control. One client sends them all, one at a time.</summary>
internal sealed class Security(Workshop shop)
{
    private const int ControlsForAKey = 1000;

    private static readonly byte[] Integrity = Hex.Parse("01 3C0206 3C0306 3C0406 3C0106");
    private static readonly byte[] LatchOn = Hex.Parse("0C01 17 01 00 03 01 00000000 00000000 00");
    private static readonly string DirectOperate = $"05 {Hex.Format(LatchOn)}";

    private readonly List<IDisposable> _open = [];

    public static void Run(Workshop shop)
    {
        var table = new Table($"Security: {shop.ToolName}", "Request", "How", "CPU, µs", "CPU over the plain one", "CPU over the floor");
        var security = new Security(shop);
        security.Compare(table, "Poll of 80 points", security.Poll("Plain"), security.Poll("TLS", usesTls: true), security.PollFloor());
        security.Compare(
            table,
            "Direct operate",
            security.Control("Plain", (signer, _) => signer.Ask(signer.Fragment(DirectOperate)), isAuthenticated: false),
            security.Control("Challenge and reply", (signer, _) => signer.Prove(DirectOperate)),
            security.Control("Aggressive mode", (signer, isFirst) =>
                isFirst ? signer.Prove(DirectOperate) : signer.Ask(signer.Aggressive(DirectOperate))),
            security.ControlFloor());
    }

    private static double Measure(Case subject, TimeSpan length)
    {
        var (cpu, watch, requests) = (subject.Server.CpuMicroseconds, Stopwatch.StartNew(), 0);
        for (; requests == 0 || watch.Elapsed < length; requests++)
        {
            subject.Send();
        }

        var cost = (subject.Server.CpuMicroseconds - cpu) / requests;

        // The tool prints a line for each control that reaches its meter.
        for (; subject.PrintsCommands && requests > 0; requests--)
        {
            BenchmarkException.Unless(subject.Server.ReadLine() == "command latch-on bo0", "The tool carried out another control.");
        }

        return cost;
    }

    private static void Expect(byte[] objects, byte[] expected)
    {
        if (!objects.AsSpan().SequenceEqual(expected))
        {
            throw new BenchmarkException($"A response has {Hex.Format(objects)} instead of {Hex.Format(expected)}.");
        }
    }

    /// <summary>The first case is the plain one, and the last is the floor.</summary>
    private void Compare(Table table, string title, params Case[] cases)
    {
        Array.ForEach(cases, subject => Measure(subject, shop.Options.WarmUp / (shop.NativeTool is null ? 1 : 6)));
        var length = shop.Options.Length / 2;
        double[][] runs = [.. Enumerable.Range(0, shop.Options.Runs).Select(_ => Array.ConvertAll(cases, each => Measure(each, length)))];
        _open.ForEach(each => each.Dispose());
        _open.Clear();
        foreach (var (n, subject) in cases.Index())
        {
            var cpu = runs.Select(run => run[n]);
            var overPlain = n == cases.Length - 1 ? "" : Table.Ratio(cpu, runs.Select(run => run[0]));
            table.Add(n == 0 ? title : "", subject.Name, Table.Spread(cpu), overPlain, Table.Ratio(cpu, runs.Select(run => run[^1])));
        }
    }

    private Case Poll(string name, bool usesTls = false)
    {
        var (server, master) = StartTool(usesTls, usesTls ?
        [
            $"tcp.tls.certificate={shop.Write("outstation.pem", Certificates.Ours.ExportCertificatePem())}",
            $"tcp.tls.key={shop.Write("outstation.key", Certificates.Ours.KeyPem())}",
            $"tcp.tls.authorities={shop.Write("authority.pem", Certificates.Authority.ExportCertificatePem())}",
        ] : []);

        // This poll takes the events of the first values.
        master.Request(Integrity);
        var expected = Workload.Meter.Objects;
        return new(name, server, () => Expect(master.Request(Integrity), expected));
    }

    private Case Control(string name, Func<HandSigner, bool, byte[]> operate, bool isAuthenticated = true)
    {
        var key = shop.Write("update.key", string.Concat(Enumerable.Repeat("01", 32)));
        var (server, master) = StartTool(false, isAuthenticated ? [$"master.authentication.users[0].updateKeyFile={key}"] : []);
        var (signer, sent) = (new HandSigner(master.Exchange) { UpdateKey = HandSigner.KeyOf(0x01) }, 0);
        return new(name, server, Send, PrintsCommands: true);

        void Send()
        {
            var needsKeys = isAuthenticated && sent++ % ControlsForAKey == 0;
            BenchmarkException.Unless(!needsKeys || signer.SetKeys(), "The outstation refused the session keys.");
            Expect(operate(signer, needsKeys)[4..], LatchOn);
        }
    }

    private Case PollFloor() => Floor(Integrity, Workload.Meter.Objects);

    private Case ControlFloor() => Floor(Hex.Parse(DirectOperate), LatchOn);

    private Case Floor(byte[] request, byte[] objects)
    {
        var place = Loopback.Take();
        var (server, master) = Connect(new(shop.Program("answer"), place.Address, place.Port, 1, shop.Write("objects", objects)), place);
        return new("Floor", server, () => Expect(master.Request(request), objects));
    }

    private (Child, StreamMaster) StartTool(bool usesTls, string[] settings)
    {
        var place = Loopback.Take();
        object[] flags = [.. settings.Append("log.level=warning").SelectMany(setting => new[] { "--set", setting })];
        return Connect(PolledServer.StartTool(shop, shop.Tool, Workload.Meter, place, flags), place, usesTls);
    }

    private (Child, StreamMaster) Connect(Child server, IPEndPoint place, bool usesTls = false)
    {
        var master = new StreamMaster(place, usesTls);
        _open.AddRange(master, server);
        return (server, master);
    }

    private sealed record Case(string Name, Child Server, Action Send, bool PrintsCommands = false);
}
