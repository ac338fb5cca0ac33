using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.Profiles;

/// <summary>What a profile declares: its points, where their values come from, and the protocol's options. Then it is read-only.</summary>
public sealed class ProfileMap
{
    private static readonly PointOptions Plain = new();

    private readonly List<(Point Point, PointSource? Source)> _rows = [];
    private readonly Dictionary<Point, int> _numbers = [];
    private readonly List<Quantity> _alsoWanted = [];
    private readonly Dictionary<Point, ListedPoint> _listed = [];
    private readonly HashSet<Quantity> _constantsShown = [];
    private readonly ProfileChanges _changes;
    private readonly DeviceList? _list;
    private bool _isClosed;

    internal ProfileMap(MeterProfile profile)
    {
        _changes = profile.Changes;
        _list = _changes.Points is { } list ? new(list, profile) : null;
    }

    /// <summary>The points, by type and index. A point's name is its description.</summary>
    public IReadOnlyCollection<Point> Points => Core;

    /// <summary>The device's options, with its implementation table. The application can still change them.</summary>
    public OutstationOptions Options { get; set => field = WhileOpen(value); } = new();

    /// <summary>The device's options for each master. The application can still change them.</summary>
    public MasterOptions MasterOptions { get; set => field = WhileOpen(value); } = new();

    /// <summary>
    /// The minimum time between two scans for binary events; zero by default. Reads show a change at once. If the last scan was more recent
    /// than this, event detection waits until the time is up, and uses the value at that moment.
    /// </summary>
    public TimeSpan BinaryScanTime { get; set => field = ScanTime(nameof(BinaryScanTime), value); }

    /// <summary>The same for analogs and counters.</summary>
    public TimeSpan AnalogScanTime { get; set => field = ScanTime(nameof(AnalogScanTime), value); }

    /// <summary>
    /// The zone of the times on the wire, where masters keep local time; UTC by default. The clock runs in it, and it applies to
    /// the readings' own times and to the time that is passed on to the meter.
    /// </summary>
    public TimeZoneInfo TimeZone { get; set => field = WhileOpen(value); } = TimeZoneInfo.Utc;

    internal PointMap Core { get; } = new();

    internal IReadOnlyList<(Point Point, PointSource? Source)> Rows => _rows;

    internal IReadOnlyList<Quantity> AlsoWanted => _alsoWanted;

    /// <summary>
    /// Declares a point. The profile's <see cref="MeterProfile.Changes"/> may alter it, or drop it: the handle is then not in the map.
    /// </summary>
    /// <param name="type">Its type.</param>
    /// <param name="index">Its index.</param>
    /// <param name="name">What logs and descriptions call it.</param>
    /// <param name="source">Where its value comes from; null if the session updates it itself.</param>
    /// <param name="options">Its class, variations and so on.</param>
    /// <exception cref="ArgumentException">The index is taken, or a setting is out of range.</exception>
    public Point Add(PointType type, PointIndex index, string name, PointSource? source, PointOptions? options = null) =>
        Declare(new(type, index.Value, name, source, options ?? Plain));

    /// <summary>Whether a point list has declared the point, or has altered more than its name.</summary>
    public bool IsListed(Point point) => _listed.ContainsKey(point);

    /// <summary>
    /// Requests quantities from the start, so that their history is kept. Use it for those that the session reads, resets or binds later.
    /// </summary>
    public void Want(params IEnumerable<Quantity> quantities) => _alsoWanted.AddRange(WhileOpen(quantities));

    /// <summary>The point with this type and index, or null.</summary>
    public Point? Find(PointType type, PointIndex index) => Core.Find(type, index);

    /// <summary>The source that a point was declared with, which gives its quantity and its unit; or null.</summary>
    public PointSource? SourceOf(Point point) => _rows[NumberOf(point)].Source;

    internal static void Check(PointType type, PointIndex index, PointSource? source)
    {
        source?.Validated($"{type} {index}");
        if (source is not null && type == PointType.TimeAndInterval)
        {
            throw new ArgumentException($"{type} {index} cannot show a quantity.", nameof(source));
        }
    }

    internal int NumberOf(Point point) =>
        _numbers.TryGetValue(point, out var number) ? number : throw new ArgumentException($"{point} is not in this map.", nameof(point));

    /// <summary>A reading's time; null, for the outstation's clock, if it has none or is from before DNP3's 1970.</summary>
    internal Timestamp? ToWire(DateTimeOffset? time) =>
        time is { } at && at.ToUnixTimeMilliseconds() + (long)TimeZone.GetUtcOffset(at).TotalMilliseconds is >= 0 and var milliseconds
            ? new Timestamp(milliseconds)
            : null;

    internal DateTimeOffset FromWire(Timestamp time)
    {
        var shown = time.ToDateTimeOffset();
        return shown - (shown.Year < DateTime.MaxValue.Year ? TimeZone.GetUtcOffset(shown.DateTime) : default);
    }

    /// <summary>The profile's own point at this place; null if there is none, or a list has taken it over.</summary>
    internal Point? FindOwn(PointType type, PointIndex index) => Find(type, index) is { } point && !IsListed(point) ? point : null;

    /// <summary>The row that a point comes from, for what its options cannot say: fixed text, and fewer control codes.</summary>
    internal ListedPoint? RowOf(Point point) => _listed.GetValueOrDefault(point);

    internal Point Declare(DeclaredPoint declared)
    {
        WhileOpen(declared.Name);
        Check(declared.Type, declared.Index, declared.Source);
        return (_list is null ? declared : _list.Change(declared)) is { } kept
            ? Add(kept) : new PointMap().Add(declared.Type, declared.Index);
    }

    /// <summary>A source with the constant or the power factor's sign that the profile's changes give it.</summary>
    internal PointSource? Adapt(PointType type, PointSource? source) =>
        source is null || type is PointType.BinaryOutput or PointType.AnalogOutput or PointType.OctetString
            ? source : _changes.Adapt(source);

    /// <summary>Declares the points that the list adds. A profile whose options depend on its points calls it early.</summary>
    internal void AddListed() => _list?.TakeRest().ForEach(point => Add(point));

    internal void Close()
    {
        AddListed();
        if (_changes.Constants.Keys.Except(_constantsShown).ToList() is [var idle, ..])
        {
            var shown = _rows.Select(row => row.Source?.Quantity.Name ?? "").Where(name => name.Length > 0);
            throw new ArgumentException(
                $"There is a constant for '{PlainText.Escape(idle.Name)}', which no input shows.{Spelling.DidYouMean(idle.Name, shown)}");
        }

        _isClosed = true;
    }

    private Point Add(DeclaredPoint declared)
    {
        var point = Core.Add(declared.Type, declared.Index, declared.Name, declared.Options);
        var source = Adapt(declared.Type, declared.Source);
        if (source?.Fixed is not null && _changes.ConstantFor(declared.Source!.Quantity) is { } constant)
        {
            _constantsShown.Add(constant);
        }

        if (declared.Row is { } row)
        {
            _listed.Add(point, row);
        }

        _numbers.Add(point, _rows.Count);
        _rows.Add((point, source));
        return point;
    }

    private TimeSpan ScanTime(string name, TimeSpan value) => Setting.InRange(name, WhileOpen(value), TimeSpan.Zero, TimeSpan.FromDays(1));

    private T WhileOpen<T>(T value) => _isClosed
        ? throw new InvalidOperationException("A map changes only while its profile declares it.")
        : value ?? throw new ArgumentNullException(nameof(value));
}
