using System.Runtime.CompilerServices;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Points;

/// <summary>Where the database reports what has happened.</summary>
internal interface IChangeSink
{
    ICountMarkStore CountMarks { get; }

    /// <summary>An event for the masters that have a class for it. The sample carries its default event variation.</summary>
    void OnEvent(PointKind kind, int slot, EventClass eventClass, in Sample sample, byte[]? octets);

    void OnFrozen(PointKind kind, in Sample sample);
}

/// <summary>The present values of all points, and the detection of events.</summary>
internal sealed partial class PointDatabase(PointMap map, OutstationClock clock, IChangeSink sink)
{
    private readonly PointTable?[] _tables = new PointTable?[PointKind.All.Length];
    private PointTable[]? _inUse;
    private PointDefaults _defaults = PointDefaults.Standard;

    // One reading of the clock serves a whole batch, and is taken only if the batch makes an event.
    private Timestamp? _batchTime;

    public PointMap Map => map;

    /// <summary>Changes whenever a table is made, or changes in what a read returns of it other than values, flags and times.</summary>
    public long Revision { get; set; }

    /// <summary>A type's table. A frozen one is made when it is first needed, and a command type has its output's.</summary>
    public PointTable this[PointType type] => _tables[(int)type] ?? CreateTable(PointKind.Of(type));

    /// <summary>The tables that have points, in the order of a class 0 response, without frozen ones that nothing has needed.</summary>
    public PointTable[] InUse => _inUse ??= FindInUse();

    public void SetDefaults(PointDefaults defaults)
    {
        _defaults = defaults;
        foreach (var table in _tables)
        {
            table?.SetDefaults(defaults);
        }
    }

    /// <summary>Applies changes whose points are known to be this map's.</summary>
    public void Apply(ReadOnlySpan<Change> changes)
    {
        _batchTime = null;
        foreach (ref readonly var change in changes)
        {
            var point = map.TwinOf(change.Point)!;
            var table = this[point.Type];
            var slot = point.Slot;
            if (_trueValues is not null && IsHiddenByForce(point, change))
            {
                continue;
            }

            if (ChangedAt is not null)
            {
                NoteAge(table, point, change);
            }

            switch (change.Kind)
            {
                case ChangeKind.Value when change.Extra is byte[] octets:
                    SetString(table, slot, octets, change);
                    break;
                case ChangeKind.Value:
                    Set(table, slot, change.Value, change);
                    break;
                case ChangeKind.Count:
                    SetCount(table, slot, change);
                    break;
                case ChangeKind.Quality:
                    Set(table, slot, table.Samples[slot].Value, change);
                    break;
                case ChangeKind.Options:
                    SetOptions(point, (PointOptions)change.Extra!);
                    break;
                default:
                    Freeze(point, change.Kind == ChangeKind.FreezeAndClear, TimeOf(change));
                    break;
            }
        }
    }

    public PointValue<T> Read<T>(Point<T> point)
    {
        var table = this[point.Type];
        var sample = table.Samples[point.Slot];
        (object Value, Quality Quality) read = point switch
        {
            Point<bool> => (sample.Value != 0, (Quality)sample.Flags),
            Point<long> => ((long)sample.Value, (Quality)sample.Flags),
            Point<DoubleBit> => ((DoubleBit)(int)sample.Value, (Quality)sample.Flags),
            Point<Interval> => (new Interval(sample.Time, (uint)sample.Value, sample.Flags), Quality.Online),
            OctetString when table.Strings![point.Slot] is { } octets => (new ReadOnlyMemory<byte>(octets), Quality.Online),
            OctetString => (ReadOnlyMemory<byte>.Empty, Quality.Restart),
            _ => (sample.Value, (Quality)sample.Flags),
        };
        return new((T)read.Value, read.Quality);
    }

    public void SetOptions(Point point, PointOptions options)
    {
        var table = this[point.Type];
        var before = table.OptionsAt(point.Slot);
        table.SetOptions(point.Slot, options);
        if (FrozenTypeOf(point) is { } frozen)
        {
            _tables[(int)frozen]?.SetOptions(point.Slot, options);
        }

        // A new threshold starts from "not beyond", so that a value already past it is reported.
        table.Baselines[point.Slot].IsSet &= (before.Rule, before.Threshold) == (options.Rule, options.Threshold);
    }

