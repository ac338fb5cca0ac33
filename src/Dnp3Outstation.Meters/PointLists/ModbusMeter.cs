using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Meters.PointLists.Registers;
using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.PointLists;

/// <summary>
/// Any Modbus device, or several on one line, read and written as a register map says. Each unit is polled by itself, so one that
/// stops answering loses only its own points.
/// </summary>
public sealed class ModbusMeter : IMeterBackend
{
    private readonly PointList _map;
    private readonly ModbusMeterOptions _options;
    private readonly (ModbusUnit Unit, ListedPoint[] Rows)[] _units;
    private readonly Dictionary<Quantity, ListedPoint> _writable;
    private volatile Dictionary<Quantity, RegisterOutput>? _outputs;
    private volatile Dictionary<Quantity, (int Unit, RegisterRow Row, UnitReadings Readings)>? _rows;

    /// <summary>Creates a meter that starts to poll when its first outstation starts.</summary>
    /// <param name="map">A list with Modbus addresses. Its rows name the points of a point list, or quantities.</param>
    /// <param name="client">The line. It stays the caller's to dispose of, after the outstation.</param>
    /// <param name="options">The poll settings.</param>
    /// <exception cref="PointListException">The list has no addresses, or names a unit that the line cannot have.</exception>
    public ModbusMeter(PointList map, ModbusClient client, ModbusMeterOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(map);
        ArgumentNullException.ThrowIfNull(client);
        _map = map;
        _options = options ?? new();
        _options.Validate();
        _units = [.. map.Points.Where(row => row.Source is not null).GroupBy(row => row.Source!.Unit ?? _options.Unit).Select(UnitOf)];
        if (_units.Length == 0)
        {
            throw new PointListException(
                map.Name,
                "No row has a Modbus address. Add the columns 'register' and 'data type'. If the addresses are under another heading, "
                + "name it with list.columns.HEADING=address (PointListOptions.Columns in a program).");
        }

        _writable = map.Points.Where(row => row.Source is { Writable: true }).ToDictionary(row => row.Quantity);

        (ModbusUnit, ListedPoint[]) UnitOf(IGrouping<int, ListedPoint> rows)
        {
            var timing = _options.UnitTiming.GetValueOrDefault(rows.Key, _options.Timing);
            timing.Validate();
            try
            {
                return (client.GetUnit(rows.Key, timing), [.. rows]);
            }
            catch (ArgumentException error) when (rows.Key != _options.Unit)
            {
                throw new PointListException(map.Name, [.. rows.Select(row => new PointListProblem(row.Row, "", error.Message))], error);
            }
        }
    }

    /// <inheritdoc/>
    public SupervisionOptions Supervision { get; } = new() { StartupWait = TimeSpan.FromSeconds(1) };

    /// <summary>False where <see cref="PointList.Mismatches"/> has been logged already.</summary>
    internal bool WarnsOfMismatches { get; init; } = true;

    /// <inheritdoc/>
    public async Task RunAsync(MeterContext context, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(context);
        if (WarnsOfMismatches)
        {
            WarnOfMismatches(context);
        }

        context.ExpectOnly(_units.SelectMany(unit => unit.Rows).Where(row => row.Source!.Readable).Select(row => row.Quantity));
        Array.ForEach(_units, each => RegisterCounts.Guard(context, each.Unit.Id, each.Rows));
        using var stopping = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        var trouble = new TroubleTally(context);
        Dictionary<Quantity, RegisterOutput> outputs = [];
        Dictionary<Quantity, (int, RegisterRow, UnitReadings)> read = [];
        var pollers = Array.ConvertAll(_units, each =>
        {
            var rows = RegisterRow.Of(each.Rows);
            var readings = new UnitReadings(each.Unit.Id, rows, context);
            var writer = new UnitWriter(each.Unit, readings, _options);
            foreach (var row in rows.Where(row => row.Source.Writable))
            {
                outputs.Add(row.Point.Quantity, new(row, writer, context, stopping.Token));
            }

            foreach (var row in rows.Where(row => row.Scale is null))
            {
                read[row.Point.Quantity] = (each.Unit.Id, row, readings);
            }

            return new UnitPoller(each.Unit, rows, readings, _options, context, trouble);
        });
        _outputs = outputs;
        _rows = read;
        var polls = Array.ConvertAll(pollers, poller => poller.RunAsync(stopping.Token));
        try
        {
            await (await Task.WhenAny(polls).ConfigureAwait(false)).ConfigureAwait(false);
        }
        finally
        {
            Interlocked.CompareExchange(ref _outputs, null, outputs);
            await stopping.CancelAsync().ConfigureAwait(false);
            await Task.WhenAll(polls.Concat(outputs.Values.Select(output => output.Idle)))
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <inheritdoc/>
    public CommandResult? CheckCommand(MeterCommand command) =>
        _writable.TryGetValue(TargetOf(command), out var row) ? RegisterOutput.Refusal(row, command) : CommandResult.NotSupported;

    /// <inheritdoc/>
    public async ValueTask<CommandResult> ExecuteAsync(MeterCommand command, CancellationToken cancellationToken) =>
        CheckCommand(command) ?? (_outputs is { } outputs
            ? await outputs[TargetOf(command)].ExecuteAsync(command, cancellationToken).ConfigureAwait(false)
            : CommandResult.Unreachable);

    /// <summary>The registers of a quantity. Null if the map has no row for it, or the meter has yet to start.</summary>
    public RegisterContents? GetRegisters(Quantity quantity) => _rows?.TryGetValue(quantity, out var found) == true
        ? new(found.Unit, (int)found.Row.Source.Table, found.Row.Source.Address, found.Readings.RawOf(found.Row))
        : null;

    private static Quantity TargetOf(MeterCommand command) =>
        (command as OutputCommand)?.Quantity ?? (command as SetpointCommand)?.Quantity ?? default;

    // A mistyped name would otherwise show only as a point that never comes online.
    private void WarnOfMismatches(MeterContext context)
    {
        const int MostNamed = 10;
        var rows = _units.SelectMany(unit => unit.Rows).ToList();
        var mapped = rows.Select(row => row.Quantity).ToHashSet();
        var wanted = context.Quantities.Select(info => info.Quantity).ToHashSet();
        var unread = wanted.Where(quantity => !mapped.Contains(quantity) && quantity.Standard is null).ToList();
        if (unread.Count > 0)
        {
            var names = PlainText.Escape(string.Join(", ", unread.Take(MostNamed)));
            context.Logger.PointsWithoutRegister(PlainText.Escape(_map.Name), unread.Count, names);
        }

        var unshown = rows.Where(row => wanted.Count > 0 && !wanted.Contains(row.Quantity) && row.Quantity.Standard is null);
        foreach (var row in unshown.Take(MostNamed))
        {
            var hint = Spelling.DidYouMean(row.Name, wanted.Select(quantity => quantity.Name));
            context.Logger.RowWithoutPoint(PlainText.Escape(_map.Name), row.Row, row.Name, hint);
        }
    }
}
