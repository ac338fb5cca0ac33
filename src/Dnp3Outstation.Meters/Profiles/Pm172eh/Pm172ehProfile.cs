using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.Profiles.Pm172eh;

/// <summary>
/// The SATEC PM172EH power meter. Each outstation has its own set-up, which masters change through analog outputs, and which a store
/// keeps across restarts.
/// </summary>
public sealed class Pm172ehProfile : MeterProfile
{
    /// <summary>The analog output that holds the PT ratio, in tenths.</summary>
    public const int PtRatioOutput = Ao.PtRatio;

    private readonly Setup _setup;

    /// <summary>Makes the profile.</summary>
    /// <param name="options">The settings, or null for a meter as it leaves the factory.</param>
    /// <exception cref="ArgumentException">A setting is out of range, or does not fit the others; the message names it.</exception>
    public Pm172ehProfile(Pm172ehOptions? options = null)
    {
        options ??= new();
        Setting.InRange("pm172eh.currentOverRange", options.CurrentOverRange, 1, 10);
        Setting.OneOf("pm172eh.voltageInput", options.VoltageInput, 120, 690);
        Setting.OneOf("pm172eh.port", options.Port, 1, 2);
        Setting.InRange("pm172eh.firmwareVersion", options.FirmwareVersion, 0, ushort.MaxValue);
        Setting.InRange("pm172eh.firmwareBuild", options.FirmwareBuild, 0, ushort.MaxValue);
        _setup = SetupChange.AtStartUp(options);
    }

    /// <summary>
    /// For a master: the quantity that a point measures, and its 32-bit counts for one base unit. Null for a point that has no unit.
    /// </summary>
    /// <param name="point">A point of this profile's map.</param>
    /// <param name="ptRatioTenths">The meter's PT ratio, which decides the units of voltages and powers.</param>
    public static PointSource? ScaleOf(Point point, int ptRatioTenths = 10)
    {
        ArgumentNullException.ThrowIfNull(point);
        Setting.InRange(nameof(ptRatioTenths), ptRatioTenths, 10, 65000);
        return DataPoints.Find(point.Type, point.Index.Value) is { Measure: not Measure.None, Quantity.Length: > 0 } row
            ? new(row.Quantity, Scale.Of(row.Measure, new Setup(new()).With(Ao.PtRatio, ptRatioTenths)).Factor)
            : null;
    }

    internal override bool IsFixed(PointType type) => type is PointType.BinaryOutput or PointType.AnalogOutput;

    /// <inheritdoc/>
    protected override void Define(ProfileMap map)
    {
        map.Options = ProtocolOptions.OutstationIn(_setup);
        map.MasterOptions = ProtocolOptions.MasterIn(_setup);
        map.BinaryScanTime = TimeSpan.FromMilliseconds(50);
        map.AnalogScanTime = TimeSpan.FromMilliseconds(200);

        // Cleared amounts are restored only for the counters that are declared with their quantity.
        var declared = _setup.With(Ao.PhaseEnergies, 1);
        foreach (var row in DataPoints.All)
        {
            map.Add(row.Type, row.Index, row.Name, row.SourceIn(declared, Changes), row.OptionsIn(declared));
        }

        foreach (var register in SetupRegisters.All)
        {
            var options = new PointOptions { Variation = 1, Unsigned16 = register.IsUnsigned, Class = EventClass.None };
            map.Add(PointType.AnalogOutput, register.Index, register.Name, null, options);
        }

        ControlPoints.Declare(map);
        map.Want(DataPoints.All.SelectMany(row => row.Quantities));
    }

    /// <inheritdoc/>
    protected override ProfileSession CreateSession() => new Pm172ehSession(_setup, Changes);
}
