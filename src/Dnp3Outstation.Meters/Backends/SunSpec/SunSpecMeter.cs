using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.Backends.SunSpec;

/// <summary>
/// A SunSpec meter (models 201 to 204 and 211 to 214) or inverter (101 to 103, 111 to 113 and 701). It finds its model by itself, at the
/// start and after every failure, and never writes. Power from the grid is positive, so what an inverter produces is export.
/// </summary>
public sealed class SunSpecMeter : PolledMeter
{
    // Searching: the first poll of a run looks for the model. Reading: each later poll reads that model.
    // A poll throws if the device is silent or the model has moved. That ends the run, and the supervisor's next run searches again.

    private readonly ModbusUnit _unit;
    private readonly SunSpecOptions _options;
    private readonly Dictionary<Quantity, double> _values = [];
    private readonly HashSet<Quantity> _everGiven = [];
    private readonly DirectionWatch _direction = new();
    private OpenModel? _model;
    private string _serial = "";

    /// <summary>Creates a meter that starts to poll when its first outstation starts. The device need not be there yet.</summary>
    /// <param name="unit">The device. Its line stays the caller's to dispose of, after the outstation.</param>
    /// <param name="options">Which model is read, and how.</param>
    /// <exception cref="ArgumentException">An option is out of range.</exception>
    public SunSpecMeter(ModbusUnit unit, SunSpecOptions? options = null)
        : base(options?.Interval)
    {
        _unit = unit ?? throw new ArgumentNullException(nameof(unit));
        _options = (options ?? new()).Validated();

        // Each request has its own timeout, and a search on a slow line takes many of them.
        Supervision = Supervision with { StallTimeout = null };
    }

    /// <inheritdoc/>
    protected override async ValueTask PollAsync(ICollection<Reading> readings, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(readings);

        // Each run has a context of its own.
        if (_model is null || _model.Run != Context)
        {
            _model = await FindModelAsync(cancellationToken).ConfigureAwait(false);
        }

        var (context, reader, values) = _model;
        await reader.ReadAsync(cancellationToken).ConfigureAwait(false);
        _values.Clear();
        values.Read(reader.Block, context, _values);
        foreach (var (quantity, value) in _values)
        {
            _everGiven.Add(quantity);
            readings.Add(new(quantity, value));
        }

        // What has never been given is left out, so that it can be derived.
        foreach (var quantity in _everGiven)
        {
            if (!_values.ContainsKey(quantity))
            {
                readings.Add(Reading.Unavailable(quantity));
            }
        }

        var hasWrongSign = _direction.Take(_values);
        if (hasWrongSign)
        {
            context.Logger.PowerContradictsEnergy(_unit.Id);
        }
    }

    private async Task<OpenModel> FindModelAsync(CancellationToken cancellationToken)
    {
        var found = await new ModelFinder(_unit, _options, Context.Logger).FindAsync(cancellationToken).ConfigureAwait(false);

        // A device that is starting may not know its serial number yet.
        if (found.Serial.Length > 0)
        {
            _serial = found.Serial;
        }

        var fields = SunSpecModels.FieldsOf(found.Place.Id);
        return new(Context, new(_unit, found.Place, fields, _options.MaxRegisters), new(found with { Serial = _serial }, fields, _options));
    }

    /// <summary>A model that one run of the backend has found.</summary>
    private sealed record OpenModel(MeterContext Run, ModelReader Reader, ModelValues Values);
}
