using Dnp3Outstation.Channels;
using Dnp3Outstation.Gateway;
using Dnp3Outstation.Meters.Modbus;

namespace Dnp3Outstation.Web.Watching;

/// <summary>A Modbus line under its name.</summary>
internal sealed record WatchedLine(string Name, ModbusClient Client);

/// <summary>An outstation, with what a gateway knows of it.</summary>
/// <param name="Id">Such as "10@tcp 127.0.0.1:20000". It survives a reload that replaces the outstation.</param>
/// <param name="Outstation">The outstation.</param>
/// <param name="Group">Null if it was built in code.</param>
/// <param name="Lines">The Modbus lines that may feed it.</param>
/// <param name="Traffic">Its traffic, captured while the page was open.</param>
internal sealed record WatchedOutstation(
    string Id, Outstation Outstation, OutstationGroup? Group, IReadOnlyList<WatchedLine> Lines, TrafficLog Traffic)
{
    public string Title => PlainText.Escape(Group?.Settings.Title ?? "");
}

/// <summary>The outstations that the page shows. It follows reloads, and once a second takes the trends' samples.</summary>
internal sealed class WatchedSite : IDisposable
{
    private const int MostCaptures = 8;
    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1);

    private readonly Lock _gate = new();
    private readonly Dnp3Gateway[] _gateways;
    private readonly Outstation[] _plain;
    private readonly WatchedLine[] _plainLines;
    private readonly ITimer _timer;

    // The one that was looked at last is last.
    private readonly List<TrafficLog> _captures = [];
    private IReadOnlyList<OutstationGroup>[] _groups = [];
    private WatchedOutstation[] _outstations = [];
    private bool _isDisposed;

    public WatchedSite(Dnp3Gateway[] gateways, Outstation[] plain, IReadOnlyDictionary<string, ModbusClient>? lines, TimeProvider time)
    {
        _gateways = gateways;
        _plain = plain;
        _plainLines = [.. lines?.Select(line => new WatchedLine(line.Key, line.Value)) ?? []];
        Time = time;
        Trends = new(time);
        Array.ForEach(gateways, gateway => gateway.Applied += OnApplied);
        Follow();
        _timer = time.CreateTimer(_ => Tick(), null, Second, Second);
    }

    public TimeProvider Time { get; }

    public Trends Trends { get; }

    public IReadOnlyList<WatchedOutstation> Outstations => Follow();

    /// <summary>Starts or prolongs the capture of an outstation's traffic.</summary>
    public void Capture(WatchedOutstation station)
    {
        lock (_gate)
        {
            if (_isDisposed || Array.IndexOf(_outstations, station) < 0)
            {
                return;
            }

            _captures.Remove(station.Traffic);
            _captures.Add(station.Traffic);
            station.Traffic.Attach(station.Outstation, station.Lines);
            if (_captures.Count > MostCaptures)
            {
                _captures[0].Discard();
                _captures.RemoveAt(0);
            }
        }
    }

    public void Dispose()
    {
        _timer.Dispose();
        Array.ForEach(_gateways, gateway => gateway.Applied -= OnApplied);
        lock (_gate)
        {
            _isDisposed = true;
            _captures.ForEach(log => log.Discard());
        }
    }

    private static string IdOf(Outstation outstation) =>
        PlainText.Escape($"{outstation.Address}@{(outstation.Channels is [var first, ..] ? ChannelText.PlaceOf(first) : "no channel")}");

    private void OnApplied(object? sender, EventArgs e) => Follow();

    private void Tick()
    {
        Trends.Sample();
        lock (_gate)
        {
            _captures.ForEach(log => log.DetachIfUnwatched());
        }
    }

    private WatchedOutstation[] Follow()
    {
        lock (_gate)
        {
            // An outstation built in code may get its port, or a new address, at any time.
            var groups = Array.ConvertAll(_gateways, gateway => gateway.Groups);
            if (_plain.Length == 0 && groups.SequenceEqual(_groups))
            {
                return _outstations;
            }

            var found = groups.SelectMany(each => each)
                .SelectMany(group => group.Outstations.Select(outstation => (outstation, (OutstationGroup?)group)))
                .Concat(_plain.Select(outstation => (outstation, (OutstationGroup?)null)));
            var before = _outstations.ToDictionary(each => each.Id);
            Dictionary<string, WatchedOutstation> after = [];
            foreach (var (outstation, group) in found)
            {
                var id = IdOf(outstation);
                id = after.ContainsKey(id) ? $"{id} #{after.Count + 1}" : id;
                var known = before.GetValueOrDefault(id);
                after[id] = known?.Outstation == outstation && known.Group == group ? known : Watch(id, outstation, group, known?.Traffic);
            }

            _groups = groups;
            _outstations = [.. after.Values];
            Trends.Follow(_outstations);
            return _outstations;
        }
    }

    private WatchedOutstation Watch(string id, Outstation outstation, OutstationGroup? group, TrafficLog? traffic)
    {
        outstation.KeepHistory();
        traffic?.Detach();
        WatchedLine[] lines = group is null ? _plainLines : group.Meter.Line is { } line ? [new(line.Name, line.Client)] : [];
        return new(id, outstation, group, lines, traffic ?? new(Time));
    }
}
