using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Points;

/// <summary>
/// A set of changes that is applied atomically, both for masters and for the store. Filling a batch takes no lock; clear it and fill it
/// again to avoid allocating. One thread fills it at a time, and it can be applied to every outstation that shares its points.
/// </summary>
public sealed class UpdateBatch
{
    private readonly List<Change> _changes = [];
    private readonly StateChanges _state = new();
    private PointMap? _map;
    private bool _hasAdditions;

    /// <summary>The number of changes.</summary>
    public int Count => _changes.Count + _state.Count;

    internal ReadOnlySpan<Change> Changes => CollectionsMarshal.AsSpan(_changes);

    internal StateChanges State => _state;

    /// <summary>Gives a point a value. Without a time, an event takes the outstation's clock.</summary>
    public void Set<T>(
        Point<T> point, T value, Quality quality = Quality.Online, Timestamp? time = null, UpdateMode mode = UpdateMode.Detect) =>
        Add(Change.Of(point, value, quality, time, mode));

    /// <summary>
    /// Gives a number to a point whose type is known only at run time. Zero is off, and a counter drops the fraction. A number that
    /// the point cannot hold leaves its last value, no longer online.
    /// </summary>
    public void SetNumber(
        Point point, double value, Quality quality = Quality.Online, Timestamp? time = null, UpdateMode mode = UpdateMode.Detect) =>
        Add(Change.OfNumber(point, value, quality, time, mode));

    /// <summary>
    /// Gives a counter a value from a source that keeps track of clears, wraps and resets itself. Deltas then come from the total, and not
    /// from the value. With a store they run on across a restart, so store the total in the same batch.
    /// </summary>
    /// <param name="counter">The counter.</param>
    /// <param name="value">The value that masters read.</param>
    /// <param name="total">The low 32 bits of its lifetime total, which no clear or reset affects.</param>
    /// <param name="series">
    /// A number that changes when the count cannot be compared with earlier ones. The next freeze, and the next freeze-and-clear, are then
    /// flagged DISCONTINUITY. That flag in <paramref name="quality"/> shows only until the next freeze.
    /// </param>
    /// <param name="retracted">
    /// How far the total is below the highest that it has been, because counts have proved false. A master that was given them gets deltas
    /// of 0 with DISCONTINUITY until the total has caught up.
    /// </param>
    /// <param name="quality">
    /// Its flags. While it is not ONLINE its deltas are 0, and a freeze-and-clear freezes 0 and clears nothing. The counts are reported
    /// once it is ONLINE again.
    /// </param>
    /// <param name="time">The time of an event; null for the outstation's clock.</param>
    /// <param name="mode">What to do about events.</param>
    public void SetCount(
        Counter counter,
        long value,
        uint total,
        uint series,
        uint retracted = 0,
        Quality quality = Quality.Online,
        Timestamp? time = null,
        UpdateMode mode = UpdateMode.Detect) =>
        Add(Change.Of(counter, value, quality, time, mode) with
        {
            Kind = ChangeKind.Count,
            History = (total, series),

            // It is rare, and a field would make every change of every batch larger.
            Extra = retracted == 0 ? null : retracted,
        });

    /// <summary>Changes a point's quality and keeps its value.</summary>
    public void SetQuality(Point point, Quality quality, Timestamp? time = null, UpdateMode mode = UpdateMode.Detect) =>
        Add(Change.OfQuality(point, quality, time, mode));

    /// <summary>Replaces a point's options, and with them any deadband that a master wrote. Events already made stay as they are.</summary>
    public void Configure(Point point, PointOptions options)
    {
        options.Validate(point.Type);
        Add(new(point, ChangeKind.Options, 0, 0, null, default, options));
    }

    /// <summary>Copies a counter or an analog input to its frozen point, if it has one.</summary>
    public void Freeze(Point point, Timestamp? time = null) => Add(point is Counter or AnalogInput
        ? new(point, ChangeKind.Freeze, 0, 0, time, default)
        : throw new ArgumentException($"{point} cannot be frozen."));

    /// <summary>Freezes a counter, if it has a frozen point, and sets it to zero. The drop is not treated as a roll-over.</summary>
    public void FreezeAndClear(Counter counter, Timestamp? time = null) =>
        Add(new(counter, ChangeKind.FreezeAndClear, 0, 0, time, default));

    /// <summary>Keeps a value of the application's own. A store commits it together with this batch's events.</summary>
    public void SetState(string key, ReadOnlySpan<byte> value) => SetState(key, value, canWait: false);

    /// <inheritdoc cref="SetState(string, ReadOnlySpan{byte})"/>
    /// <param name="key">The value's name.</param>
    /// <param name="value">Its octets, which are copied.</param>
    /// <param name="canWait">
    /// True to reduce flash wear: the value starts no commit of its own for five minutes. Any earlier commit, and a stop, still stores it.
    /// </param>
    public void SetState(string key, ReadOnlySpan<byte> value, bool canWait) => _state.Set(null, key, value, canWait);

    /// <summary>Forgets a value of the application's own.</summary>
    public void RemoveState(string key) => _state.Remove(null, key);

    /// <summary>
    /// Keeps a value that belongs to a point, and follows it by type and name when its index changes. A store commits it together with
    /// this batch's events and freezes.
    /// </summary>
    /// <param name="point">Its owner.</param>
    /// <param name="key">The value's name among those of the point.</param>
    /// <param name="value">Its octets, which are copied.</param>
    /// <param name="canWait">As for <see cref="SetState(string, ReadOnlySpan{byte}, bool)"/>.</param>
    public void SetPointState(Point point, string key, ReadOnlySpan<byte> value, bool canWait = false) =>
        _state.Set(OfThisMap(point), key, value, canWait);

    /// <summary>Forgets a value that belongs to a point.</summary>
    public void RemovePointState(Point point, string key) => _state.Remove(OfThisMap(point), key);

    /// <summary>Empties the batch for its next use.</summary>
    public void Clear()
    {
        _changes.Clear();
        _state.Clear();
        _map = null;
        _hasAdditions = false;
    }

    /// <summary>Whether it is known, without looking at each point, that all are of this map.</summary>
    internal bool IsAllOf(PointMap map) => !_hasAdditions && (_map == map || _map is null);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(in Change change)
    {
        OfThisMap(change.Point);
        _changes.Add(change);
    }

    private Point OfThisMap(Point point)
    {
        ArgumentNullException.ThrowIfNull(point);
        if (point.Map != _map && point.Map.IsAddition)
        {
            _hasAdditions = true;
            return point;
        }

        _map ??= point.Map;
        return _map == point.Map ? point : throw new ArgumentException($"{point} is from another point map than the rest of the batch.");
    }
}
