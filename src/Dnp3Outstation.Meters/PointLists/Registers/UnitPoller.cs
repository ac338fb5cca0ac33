using System.Runtime.CompilerServices;
using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Modbus;

namespace Dnp3Outstation.Meters.PointLists.Registers;

/// <summary>
/// Polls one unit. When a block gets no answer, another is asked. If that one is answered, the first block alone is silent: its points
/// are lost, and it is tried again at growing intervals, after the rest have been published. If not, the unit is lost, and each poll
/// then asks for just one block, in rotation, until one is answered.
/// </summary>
internal sealed class UnitPoller(
    ModbusUnit unit, RegisterRow[] rows, UnitReadings readings, ModbusMeterOptions options, MeterContext context, TroubleTally trouble)
{
    // While the unit is lost, every so many tries go to any block, in case only those that were silent have come back.
    private const int TriesPerWildCard = 4;

    private readonly List<ReadBlock> _blocks = ReadBlock.Plan(rows, options);
    private readonly byte[] _reply = new byte[ModbusRequest.LongestReply];
    private ReadBlock? _lastAnswered;
    private ModbusException? _loss;
    private int _triesWhileLost;
    private long _poll;

    public async Task RunAsync(CancellationToken cancellationToken)
    {
        using var reading = unit.Link(cancellationToken);
        using var tick = new Wakeup(unit.TimersOf(context.Time));
        tick.SetEvery(options.Interval);
        while (true)
        {
            await PollAsync(reading.Token).ConfigureAwait(false);
            await tick.Wait(cancellationToken);
        }
    }

    [AsyncMethodBuilder(typeof(PooledBuilder))]
    private async ValueTask PollAsync(CancellationToken cancellationToken)
    {
        _poll++;
        if (_loss is not null && !unit.IsBackingOff)
        {
            _loss = await ReadAsync(NextToTry(), retries: 0, cancellationToken).ConfigureAwait(false);
        }

        while (_loss is null && NextUnread() is { } block)
        {
            if (await ReadAsync(block, unit.Options.Retries, cancellationToken).ConfigureAwait(false) is { } silence)
            {
                await BlameAsync(block, silence, cancellationToken).ConfigureAwait(false);
            }
        }

        Publish();
        if (_loss is null && NextSilentDue() is { } silent)
        {
            await RetryAsync(silent, cancellationToken).ConfigureAwait(false);
        }
    }

    private ReadBlock? NextUnread()
    {
        foreach (var block in _blocks)
        {
            if (!block.IsSilent && block.LastPoll != _poll)
            {
                return block;
            }
        }

        return null;
    }

    private ReadBlock? NextSilentDue()
    {
        ReadBlock? mostDue = null;
        foreach (var block in _blocks)
        {
            if (block.IsDue(context.Time) && !(mostDue?.LastPoll <= block.LastPoll))
            {
                mostDue = block;
            }
        }

        return mostDue;
    }

    private ReadBlock NextToTry()
    {
        var (wildCards, place) = Math.DivRem(_triesWhileLost, TriesPerWildCard);
        _triesWhileLost++;
        var likely = _blocks.FindAll(block => !block.IsSilent);
        return place == TriesPerWildCard - 1 ? _blocks[^(1 + (wildCards % _blocks.Count))]
            : likely[(_triesWhileLost - wildCards) % likely.Count];
    }

    private async Task BlameAsync(ReadBlock block, ModbusException silence, CancellationToken cancellationToken)
    {
        var witness = _lastAnswered is { IsSilent: false } && _lastAnswered != block
            ? _lastAnswered
            : _blocks.FindLast(other => other != block && !other.IsSilent);
        if (witness is null || await ReadAsync(witness, retries: 0, cancellationToken).ConfigureAwait(false) is not null)
        {
            _loss = silence;
            _triesWhileLost = 0;
            return;
        }

        block.FallSilent(unit.Options, context.Time);
        readings.RecordLost(block);
        context.Logger.BlockSilent(block.Rows[0].Point.Row, block.Rows.Length, silence.Message);
    }

    private async Task RetryAsync(ReadBlock block, CancellationToken cancellationToken)
    {
        if (await ReadAsync(block, retries: 0, cancellationToken).ConfigureAwait(false) is null)
        {
            Publish();
        }
        else
        {
            block.FallSilent(unit.Options, context.Time);
        }
    }

    /// <summary>Reads a block and records what the unit says. Returns the failure if it says nothing.</summary>
    [AsyncMethodBuilder(typeof(PooledBuilder<>))]
    private async ValueTask<ModbusException?> ReadAsync(ReadBlock block, int retries, CancellationToken cancellationToken)
    {
        block.LastPoll = _poll;
        try
        {
            var writes = readings.Writes;
            await unit.RequestAsync(block.RequestTo(unit), _reply, retries, window: null, cancellationToken).ConfigureAwait(false);
            Record(block, writes);
        }
        catch (ModbusException error) when (!error.UnitAnswered)
        {
            return error;
        }
        catch (ModbusException error) when (error.Code is ModbusExceptionCode.IllegalDataAddress or ModbusExceptionCode.IllegalDataValue
            && block.Halves() is [_, _] halves)
        {
            // One wrong address, or a request that is too long for the unit, must not cost the rows around it.
            var place = _blocks.IndexOf(block);
            _blocks.RemoveAt(place);
            _blocks.InsertRange(place, halves);
            block.Answered();
            block = halves[0];
        }
        catch (ModbusException error)
        {
            readings.RecordRefused(block, error.Message);
        }

        if (block.IsSilent)
        {
            context.Logger.BlockBack(block.Rows[0].Point.Row);
        }

        block.Answered();
        _lastAnswered = block;
        return null;
    }

    private void Record(ReadBlock block, long writesBefore)
    {
        Span<ushort> registers = stackalloc ushort[block.Length];
        block.RequestTo(unit).Unpack(_reply, registers);
        readings.Record(block, registers, writesBefore);
    }

    private void Publish()
    {
        if (_loss is not null)
        {
            _blocks.ForEach(readings.RecordLost);
        }

        if (trouble.Set(unit.Id, lost: _loss is not null))
        {
            if (_loss is null)
            {
                context.Logger.UnitBack(unit.Id);
            }
            else
            {
                context.Logger.UnitLost(unit.Id, _loss.Message);
            }
        }

        readings.Publish();
    }
}
