using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Meters.Modbus;

public sealed partial class ModbusClient
{
    /// <summary>Is raised after each attempt at a request, in order, while the line is still held. A handler must not block.</summary>
    public event EventHandler<ModbusExchange>? Exchanged;

    /// <summary>How each unit that has been asked is answering, by address.</summary>
    public IReadOnlyList<ModbusUnitStatus> GetUnitStatus() =>
        [.. _health.Values.Select(health => health.Tally.Read()).Where(each => each.Requests > 0).OrderBy(each => each.Unit)];

    private void Record(ModbusUnit unit, ModbusRequest request, long start, ReadOnlySpan<byte> reply, ModbusException? failure)
    {
        var took = Time.GetElapsedTime(start);
        unit.Health.Tally.Add(took, failure, unit.Options.Retries);
        try
        {
            Exchanged?.Invoke(this, new(Time.GetUtcNow() - took, took, request.Unit, request.ToPdu(), reply.ToArray(), failure));
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // A write that has been carried out must not be reported as failed.
            LogHandlerThrew(error);
        }
    }

    [LoggerMessage(LogLevel.Error, "A handler of Modbus exchanges threw")]
    private partial void LogHandlerThrew(Exception error);
}
