using System.Text.Json;
using Dnp3Outstation.Meters.Backends.Ime;
using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.Profiles.Ime;

/// <summary>
/// A DNP3 profile for the IME memory module, which itself speaks only Modbus. With an <see cref="ImeMeter"/> every logged record becomes
/// events with its own time; with any other meter the same points report changes in the ordinary way.
/// </summary>
public sealed class ImeProfile : MeterProfile
{
    private static readonly PointOptions Measurement = new() { Class = EventClass.Class2, Variation = 5, EventVariation = 7 };
    private static readonly PointOptions Energy = new() { Class = EventClass.Class3, Variation = 1, EventVariation = 5 };
    private static readonly PointOptions Failure = new() { Class = EventClass.Class1, Variation = 2, EventVariation = 2 };

    // These make no events, which could push a logged record out of a full buffer.
    private static readonly PointOptions History = new() { Class = EventClass.None, Variation = 1, CanFreeze = false };
    private static readonly PointOptions Interval = new() { Class = EventClass.None, Variation = 1 };
    private static readonly PointOptions Erase =
        new() { Class = EventClass.None, Variation = 2, RequireSelect = true, Controls = ControlCodes.TwoStateOrPulse };

    // Logged records become events of these very points.
    internal override bool IsFixed(PointType type) => true;

    /// <inheritdoc/>
    protected override void Define(ProfileMap map)
    {
        ArgumentNullException.ThrowIfNull(map);
        foreach (var field in ImeLoggedPoints.Fields)
        {
            var (type, index) = ImeLoggedPoints.PlaceOf(field);
            map.Add(type, index, Words(field), new(ImeFieldInfo.Of(field).Quantity), type == PointType.Counter ? Energy : Measurement);
        }

        for (var bit = 0; bit < ImeQuantities.Failures.Count; bit++)
        {
            map.Add(PointType.BinaryInput, bit, $"Failure: {Words((ImeFailures)(1 << bit))}", new(ImeQuantities.Failures[bit]), Failure);
        }

        map.Add(PointType.AnalogInput, 37, "Last failure's bits", new(ImeQuantities.LastFailure), History);
        map.Add(PointType.AnalogInput, 38, "Last failure's time since 1970", Seconds(ImeQuantities.LastFailureTime), History);
        map.Add(PointType.AnalogOutput, 0, "Real-time interval", Seconds(ImeQuantities.RealTimeInterval), Interval);
        map.Add(PointType.AnalogOutput, 1, "Record type", new(ImeQuantities.RecordType), Interval with { RequireSelect = true });
        map.Add(PointType.AnalogOutput, 2, "Energy interval", Seconds(ImeQuantities.EnergyInterval), Interval);
        map.Add(PointType.BinaryOutput, 0, "Erase the energy log", new(ImeQuantities.EraseEnergyLog), Erase);
        map.Add(PointType.BinaryOutput, 1, "Erase the real-time log", new(ImeQuantities.EraseRealTimeLog), Erase);
    }

    /// <inheritdoc/>
    protected override ProfileSession CreateSession() => new ImeSession();

    private static PointSource Seconds(Quantity quantity) => new(quantity) { Unit = "s" };

    // "VoltageThdL1" becomes "Voltage THD L1", and "AnalogOutputSlot2" becomes "Analog output slot 2".
    private static string Words(Enum name)
    {
        var words = JsonNamingPolicy.KebabCaseLower.ConvertName(name.ToString()).Split('-').Select(word => word switch
        {
            "thd" or ['l', >= '1' and <= '3', ..] => word.ToUpperInvariant(),
            [.. var noun, >= '0' and <= '9' and var number] => $"{noun} {number}",
            _ => word,
        });
        var text = string.Join(' ', words);
        return char.ToUpperInvariant(text[0]) + text[1..];
    }
}
