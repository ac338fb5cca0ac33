using System.Diagnostics;
using Dnp3Outstation.Benchmarks.Harness;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Benchmarks.Suites;

/// <summary>What the tool's store writes, as the kernel counts it, scaled to a day. All runs go side by side.</summary>
internal sealed class DiskWrites
{
    private const int EventSeconds = 2;

    private static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(10);

    private static readonly Case[] Cases =
    [
        new("`pm172eh`, no events", "pm172eh", HasSteadyEvents: false, CommitSeconds: null, FloorSeconds: 300),
        new("`maxsys`, an event every 2 s", "maxsys", HasSteadyEvents: true, CommitSeconds: null, FloorSeconds: EventSeconds),
        new("The same, `state.commitInterval=60s`", "maxsys", HasSteadyEvents: true, CommitSeconds: 60, FloorSeconds: 60),
    ];

    private readonly Workshop _shop;
    private readonly Run[] _runs;
    private readonly Child[] _floors;
    private readonly Task<double[]> _floorsADay;

    public DiskWrites(Workshop shop)
    {
        _shop = shop;
        _floors = Array.ConvertAll(Cases, each => new Child(shop.Program("journal"), shop.NewPath("journal"), each.FloorSeconds));
        BenchmarkException.Unless(
            _floors[0].OctetsWritten > 0, $"The kernel counts no writes to {Path.GetTempPath()}. Set TMPDIR to a folder on a disk.");
        _runs = [.. Cases.SelectMany(each => Enumerable.Repeat(each, shop.Options.Runs)).Select(Start)];
        _floorsADay = Task.Factory.StartNew(Watch, TaskCreationOptions.LongRunning);
    }

    public void Finish()
    {
        var floors = _floorsADay.GetAwaiter().GetResult();
        var table = new Table($"Disk writes: {_shop.ToolName}", "Outstation", "Events in a run", "MB a day", "Floor, MB a day");
        foreach (var (subject, floor) in Cases.Zip(floors))
        {
            Run[] runs = [.. _runs.Where(run => run.Case == subject)];
            var due = subject.HasSteadyEvents ? _shop.Options.Idle.TotalSeconds / EventSeconds : 0;
            if (runs.FirstOrDefault(run => Math.Abs(run.Events - due) > 1 + (due / 20)) is { } wrong)
            {
                _shop.Shortfalls.Add($"{subject.Name} made {wrong.Events} events instead of {due:F0}.");
            }

            table.Add(
                subject.Name,
                Table.Median(runs.Select(run => (double)run.Events)),
                Table.Spread(runs.Select(run => run.MegabytesADay)),
                Table.Median([floor]));
        }
    }

    private static int PollEvents(StreamMaster master)
    {
        var events = 0;
        foreach (var header in new ObjectReader(FunctionCode.Response, master.Request(1, 60, 2, 6, 60, 3, 6, 60, 4, 6)))
        {
            events += header.Count;
        }

        return events;
    }

    private Run Start(Case subject)
    {
        var place = Loopback.Take();
        List<object> command = [_shop.Tool, "serve", "--device", subject.Device, "--tcp", place, "--address", 10, "--master", 1];
        command.AddRange("--state", _shop.NewPath("state"));
        if (subject.CommitSeconds is { } seconds)
        {
            command.AddRange("--set", $"state.commitInterval={seconds}s");
        }

        // A Modbus meter that is read once a second. The stdin meter would await a commit for each value.
        var meter = subject.HasSteadyEvents ? new MockMeters(_shop, 1, jumpEvery: EventSeconds) : null;
        if (meter is not null)
        {
            var map = _shop.Write("map.csv", "quantity,table,protocol address,data type,word order", "voltage.l1,holding,0,float32,ABCD");
            command.AddRange("--modbus", meter.LineOf(0), "--registers", map);
        }

        var server = new Child([.. command]);
        return new(subject, server, meter, new StreamMaster(place));
    }

    private double[] Watch()
    {
        // The first values, their events and the confirms of those are not part of a normal day.
        for (var n = 0; n < 2; n++)
        {
            Thread.Sleep(_shop.Options.WarmUp);
            Array.ForEach(_runs, run => PollEvents(run.Master));
        }

        Child[] writers = [.. _runs.Select(run => run.Server), .. _floors];
        var (before, watch) = (Array.ConvertAll(writers, writer => writer.OctetsWritten), Stopwatch.StartNew());
        for (var due = TimeSpan.Zero; due < _shop.Options.Idle;)
        {
            due = TimeSpan.FromTicks(Math.Min((due + PollInterval).Ticks, _shop.Options.Idle.Ticks));
            Thread.Sleep(Math.Max(0, (int)(due - watch.Elapsed).TotalMilliseconds));
            Array.ForEach(_runs, run => run.Events += PollEvents(run.Master));
        }

        double[] aDay = [.. writers.Zip(before, (writer, octets) => (writer.OctetsWritten - octets) / 1e6 / watch.Elapsed.TotalDays)];
        Array.ForEach(writers, writer => writer.Dispose());
        foreach (var (run, megabytes) in _runs.Zip(aDay))
        {
            run.MegabytesADay = megabytes;
            run.Master.Dispose();
            run.Meter?.Dispose();
        }

        return aDay[_runs.Length..];
    }

    /// <summary>The floor syncs one small record as often as the durability promise demands a commit.</summary>
    private sealed record Case(string Name, string Device, bool HasSteadyEvents, int? CommitSeconds, int FloorSeconds);

    private sealed record Run(Case Case, Child Server, MockMeters? Meter, StreamMaster Master)
    {
        public int Events { get; set; }

        public double MegabytesADay { get; set; }
    }
}
