using System.Runtime.InteropServices;
using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.PointLists.Registers;

/// <summary>
/// Turns one unit's registers into readings, and publishes a poll's as one update. Writes do not wait for polls, so it also sees to it
/// that an output's value from before a write is never published after it.
/// </summary>
internal sealed class UnitReadings(RegisterRow[] rows, MeterContext context)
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
                if (row.WrittenAt <= writesBefore)
                {
                    Set(row, ReadingOf(row, registers[(row.Source.Address - block.Address)..]));
                }
            }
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

    private static void Set(RegisterRow row, Reading reading)
    {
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
                Set(row, readingOf(row));
            }
        }
    }

    private Reading ReadingOf(RegisterRow row, ReadOnlySpan<ushort> registers)
    {
        var (point, source) = (row.Point, row.Source);
        if (point.InvalidContents.Length > 0 && point.InvalidContents.AsSpan().Contains(RegisterCodec.BitsOf(source, registers)))
        {
            return Unavailable(row, "Its registers hold the value that means no reading.");
        }

        var value = source.Encoding == RegisterEncoding.Text ? 0 : RegisterCodec.Decode(source, registers);
        if (!double.IsFinite(value) || (point.Type == ListedType.DoubleBit && value is not (0 or 1 or 2 or 3)))
        {
            return Unavailable(row, "Its registers hold no valid value; check the data type and the word order.");
        }

        row.IsReported = false;
        return point.Type switch
        {
            ListedType.Binary or ListedType.BinaryOutput => new(point.Quantity, value != 0),
            ListedType.OctetString => new(point.Quantity, 0) { Text = RegisterCodec.DecodeText(source, registers) },
            _ => new(point.Quantity, value),
        };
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
