using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Meters.Backends.SunSpec;

internal static partial class SunSpecLog
{
    [LoggerMessage(LogLevel.Information, "Reading SunSpec model {Model} at {Address} of unit {Unit}: maker '{Maker}', serial '{Serial}'.")]
    public static partial void ModelFound(this ILogger logger, int model, int address, int unit, string maker, string serial);

    [LoggerMessage(LogLevel.Warning, "Unit {Unit} has the models {Others} besides {Model}, which is read. Choose with sunspec.model.")]
    public static partial void OtherModels(this ILogger logger, int unit, int model, string others);

    [LoggerMessage(LogLevel.Warning,
        "The energy of unit {Unit} keeps rising in the direction opposite to its power. See sunspec.invertPower.")]
    public static partial void PowerContradictsEnergy(this ILogger logger, int unit);
}