    public void Freeze(Point point, bool clear, Timestamp time)
    {
        var (table, slot) = (this[point.Type], point.Slot);
        if (table.OptionsAt(slot).CanFreeze)
        {
            // A frozen value is stored and outlives a force, so it is never the forced one.
            var running = TrueValueOf(point);
            var frozen = this[FrozenTypeOf(point)!.Value];
            ref var sample = ref frozen.Samples[slot];
            sample.Value = running.Value;
            sample.Flags = running.Flags;
            sample.Time = clock.Reported(time);
            if (point is Counter)
            {
                EndInterval(table, slot, ref sample, clear);
            }

            frozen.MarkFrozen(slot);
            sink.OnFrozen(frozen.Kind, sample);
            Report(frozen.Kind, slot, table.OptionsAt(slot), sample);
        }

        if (point is Counter)
        {
            BeginInterval(table, slot, clear, time);
        }
    }

    /// <summary>Makes the event that records a control, for the masters that have a class for it.</summary>
    public void ReportCommand(Point output, double value, CommandStatus status, Timestamp time) => Report(
        PointKind.Of(output.Type == PointType.BinaryOutput ? PointType.BinaryCommand : PointType.AnalogCommand),
        output.Slot,
        this[output.Type].OptionsAt(output.Slot),
        new() { Index = (ushort)output.Index.Value, Value = value, Flags = (byte)status, Time = time });

    private static PointType? FrozenTypeOf(Point point) => point.Type switch
    {
        PointType.Counter => PointType.FrozenCounter,
        PointType.AnalogInput => PointType.FrozenAnalog,
        _ => null,
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Set(PointTable table, int slot, double value, in Change change)
    {
        ref var sample = ref table.Samples[slot];
        ref var baseline = ref table.Baselines[slot];
        var options = table.OptionsAt(slot);
        if (change.Mode == UpdateMode.EventOnly)
        {
            Report(table.Kind, slot, options, sample with { Value = value, Flags = change.Flags, Time = TimeOf(change), Counts = 0 });
            return;
        }

        if (table.Kind.Type == PointType.Counter && change.Kind != ChangeKind.Count)
        {
            InferCounts(table, slot, value, change);
        }

        sample.Value = value;
        sample.Flags = change.Flags;
        sample.Time = change.Time.GetValueOrDefault();
        if (change.Mode == UpdateMode.Force
            || (change.Mode == UpdateMode.Detect && (change.Flags != baseline.Flags || baseline.IsLeftBy(value, table.Kind.Type, options))))
        {
            Report(table.Kind, slot, options, sample with { Time = TimeOf(change), Counts = sample.Counts - baseline.Counts });
            baseline.MoveTo(sample, options);
        }
        else if (change.Mode == UpdateMode.Initial)
        {
            baseline.MoveTo(sample, options);
        }
    }

    private void SetString(PointTable table, int slot, byte[] octets, in Change change)
    {
        var differs = !octets.AsSpan().SequenceEqual(table.Strings![slot]);
        if (change.Mode != UpdateMode.EventOnly)
        {
            table.Strings[slot] = octets;
        }

        if (change.Mode is UpdateMode.Force or UpdateMode.EventOnly || (change.Mode == UpdateMode.Detect && differs))
        {
            var sample = table.Samples[slot] with { Time = TimeOf(change), Variation = (byte)octets.Length };
            sink.OnEvent(table.Kind, slot, table.Kind.ClassOf(table.OptionsAt(slot)), sample, octets);
        }
    }

    private void Report(PointKind kind, int slot, PointOptions options, Sample sample)
    {
        sample.Variation = _defaults.EventVariationOf(kind, options);
        sample.Time = clock.Reported(sample.Time);
        sink.OnEvent(kind, slot, _defaults.ClassOf(kind, options), sample, null);
    }

    private Timestamp TimeOf(in Change change) => change.Time ?? (_batchTime ??= clock.Now);

    private PointTable[] FindInUse() =>
    [
        .. PointKind.All.Where(kind => !kind.IsCommand && map.Seal(kind.Owner).Points.Length > 0)
            .Where(kind => !kind.IsFrozen || _tables[(int)kind.Type] is not null).Select(kind => this[kind.Type]),
    ];

    private PointTable CreateTable(PointKind kind)
    {
        _inUse = null;
        Revision++;
        var table = kind.IsCommand ? this[kind.Owner] : new(kind, this, kind.IsFrozen ? this[kind.Owner] : null);
        table.SetDefaults(_defaults);
        _tables[(int)kind.Type] = table;
        return table;
    }
}
