using Dnp3Outstation.Events;
using Dnp3Outstation.Meters.Backends.Ime;
using Dnp3Outstation.Meters.Profiles;
using Dnp3Outstation.Meters.Profiles.Ime;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Storage;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Modbus.Tests.Ime;

/// <summary>A whole outstation before a simulated module, and a master that keeps the events that it confirms.</summary>
internal sealed class Gateway : IDisposable
{
    private readonly LogBench _line;
    private readonly HashSet<Timestamp?> _times = [];

    public Gateway(
        LogBench line, ImeOptions? options = null, int buffer = 1000, IOutstationStore? store = null, MeterProfile? profile = null,
        EventBufferPolicy policy = EventBufferPolicy.PerType)
    {
        _line = line;
        var module = store is null ? line.Module : line.NewModule();
        var meter = new ImeMeter(module, (options ?? new ImeOptions { Backfill = null }) with { TimeZone = LogBench.Rome });
        Bench = line.Time.Run(Bench.StartAsync(Configure, line.Time));

        void Configure(OutstationBuilder builder)
        {
            builder.UseProfile(profile ?? new ImeProfile(), meter)
                .ConfigureMasters(master => master with { Events = new() { Capacity = buffer, Policy = policy } });

            // Simulated time runs on while a handler waits for a thread.
            builder.Configure(outstation => outstation with { HandlerTimeout = TimeSpan.FromDays(1) });
            _ = store is null ? builder : builder.UseStore(store);
        }
    }

    public Bench Bench { get; }

    /// <summary>The object headers with which it polls for events.</summary>
    public string Classes { get; set; } = "3C0206 3C0306 3C0406";

    public List<WirePoint> Events { get; } = [];

    public MasterStatus Master => Bench.Outstation.GetStatus().Masters[0];

    /// <summary>The events of one point that came from records: those made by the line's coming and going bear the present time.</summary>
    public IEnumerable<(DateTimeOffset Time, uint Value)> Records(int group, int index, double countsPerUnit)
    {
        var stamps = _line.Logged.Select(record => record.Time).ToHashSet();
        return Events.Where(each => (each.Group, each.Index, each.Quality) == (group, index, Quality.Online))
            .Select(each => (Time: each.Time!.Value.ToDateTimeOffset(), Value: (uint)Math.Round(each.Value * countsPerUnit)))
            .Where(each => stamps.Contains(each.Time));
    }

    /// <summary>The events of one point, good or not, that are older than the simulation.</summary>
    public List<WirePoint> Logged(int group, int index) =>
        Events.FindAll(each => (each.Group, each.Index) == (group, index) && each.Time!.Value.ToDateTimeOffset() < LogBench.June);

    /// <summary>Polls for events every simulated second, until the condition holds.</summary>
    public void PollUntil(Func<bool> done)
    {
        var next = _line.Time.GetUtcNow();
        _line.Time.RunUntil(() =>
        {
            if (_line.Time.GetUtcNow() < next)
            {
                return false;
            }

            next = _line.Time.GetUtcNow().AddSeconds(1);
            var events = Bench.Read(Classes);
            Events.AddRange(events);
            _times.UnionWith(events.Select(each => each.Time));
            return done();
        });
    }

    public void PollUntilLogged(string text) => PollUntil(() => Bench.Log.Lines.Any(line => line.Contains(text, StringComparison.Ordinal)));

    public void PollUntilRecord(DateTimeOffset time) => PollUntil(() => _times.Contains(time));

    /// <summary>Polls until the module has had this many more requests, and so the gateway has had its chance.</summary>
    public void PollForRequests(int count)
    {
        var end = _line.Device.Wire.Requests.Count + count;
        PollUntil(() => _line.Device.Wire.Requests.Count >= end);
    }

    /// <summary>The same, with the master away.</summary>
    public void IdleForRequests(int count)
    {
        var end = _line.Device.Wire.Requests.Count + count;
        _line.Time.RunUntil(() => _line.Device.Wire.Requests.Count >= end);
    }

    public WirePoint Await(int group, int variation, int index, Func<WirePoint, bool> condition)
    {
        _line.Time.RunUntil(() => condition(Bench.Read(group, variation, index)));
        return Bench.Read(group, variation, index);
    }

    public byte[] Request(string functionAndObjects)
    {
        var response = Bench.Master.Request(functionAndObjects);
        _line.Time.RunUntil(() => response.Length > 0 || (response = Bench.Master.Next()).Length > 0);
        return response;
    }

    public CommandStatus Direct(string objects) => (CommandStatus)Request("05 " + objects)[^1];

    public CommandStatus SelectAndOperate(string objects) =>
        (CommandStatus)(Request("03 " + objects)[^1] is not 0 and var refusal ? refusal : Request("04 " + objects)[^1]);

    public void Dispose() => _line.Time.Run(Bench.DisposeAsync().AsTask());
}
