using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Points;

/// <summary>The counts behind the delta variations, and the intervals between freezes.</summary>
internal sealed partial class PointDatabase
{
    private CountMarks[]? _marks;

    /// <summary>Whether a counter's counts come from an owner, and so run on across a restart.</summary>
    public bool HasOwner(int counterSlot) => _marks?[counterSlot].HasOwner == true;

    public CountMarks MarksOf(int counterSlot) => _marks?[counterSlot] ?? default;

    /// <summary>The counts between two values. A fall is a roll-over only if it is more than half the range; else it is a reset.</summary>
    private static uint CountsBetween(double before, double after)
    {
        var step = unchecked((uint)after - (uint)before);
        return after >= before || step <= int.MaxValue ? step : 0;
    }

    private ref CountMarks MarksAt(int slot) => ref (_marks ??= new CountMarks[this[PointType.Counter].Samples.Length])[slot];

    /// <summary>Takes a value that comes without a total.</summary>
    private void InferCounts(PointTable table, int slot, double value, in Change change)
    {
        ref var baseline = ref table.Baselines[slot];
        table.Samples[slot].Counts += baseline.IsCounting ? CountsBetween(table.Samples[slot].Value, value) : 0;
        baseline.IsCounting |= (change.Flags & (int)Quality.Online) != 0;
        if (change.Kind == ChangeKind.Value && _marks is not null)
        {
            _marks[slot].HasOwner = false;
        }
    }

    private void SetCount(PointTable table, int slot, in Change change)
    {
        if (change.Mode == UpdateMode.EventOnly)
        {
            Set(table, slot, change.Value, change);
            return;
        }

        ref var marks = ref MarksAt(slot);
        if (!marks.HasOwner)
        {
            TakeOwner(table, slot, change.History.Total, change.History.Series);
        }

        marks.Series = change.History.Series;
        marks.Retracted = change.Extra as uint? ?? 0;
        marks.IsInDoubt = (change.Flags & (int)Quality.Online) == 0;
        table.Samples[slot].Counts = change.History.Total - marks.Origin;
        table.Baselines[slot].IsCounting |= (change.Flags & (int)Quality.Online) != 0;
        SetCounter(table, slot, change with { Flags = marks.RunningFlags(change.Flags) });
    }

    /// <summary>
    /// Sets a counter so that its event's delta is 0 while counts are in doubt or held back. They are reported by a later event.
    /// </summary>
    private void SetCounter(PointTable table, int slot, in Change change)
    {
        var marks = MarksAt(slot);
        var counts = table.Samples[slot].Counts;
        var reported = table.Baselines[slot].Counts;
        var isOverReported = marks.IsOverReported(reported, counts);
        if (!isOverReported && !marks.Withholds)
        {
            Set(table, slot, change.Value, change);
            return;
        }

        var variation = Variations.Find(table.Kind.EventGroup, _defaults.EventVariationOf(table.Kind, table.OptionsAt(slot)));
        var flags = isOverReported && variation?.IsDelta == true ? (byte)(change.Flags | CountMarks.Discontinuity) : change.Flags;
        table.Baselines[slot].Counts = counts;
        Set(table, slot, change.Value, change with { Flags = flags });
        table.Baselines[slot].Counts = reported;
    }

    private void TakeOwner(PointTable table, int slot, uint total, uint series)
    {
        ref var marks = ref MarksAt(slot);
        if (!table.Baselines[slot].IsCounting && sink.CountMarks.Load(table.Points[slot]) is { } stored)
        {
            marks = stored;
            table.Baselines[slot].Counts = total - marks.Origin;
        }
        else
        {
            var before = sink.CountMarks.FollowsLoss ? series - 1 : series;
            marks = marks with { Origin = total - table.Samples[slot].Counts, SeriesAtFreeze = before, SeriesAtClear = before };
            sink.CountMarks.Save(table.Points[slot], marks);
        }

        marks.HasOwner = true;
    }

    private void EndInterval(PointTable table, int slot, ref Sample frozen, bool clear)
    {
        ref var marks = ref MarksAt(slot);
        marks.Freeze(ref frozen, table.Samples[slot].Counts, clear);
        if (marks.HasOwner)
        {
            sink.CountMarks.Save(table.Points[slot], marks);
        }
    }

    /// <summary>Leaves a running counter as a freeze does: at zero after a clear, and without a discontinuity that is now frozen.</summary>
    private void BeginInterval(PointTable table, int slot, bool clear, Timestamp time)
    {
        if (MarksOf(slot).Withholds)
        {
            return;
        }

        var running = table.Samples[slot];
        var flags = HasOwner(slot) ? MarksAt(slot).RunningFlags(running.Flags) : running.Flags;
        if (clear || flags != running.Flags)
        {
            var value = clear ? 0 : running.Value;
            SetCounter(table, slot, new(table.Points[slot], ChangeKind.Count, value, flags, time, UpdateMode.Detect));
        }
    }
}
