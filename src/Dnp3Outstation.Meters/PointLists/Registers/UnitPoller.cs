using System.Diagnostics.CodeAnalysis;
using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.PointLists.Registers;

/// <summary>Polls one unit, and lets writes in between its reads.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore whose wait handle is never asked for holds nothing to release.")]
internal sealed class UnitPoller(
    ModbusUnit unit, ListedPoint[] rows, ModbusMeterOptions options, MeterContext context, TroubleTally trouble)
{
    // Held from a request until its result is recorded, so that a value read before a write is never published after it.
    private readonly SemaphoreSlim _turn = new(1);
    private readonly List<ReadBlock> _blocks = ReadBlock.Plan(rows, options);
    private readonly Dictionary<Quantity, Reading> _unpublished = [];
    private readonly HashSet<int> _unavailableRows = [];

    public IReadOnlyList<ListedPoint> Rows => rows;

    public TimeSpan Timeout => unit.Options.Timeout;

    public async Task RunAsync(CancellationToken cancellationToken)
    {
        using var timer = new PeriodicTimer(options.Interval, context.Time);
        do
        {
            await PollAsync(cancellationToken).ConfigureAwait(false);
        }
        while (await timer.WaitForNextTickAsync(cancellationToken).ConfigureAwait(false));
    }

    /// <summary>Writes a value that is known to fit.</summary>
    /// <exception cref="ModbusException">The unit refused, or did not answer.</exception>
    public Task WriteAsync(ListedPoint row, double value, CancellationToken cancellationToken) => InTurnAsync(
        async () =>
        {
            var source = row.Source!;
            var address = (ushort)source.Address;
            var registers = source.IsPartOfRegister
                ? await new ReadBlock([row]).ReadAsync(unit, cancellationToken).ConfigureAwait(false)
                : new ushort[source.Length];
            RegisterCodec.TryEncode(source, value, registers);
            await ((source.IsInBitTable, Multiple: options.AlwaysWriteMultiple || registers.Length > 1) switch
            {
                (true, true) => unit.WriteCoilsAsync(address, [registers[0] != 0], cancellationToken),
                (true, false) => unit.WriteCoilAsync(address, registers[0] != 0, cancellationToken),
                (false, true) => unit.WriteRegistersAsync(address, registers, cancellationToken),
                (false, false) => unit.WriteRegisterAsync(address, registers[0], cancellationToken),
            }).ConfigureAwait(false);
        },
        cancellationToken);

    /// <summary>Reads and publishes one row out of turn. If that fails, the next poll shows why.</summary>
    public async Task ReadBackAsync(ListedPoint row, CancellationToken cancellationToken)
    {
        if (row.Source!.Readable)
        {
            await InTurnAsync(ReadAsync, cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        async Task ReadAsync()
        {
            var registers = await new ReadBlock([row]).ReadAsync(unit, cancellationToken).ConfigureAwait(false);
            _unpublished.Remove(row.Quantity);
            context.Publish(ReadingOf(row, registers));
        }
    }

    private async Task PollAsync(CancellationToken cancellationToken)
    {
        var next = 0;
        ModbusException? silence = null;
        while (next < _blocks.Count)
        {
            await InTurnAsync(ReadNextAsync, cancellationToken).ConfigureAwait(false);
        }

        await InTurnAsync(PublishAsync, cancellationToken).ConfigureAwait(false);

        async Task ReadNextAsync()
        {
            var block = _blocks[next++];
            try
            {
                var registers = silence is null ? await block.ReadAsync(unit, cancellationToken).ConfigureAwait(false) : null;
                Record(block, row => registers is null
                    ? Reading.Lost(row.Quantity)
                    : ReadingOf(row, registers.AsSpan(row.Source!.Address - block.Address)));
            }
            catch (ModbusException error) when (!error.UnitAnswered)
            {
                (silence, next) = (error, next - 1);
            }
            catch (ModbusException error) when (error.Code is ModbusExceptionCode.IllegalDataAddress or ModbusExceptionCode.IllegalDataValue
                && block.Halves() is [_, _] halves)
            {
                // One wrong address, or a request that is too long for the unit, must not cost the rows around it.
                _blocks.RemoveAt(--next);
                _blocks.InsertRange(next, halves);
            }
            catch (ModbusException error)
            {
                Record(block, row => Unavailable(row, error.Message));
            }
        }

        Task PublishAsync()
        {
            SetLost(silence);
            context.Publish([.. _unpublished.Values]);
            _unpublished.Clear();
            return Task.CompletedTask;
        }
    }

    private void Record(ReadBlock block, Func<ListedPoint, Reading> readingOf)
    {
        foreach (var row in block.Rows)
        {
            _unpublished[row.Quantity] = readingOf(row);
        }
    }

    private Reading ReadingOf(ListedPoint row, ReadOnlySpan<ushort> registers)
    {
        var source = row.Source!;
        var value = source.Encoding == RegisterEncoding.Text ? 0 : RegisterCodec.Decode(source, registers);
        if (!double.IsFinite(value) || (row.Type == ListedType.DoubleBit && value is not (0 or 1 or 2 or 3)))
        {
            return Unavailable(row, "Its registers hold no valid value; check the data type and the word order.");
        }

        _unavailableRows.Remove(row.Row);
        return row.Type switch
        {
            ListedType.Binary or ListedType.BinaryOutput => new(row.Quantity, value != 0),
            ListedType.OctetString => new(row.Quantity, 0) { Text = RegisterCodec.DecodeText(source, registers) },
            _ => new(row.Quantity, value),
        };
    }

    private Reading Unavailable(ListedPoint row, string cause)
    {
        if (_unavailableRows.Add(row.Row))
        {
            context.Logger.RowUnavailable(row.Row, row.Name, cause);
        }

        return Reading.Unavailable(row.Quantity);
    }

    private void SetLost(ModbusException? silence)
    {
        if (!trouble.Set(unit.Id, lost: silence is not null))
        {
            return;
        }

        if (silence is null)
        {
            context.Logger.UnitBack(unit.Id);
        }
        else
        {
            context.Logger.UnitLost(unit.Id, silence.Message);
        }
    }

    private async Task InTurnAsync(Func<Task> work, CancellationToken cancellationToken)
    {
        await _turn.WaitAsync(cancellationToken).ConfigureAwait(false);
        try
        {
            await work().ConfigureAwait(false);
        }
        finally
        {
            _turn.Release();
        }
    }
}
