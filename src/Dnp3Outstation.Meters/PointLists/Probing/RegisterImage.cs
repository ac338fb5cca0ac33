using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Meters.PointLists.Registers;

namespace Dnp3Outstation.Meters.PointLists.Probing;

/// <summary>The registers that a probe has read. Each value is read whole, and only once. Nothing here can write.</summary>
internal sealed class RegisterImage(ModbusClient client, ModbusMeterOptions options)
{
    // A unit that has never answered is given up after so many requests.
    private const int MostSilences = 3;

    private readonly Dictionary<(int Unit, RegisterTable Table, int Address, int Length), Outcome> _read = [];
    private readonly Dictionary<int, (int Count, ModbusException Last)> _silences = [];
    private readonly HashSet<int> _answering = [];

    public int UnitOf(RegisterSource source) => source.Unit ?? options.Unit;

    public Outcome this[RegisterSource source] => _read[KeyOf(source)];

    /// <summary>Reads what has not been read, telling what share of it is done.</summary>
    public async Task FillAsync(IEnumerable<RegisterSource> sources, Action<double> progress, CancellationToken cancellationToken)
    {
        var wanted = sources.DistinctBy(KeyOf).Where(source => !_read.ContainsKey(KeyOf(source)))
            .Select(source => new RegisterRow(new(0, ListedType.Analog, 0, "") { Source = source }))
            .ToList();
        var before = _read.Count;
        foreach (var rows in wanted.GroupBy(row => UnitOf(row.Source)))
        {
            var unit = client.GetUnit(rows.Key, options.UnitTiming.GetValueOrDefault(rows.Key, options.Timing));
            var blocks = new Stack<ReadBlock>(Enumerable.Reverse(ReadBlock.Plan(rows, options)));
            while (blocks.TryPop(out var block))
            {
                foreach (var half in Enumerable.Reverse(await ReadAsync(unit, block, cancellationToken).ConfigureAwait(false)))
                {
                    blocks.Push(half);
                }

                progress((double)(_read.Count - before) / wanted.Count);
            }
        }
    }

    private (int, RegisterTable, int, int) KeyOf(RegisterSource source) => (UnitOf(source), source.Table, source.Address, source.Length);

    /// <returns>The smaller blocks to try in its place, if it was refused.</returns>
    private async Task<ReadBlock[]> ReadAsync(ModbusUnit unit, ReadBlock block, CancellationToken cancellationToken)
    {
        var silences = _silences.GetValueOrDefault(unit.Id);
        if (silences.Count >= MostSilences && !_answering.Contains(unit.Id))
        {
            Record(block, _ => new([], silences.Last));
            return [];
        }

        try
        {
            var registers = await block.ReadAsync(unit, unit.Options.Retries, isUrgent: false, cancellationToken).ConfigureAwait(false);
            _answering.Add(unit.Id);
            Record(block, source => new([.. registers.Skip(source.Address - block.Address).Take(source.Length)], null));
        }
        catch (ModbusException error) when (!error.UnitAnswered)
        {
            _silences[unit.Id] = (silences.Count + 1, error);
            Record(block, _ => new([], error));
        }
        catch (ModbusException error)
        {
            _answering.Add(unit.Id);
            if (error.Code is ModbusExceptionCode.IllegalDataAddress or ModbusExceptionCode.IllegalDataValue
                && block.Halves() is [_, _] halves)
            {
                return halves;
            }

            Record(block, _ => new([], error));
        }

        return [];
    }

    private void Record(ReadBlock block, Func<RegisterSource, Outcome> outcomeOf)
    {
        foreach (var row in block.Rows)
        {
            _read[KeyOf(row.Source)] = outcomeOf(row.Source);
        }
    }

    internal sealed record Outcome(ushort[] Registers, ModbusException? Error);
}
