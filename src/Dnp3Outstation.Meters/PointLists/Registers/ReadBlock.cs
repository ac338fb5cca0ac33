using Dnp3Outstation.Meters.Modbus;

namespace Dnp3Outstation.Meters.PointLists.Registers;

/// <summary>Neighbouring rows that one request reads. A value is never split between two, so it cannot be torn.</summary>
/// <param name="rows">Rows of one table, in the order of their addresses.</param>
internal sealed class ReadBlock(ListedPoint[] rows)
{
    public IReadOnlyList<ListedPoint> Rows => rows;

    public RegisterTable Table => rows[0].Source!.Table;

    public int Address => rows[0].Source!.Address;

    public int Length { get; } = rows.Max(row => row.Source!.Address + row.Source.Length) - rows[0].Source!.Address;

    public static List<ReadBlock> Plan(IEnumerable<ListedPoint> rows, ModbusMeterOptions options)
    {
        List<ReadBlock> blocks = [];
        List<ListedPoint> open = [];
        var end = 0;
        foreach (var row in rows.Where(row => row.Source!.Readable).OrderBy(row => (row.Source!.Table, row.Source.Address)))
        {
            var source = row.Source!;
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

    /// <summary>Two smaller blocks with the same rows; none if all the rows are at one address.</summary>
    public ReadBlock[] Halves()
    {
        var addresses = rows.Select(row => row.Source!.Address).Distinct().ToList();
        var cut = Array.FindIndex(rows, row => row.Source!.Address == addresses[addresses.Count / 2]);
        return cut == 0 ? [] : [new(rows[..cut]), new(rows[cut..])];
    }

    public async Task<ushort[]> ReadAsync(ModbusUnit unit, CancellationToken cancellationToken)
    {
        var address = (ushort)Address;
        if (!rows[0].Source!.IsInBitTable)
        {
            return await (Table == RegisterTable.HoldingRegisters
                ? unit.ReadHoldingRegistersAsync(address, Length, cancellationToken)
                : unit.ReadInputRegistersAsync(address, Length, cancellationToken)).ConfigureAwait(false);
        }

        var bits = await (Table == RegisterTable.Coils
            ? unit.ReadCoilsAsync(address, Length, cancellationToken)
            : unit.ReadDiscreteInputsAsync(address, Length, cancellationToken)).ConfigureAwait(false);
        return Array.ConvertAll(bits, bit => (ushort)(bit ? 1 : 0));
    }
}
