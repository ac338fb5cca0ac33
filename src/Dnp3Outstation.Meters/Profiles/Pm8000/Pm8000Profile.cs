using Dnp3Outstation.Options;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.Profiles.Pm8000;

/// <summary>The Schneider Electric PowerLogic PM8000, with its factory map or one of your own.</summary>
public sealed class Pm8000Profile : MeterProfile
{
    private static readonly TimeSpan ConfirmTimeout = TimeSpan.FromSeconds(10);
    private static readonly PointOptions Output = new() { Class = EventClass.None, Variation = 2, Controls = ControlCodes.Any };

    private readonly IReadOnlyList<Pm8000Export> _exports;
    private readonly Pm8000Import[] _relays;

    /// <summary>Creates the profile.</summary>
    /// <exception cref="ArgumentException">A setting is outside the meter's range.</exception>
    public Pm8000Profile(Pm8000Options? options = null)
    {
        options ??= new();
        _exports = options.AllExports();
        Options = options with { Imports = [.. options.Imports], Ports = [.. options.Ports] };
        _relays = [.. Options.Imports.Where(import => import.PointType == PointType.BinaryOutput)];
    }

    /// <summary>The set-up.</summary>
    public Pm8000Options Options { get; }

    internal override PointOptions? TypicalOptions(PointType type) => type switch
    {
        PointType.BinaryOutput or PointType.AnalogOutput => Output,
        PointType.BinaryInput or PointType.AnalogInput or PointType.Counter => OptionsOf(new() { Type = type }),
        _ => null,
    };

    /// <inheritdoc/>
    protected override void Define(ProfileMap map)
    {
        map.Options = new()
        {
            Requests = Pm8000Requests.Create(),
            TimeSyncPeriod = Options.TimeSyncPeriod,
            MaxControlsPerRequest = 10,
            TimeAsRange = true,
        };
        map.MasterOptions = Options.Ports is [var only] ? only.ApplyTo(PortDefaults()) : PortDefaults();
        map.TimeZone = Options.TimeZone ?? TimeZoneInfo.Utc;

        foreach (var export in _exports)
        {
            map.Add(export.PointType, export.Index!.Value, export.Name ?? export.Quantity, export.Source, OptionsOf(export));
        }

        foreach (var (index, import) in Options.Imports.GroupBy(import => import.PointType).SelectMany(ofType => ofType.Index()))
        {
            var source = new PointSource(Pm8000Quantity.Of(import.Quantity), import.Scale);
            map.Add(import.PointType, index, import.Name ?? import.Quantity, source, Output);
        }

        // No master can assign a class, so a map without events never needs a scan.
        map.AddListed();
        if (map.Points.Any(point => PointKind.Of(point.Type).ClassOf(point.Options) != EventClass.None))
        {
            map.BinaryScanTime = TimeSpan.FromMilliseconds(20);
            map.AnalogScanTime = TimeSpan.FromSeconds(1);
        }
    }

    /// <inheritdoc/>
    protected override ProfileSession CreateSession() => new Pm8000Session(Options, _relays);

    private static MasterOptions PortDefaults() => MasterOptions.Unaddressed with
    {
        ConfirmTimeout = ConfirmTimeout,
        Events = new() { Capacity = 25, CapacityByType = new Dictionary<PointType, int> { [PointType.AnalogInput] = 50 } },
        Unsolicited = new()
        {
            HoldTime = TimeSpan.FromSeconds(1),
            HoldJitter = TimeSpan.FromSeconds(9),
            HoldCount = int.MaxValue,
            ConfirmTimeout = ConfirmTimeout,
        },
    };

    // The factory's points are 16-bit and without flags; the other defaults are the nearest to that.
    private static PointOptions OptionsOf(Pm8000Export export) => new()
    {
        Class = (EventClass)export.Class,
        Deadband = export.Deadband,
        CanFreeze = export.Freeze,
        FrozenClass = (EventClass)export.FrozenClass,
        Variation = export.PointType switch { PointType.AnalogInput => 4, PointType.Counter => 6, _ => 1 },
        EventVariation = 2,
        FrozenVariation = export.PointType == PointType.Counter ? 10 : 6,
        FrozenEventVariation = 2,
    };
}
