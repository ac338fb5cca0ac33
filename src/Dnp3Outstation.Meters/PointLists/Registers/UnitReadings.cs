using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.PointLists.Registers;

/// <summary>
/// Turns one unit's registers into readings, and publishes a poll's as one update. Writes do not wait for polls, so it also sees to it
/// that an output's value from before a write is never published after it.
/// </summary>
internal sealed class UnitReadings(int unit, RegisterRow[] rows, MeterContext context)
{
    // Units are published one after another, so they need only one buffer between them, which then stays in the processor's cache.
    [ThreadStatic]
    private static Reading[]? _spareUpdate;

    private readonly Lock _gate = new();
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
            registers.CopyTo(block.Registers);
            foreach (var row in block.Rows)
            {
                var own = registers[(row.Source.Address - block.Address)..];
                if (row.ReadBy != block)
                {
                    row.ReadBy = block;
                }

                if (row.Scale is { } scale)
                {
                    RecordScale(scale, RegisterCodec.Decode(row.Source, own), block);
                }
                else if (row.Scaled is { } scaled && !IsMarked(row, own))
                {
                    scaled.Hold(own);
                    if (row.Point.ScaleRegister!.Source is var source && block.Covers(source))
                    {
                        SetScaled(row, RegisterCodec.Decode(source, block.RegistersOf(source)));
                    }
                }
                else if (row.WrittenAt <= writesBefore)
                {
                    SetDecoded(row, own);
                }
            }
        }
    }

    public ushort[] RawOf(RegisterRow row)
    {
        lock (_gate)
        {
            return row.ReadBy is { } block ? [.. block.RegistersOf(row.Source)] : [];
        }
    }

    public void RecordLost(ReadBlock block) => SetAll(block, static row => Set(row, 0, ReadingQuality.CommunicationLost));

    public void RecordRefused(ReadBlock block, string cause) => SetAll(block, row => SetUnavailable(row, cause));

    /// <summary>Publishes what has been recorded, of one row or of all.</summary>
    public void Publish(RegisterRow? only = null)
    {
        var update = _spareUpdate?.Length >= rows.Length ? _spareUpdate : new Reading[rows.Length];
        _spareUpdate = null;
        lock (_gate)
        {
            var count = 0;
            foreach (var row in only is null ? rows : new ReadOnlySpan<RegisterRow>(in only))
            {
                if (row.IsUnpublished)
                {
                    row.IsUnpublished = false;
                    ref var reading = ref update[count++];
                    reading = new(row.Point.Quantity, row.Value, row.Quality);
                    if (row is { Text: { } text, Quality: ReadingQuality.Good })
                    {
                        reading = reading with { Text = text };
                    }
                }
            }

            context.Publish(update.AsSpan(0, count));
        }

        _spareUpdate = update;
    }

    private static bool IsMarked(RegisterRow row, ReadOnlySpan<ushort> registers) =>
        row.Point.InvalidContents is [_, ..] markers && markers.AsSpan().Contains(RegisterCodec.BitsOf(row.Source, registers));

    private static void Set(RegisterRow row, double value, ReadingQuality quality)
    {
        row.Scaled?.Drop();
        row.Value = value;
        row.Quality = quality;
        row.IsUnpublished = true;
        row.KnownState = quality == ReadingQuality.Good ? value != 0 : null;
    }

    private void SetAll(ReadBlock block, Action<RegisterRow> set)
    {
        lock (_gate)
        {
            foreach (var row in block.Rows)
            {
                row.ReadBy = null;
                if (row.Scale is not { } scale)
                {
                    set(row);
                    continue;
                }

                scale.Latest = null;
                scale.Users.ForEach(set);
            }
        }
    }

    private void RecordScale(ScaleContent scale, double content, ReadBlock block)
    {
        scale.Latest = content;
        foreach (var user in scale.Users)
        {
            if (user.Scaled!.HeldWith is not { } before || block.Covers(user.Source))
            {
                continue;
            }

            if (before == content)
            {
                SetScaled(user, content);
            }
            else
            {
                SetUnavailable(user, "Its scale changed between two requests. Allow a wider gap, so that one request reads both.");
            }
        }
    }

    // Where the count wraps, and what all ones reads as, move with the scale.
    private void SetScaled(RegisterRow row, double content)
    {
        if (row.Scaled!.GuardedWith != content && row.Point.ScaleRegister!.Applied(Scaling.None, content) is { } scaling)
        {
            row.Scaled.GuardedWith = content;
            context.GuardCount(row.Point.Quantity, RegisterCounts.RuleOf(row.Point, unit, scaling.Factor));
        }

        SetNumber(row, row.Scaled.Release(content));
    }

    private void SetDecoded(RegisterRow row, ReadOnlySpan<ushort> registers)
    {
        if (IsMarked(row, registers))
        {
            SetUnavailable(row, "Its registers hold the value that means no reading.");
        }
        else if (row.Source.Encoding == RegisterEncoding.Text)
        {
            row.Text = RegisterCodec.DecodeText(row.Source, registers, row.Text);
            SetNumber(row, 0);
        }
        else
        {
            SetNumber(row, RegisterCodec.Decode(row.Source, registers));
        }
    }

    private void SetNumber(RegisterRow row, double value)
    {
        var type = row.Point.Type;
        if (!double.IsFinite(value) || (type == ListedType.DoubleBit && value is not (0 or 1 or 2 or 3)))
        {
            SetUnavailable(row, "Its registers hold no valid value; check the data type, the word order and any scale register.");
            return;
        }

        row.IsReported = false;
        Set(row, type is not (ListedType.Binary or ListedType.BinaryOutput) ? value : value != 0 ? 1 : 0, ReadingQuality.Good);
    }

    private void SetUnavailable(RegisterRow row, string cause)
    {
        if (!row.IsReported)
        {
            row.IsReported = true;
            context.Logger.RowUnavailable(row.Point.Row, row.Point.Name, cause);
        }

        Set(row, 0, ReadingQuality.Unavailable);
    }
}
