using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Meters.Modbus;

public sealed partial class ModbusClient
{
    private readonly ConcurrentDictionary<byte, UnitTally> _tallies = [];

    /// <summary>Is raised after each attempt at a request, in order, while the line is still held. A handler must not block.</summary>
    public event EventHandler<ModbusExchange>? Exchanged;

    /// <summary>How each unit that has been asked is answering, by address.</summary>
    public IReadOnlyList<ModbusUnitStatus> GetUnitStatus() => [.. _tallies.Values.Select(tally => tally.Read()).OrderBy(each => each.Unit)];

    private void Record(ModbusRequest request, ModbusUnitOptions options, long start, byte[]? reply, ModbusException? failure)
    {
        var took = Time.GetElapsedTime(start);
        _tallies.GetOrAdd(request.Unit, static (unit, time) => new(unit, time), Time).Add(took, failure, options.Retries);
        try
        {
            Exchanged?.Invoke(this, new(Time.GetUtcNow() - took, took, request.Unit, request.ToPdu(), reply?.ToArray(), failure));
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
