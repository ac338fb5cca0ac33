using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Meters.PointLists.Registers;

internal static partial class RegisterLog
{
    [LoggerMessage(LogLevel.Warning, "The points of unit {Unit} are COMM_LOST. {Cause}")]
    public static partial void UnitLost(this ILogger logger, byte unit, string cause);

    [LoggerMessage(LogLevel.Information, "Modbus unit {Unit} answers again")]
    public static partial void UnitBack(this ILogger logger, byte unit);

    [LoggerMessage(LogLevel.Warning, "The points of one read are COMM_LOST, {Count} from row {Row}; the unit answers the others. {Cause}")]
    public static partial void BlockSilent(this ILogger logger, int row, int count, string cause);

    [LoggerMessage(LogLevel.Information, "The read that starts at row {Row} is answered again")]
    public static partial void BlockBack(this ILogger logger, int row);

    [LoggerMessage(LogLevel.Warning, "Row {Row} ('{Name}') is not online. {Cause}")]
    public static partial void RowUnavailable(this ILogger logger, int row, string name, string cause);

    [LoggerMessage(LogLevel.Warning, "The write to '{Name}' failed. {Cause}")]
    public static partial void WriteFailed(this ILogger logger, string name, string cause);

    [LoggerMessage(LogLevel.Error, "The pulse of '{Name}' has not been ended, and the output may still be driven")]
    public static partial void PulseNotEnded(this ILogger logger, string name);

    [LoggerMessage(LogLevel.Warning, "{Map} has no register for {Count} points, which will not come online. The first are: {Names}")]
    public static partial void PointsWithoutRegister(this ILogger logger, string map, int count, string names);

    [LoggerMessage(LogLevel.Warning, "{Map}, row {Row}: '{Name}' is neither a quantity nor the name of a point.{Hint}")]
    public static partial void RowWithoutPoint(this ILogger logger, string map, int row, string name, string hint);
}
