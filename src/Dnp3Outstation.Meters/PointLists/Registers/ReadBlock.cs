using Dnp3Outstation.Meters.Modbus;

namespace Dnp3Outstation.Meters.PointLists.Registers;

/// <summary>
/// Neighbouring rows that one request reads. A value is never split between two, so it cannot be torn. A block that alone gets no
/// answer falls silent. It is due for another try after a rest that doubles each time, and an answer ends the silence.
/// </summary>
/// <param name="rows">Rows of one table, in the order of their addresses.</param>
internal sealed class ReadBlock(RegisterRow[] rows)
{
    private TimeSpan _rest;
    private long _silentAt;
    private ModbusRequest? _request;

    public RegisterRow[] Rows => rows;

    /// <summary>The number of the poll that last asked for it.</summary>
    public long LastPoll { get; set; }

    /// <summary>Whether it is not answered, although the unit's other blocks are.</summary>
    public bool IsSilent => rows[0].IsSilent;

    public int Address { get; } = rows[0].Source.Address;

    public int Length { get; } = rows.Max(row => row.Source.Address + row.Source.Length) - rows[0].Source.Address;

    /// <summary>What was last recorded of it. The lock of the unit's readings guards them.</summary>
    public ushort[] Registers => field ??= new ushort[Length];

    public static List<ReadBlock> Plan(IEnumerable<RegisterRow> rows, ModbusMeterOptions options)
    {
        List<ReadBlock> blocks = [];
        List<RegisterRow> open = [];
        var end = 0;
        foreach (var row in rows.Where(row => row.Source.Readable).OrderBy(row => (row.Source.Table, row.Source.Address)))
        {
            var source = row.Source;
            var most = source.IsInBitTable ? ModbusUnit.MaxBitsRead : options.MaxRegisters;
            var rowEnd = source.Address + source.Length;
            if (open is [{ Source: { } first }, ..]
                && (first.Table != source.Table || source.Address - end > options.MaxGap
                    || (rowEnd > end && rowEnd - first.Address > most)))
            {
                blocks.Add(new([.. open]));
                open.Clear();
            }

            end = open.Count == 0 ? rowEnd : Math.Max(end, rowEnd);
            open.Add(row);
        }

        return open.Count == 0 ? blocks : [.. blocks, new([.. open])];
    }

    public bool Covers(RegisterSource source) =>
        source.Table == rows[0].Source.Table && source.Address >= Address && source.Address + source.Length <= Address + Length;

    /// <summary>Two smaller blocks with the same rows; none if all the rows are at one address.</summary>
    public ReadBlock[] Halves()
    {
        var addresses = rows.Select(row => row.Source.Address).Distinct().ToList();
        var cut = Array.FindIndex(rows, row => row.Source.Address == addresses[addresses.Count / 2]);
        return cut == 0 ? [] : [new(rows[..cut]), new(rows[cut..])];
    }

    /// <summary>Marks it as silent, and doubles the time until it is tried again.</summary>
    public void FallSilent(ModbusUnitOptions timing, TimeProvider time)
    {
        _rest = TimeSpan.FromTicks(Math.Min(IsSilent ? 2 * _rest.Ticks : timing.Timeout.Ticks, timing.MaxBackOff.Ticks));
        _silentAt = time.GetTimestamp();
        Array.ForEach(rows, row => row.IsSilent = true);
    }

    public void Answered()
    {
        if (IsSilent)
        {
            Array.ForEach(rows, row => row.IsSilent = false);
        }
    }

    public bool IsDue(TimeProvider time) => IsSilent && time.GetElapsedTime(_silentAt) >= _rest;

    public ReadOnlySpan<ushort> RegistersOf(RegisterSource source) => Registers.AsSpan(source.Address - Address, source.Length);

    /// <summary>The request of a poll. A block belongs to one unit, and the poller judges for itself when to leave that alone.</summary>
    public ModbusRequest RequestTo(ModbusUnit unit) =>
        _request ??= new(unit.Id, (ModbusFunction)rows[0].Source.Table, (ushort)Address, (ushort)Length) { BacksOff = false };

    public Task<ushort[]> ReadAsync(ModbusUnit unit, int retries, bool isUrgent, CancellationToken cancellationToken) =>
        unit.ReadAsync((ModbusFunction)rows[0].Source.Table, (ushort)Address, Length, retries, isUrgent, cancellationToken);
}
