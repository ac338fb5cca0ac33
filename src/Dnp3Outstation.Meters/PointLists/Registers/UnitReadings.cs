using System.Runtime.InteropServices;
using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.PointLists.Registers;

/// <summary>
/// Turns one unit's registers into readings, and publishes a poll's as one update. Writes do not wait for polls, so it also sees to it
/// that an output's value from before a write is never published after it.
/// </summary>
internal sealed class UnitReadings(int unit, RegisterRow[] rows, MeterContext context)
{
    private readonly Lock _gate = new();
    private readonly List<Reading> _update = [];
    private long _writes;

    /// <summary>To be noted before a read is asked for, and passed to <see cref="Record"/> with its result.</summary>
    public long Writes => Volatile.Read(ref _writes);

    public void MarkWritten(RegisterRow row)
    {
        row.WrittenAt = Interlocked.Increment(ref _writes);
        row.KnownState = null;
    }

    public void Record(ReadBlock block, ReadOnlySpan<ushort> registers, long writesBefore)
    {
        lock (_gate)
        {
            foreach (var row in block.Rows)
            {
                var own = registers[(row.Source.Address - block.Address)..];
                own[..row.Raw.Length].CopyTo(row.Raw);
                row.HasRaw = true;
                if (row.Scale is { } scale)
                {
                    RecordScale(scale, RegisterCodec.Decode(row.Source, own), block);
                }
                else if (row.Scaled is { } scaled && !IsMarked(row, own))
                {
                    scaled.Hold(own);
                    if (row.Point.ScaleRegister!.Source is var source && block.Covers(source))
                    {
                        var content = RegisterCodec.Decode(source, registers[(source.Address - block.Address)..]);
                        Set(row, ScaledReadingOf(row, content));
                    }
                }
                else if (row.WrittenAt <= writesBefore)
                {
                    Set(row, ReadingOf(row, own));
                }
            }
        }
    }

    public ushort[] RawOf(RegisterRow row)
    {
        lock (_gate)
        {
            return row.HasRaw ? [.. row.Raw] : [];
        }
    }

    public void RecordLost(ReadBlock block) => SetAll(block, row => Reading.Lost(row.Point.Quantity));

    public void RecordRefused(ReadBlock block, string cause) => SetAll(block, row => Unavailable(row, cause));

    /// <summary>Publishes what has been recorded, of one row or of all.</summary>
    public void Publish(RegisterRow? only = null)
    {
        lock (_gate)
        {
            _update.Clear();
            foreach (var row in only is null ? rows : new ReadOnlySpan<RegisterRow>(in only))
            {
                if (row.IsUnpublished)
                {
                    row.IsUnpublished = false;
                    _update.Add(row.Latest);
                }
            }

            context.Publish(CollectionsMarshal.AsSpan(_update));
        }
    }

    private static bool IsMarked(RegisterRow row, ReadOnlySpan<ushort> registers) =>
        row.Point.InvalidContents is [_, ..] markers && markers.AsSpan().Contains(RegisterCodec.BitsOf(row.Source, registers));

    private static void Set(RegisterRow row, Reading reading)
    {
        row.Scaled?.Drop();
        row.Latest = reading;
        row.IsUnpublished = true;
        row.KnownState = reading.IsOnline ? reading.Value != 0 : null;
    }

    private void SetAll(ReadBlock block, Func<RegisterRow, Reading> readingOf)
    {
        lock (_gate)
        {
            foreach (var row in block.Rows)
            {
                row.HasRaw = false;
                if (row.Scale is not { } scale)
                {
                    Set(row, readingOf(row));
                    continue;
                }

                scale.Latest = null;
                foreach (var user in scale.Users)
                {
                    Set(user, readingOf(user));
                }
            }
        }
    }

    private void RecordScale(ScaleContent scale, double content, ReadBlock block)
    {
        scale.Latest = content;
        foreach (var user in scale.Users)
        {
            if (user.Scaled!.HeldWith is { } before && !block.Covers(user.Source))
            {
                Set(user, before == content
                    ? ScaledReadingOf(user, content)
                    : Unavailable(user, "Its scale changed between two requests. Allow a wider gap, so that one request reads both."));
            }
        }
    }

    // Where the count wraps, and what all ones reads as, move with the scale.
    private Reading ScaledReadingOf(RegisterRow row, double content)
    {
        if (row.Scaled!.GuardedWith != content && row.Point.ScaleRegister!.Applied(Scaling.None, content) is { } scaling)
        {
            row.Scaled.GuardedWith = content;
            context.GuardCount(row.Point.Quantity, RegisterCounts.RuleOf(row.Point, unit, scaling.Factor));
        }

        return ReadingOf(row, row.Scaled.Release(content));
    }

    private Reading ReadingOf(RegisterRow row, ReadOnlySpan<ushort> registers)
    {
        if (IsMarked(row, registers))
        {
            return Unavailable(row, "Its registers hold the value that means no reading.");
        }

        return row.Source.Encoding == RegisterEncoding.Text
            ? ReadingOf(row, 0) with { Text = RegisterCodec.DecodeText(row.Source, registers) }
            : ReadingOf(row, RegisterCodec.Decode(row.Source, registers));
    }

    private Reading ReadingOf(RegisterRow row, double value)
    {
        var point = row.Point;
        if (!double.IsFinite(value) || (point.Type == ListedType.DoubleBit && value is not (0 or 1 or 2 or 3)))
        {
            return Unavailable(row, "Its registers hold no valid value; check the data type, the word order and any scale register.");
        }

        row.IsReported = false;
        return point.Type is ListedType.Binary or ListedType.BinaryOutput ? new(point.Quantity, value != 0) : new(point.Quantity, value);
    }

    private Reading Unavailable(RegisterRow row, string cause)
    {
        if (!row.IsReported)
        {
            row.IsReported = true;
            context.Logger.RowUnavailable(row.Point.Row, row.Point.Name, cause);
        }

        return Reading.Unavailable(row.Point.Quantity);
    }
}
