using System.Diagnostics.CodeAnalysis;
using Dnp3Outstation.Meters.Modbus;

namespace Dnp3Outstation.Meters.PointLists.Registers;

/// <summary>Writes one unit's outputs and reads them back, ahead of any polls that wait for the line.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore whose wait handle is never asked for holds nothing to release.")]
internal sealed class UnitWriter(ModbusUnit unit, UnitReadings readings, ModbusMeterOptions options)
{
    // Two outputs may be bits of one register, which is read, changed and written.
    private readonly SemaphoreSlim _changingRegister = new(1);

    public TimeSpan Timeout => unit.Options.Timeout;

    /// <summary>Writes a value that is known to fit.</summary>
    /// <exception cref="ModbusException">The unit refused or did not answer, or the control's time was too short.</exception>
    public async Task WriteAsync(RegisterRow row, double value, CancellationToken cancellationToken)
    {
        if (!row.Source.IsPartOfRegister)
        {
            await SendAsync(row, value, new ushort[row.Source.Length], cancellationToken).ConfigureAwait(false);
            return;
        }

        var registers = await TakeRegisterAsync(row, cancellationToken).ConfigureAwait(false);
        try
        {
            await SendAsync(row, value, registers, cancellationToken).ConfigureAwait(false);
        }
        finally
        {
            _changingRegister.Release();
        }
    }

    /// <summary>Reads and publishes one row out of turn. Returns why that failed, or null.</summary>
    public async Task<ModbusException?> ReadBackAsync(RegisterRow row, CancellationToken cancellationToken)
    {
        try
        {
            var (block, writes) = (new ReadBlock([row]), readings.Writes);
            var registers = await block.ReadAsync(unit, retries: 0, isUrgent: true, cancellationToken).ConfigureAwait(false);
            readings.Record(block, registers, writes);
            readings.Publish(row);
            return null;
        }
        catch (ModbusException error)
        {
            return error;
        }
    }

    /// <summary>Takes the turn to change part of a register, and reads the register. The turn is given back if that fails.</summary>
    private async Task<ushort[]> TakeRegisterAsync(RegisterRow row, CancellationToken cancellationToken)
    {
        using var window = unit.OpenWindow(cancellationToken);
        try
        {
            await _changingRegister.WaitAsync(window.Token).ConfigureAwait(false);
            try
            {
                return await new ReadBlock([row]).ReadAsync(unit, unit.Options.Retries, isUrgent: true, window.Token).ConfigureAwait(false);
            }
            catch
            {
                _changingRegister.Release();
                throw;
            }
        }
        catch (OperationCanceledException) when (window.HasClosed && !cancellationToken.IsCancellationRequested)
        {
            throw NotWritten(ModbusFailure.OutOfTime,
                $"Modbus unit {unit.Id}: the register could not be read before the control's deadline");
        }
        catch (ModbusException error)
        {
            throw NotWritten(error.Failure, error.Message, error.Code);
        }

        static ModbusException NotWritten(ModbusFailure failure, string message, ModbusExceptionCode code = default) =>
            new(failure, message, code) { WasSent = false };
    }

    private async Task SendAsync(RegisterRow row, double value, ushort[] registers, CancellationToken cancellationToken)
    {
        var address = (ushort)row.Source.Address;
        RegisterCodec.TryEncode(row.Source, value, registers);
        readings.MarkWritten(row);
        try
        {
            await ((row.Source.IsInBitTable, Multiple: options.AlwaysWriteMultiple || registers.Length > 1) switch
            {
                (true, true) => unit.WriteCoilsAsync(address, [registers[0] != 0], cancellationToken),
                (true, false) => unit.WriteCoilAsync(address, registers[0] != 0, cancellationToken),
                (false, true) => unit.WriteRegistersAsync(address, registers, cancellationToken),
                (false, false) => unit.WriteRegisterAsync(address, registers[0], cancellationToken),
            }).ConfigureAwait(false);
        }
        finally
        {
            readings.MarkWritten(row);
        }
    }
}
