using Dnp3Outstation.Handlers;
using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Backends.Ime;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.Profiles.Ime;

/// <summary>Hands the logged points' events to a bridge, when the meter is a real module.</summary>
internal sealed class ImeSession : ProfileSession
{
    private ImeMeter? Meter => Backend as ImeMeter;

    protected override void Configure(OutstationBuilder builder)
    {
        if (Meter is not { } meter)
        {
            return;
        }

        foreach (var (type, index) in ImeLoggedPoints.Fields.Select(ImeLoggedPoints.PlaceOf))
        {
            var point = Map.Find(type, index)!;
            var scale = type == PointType.Counter ? 1 / meter.Options.CounterUnit : 1;
            Bind(point, Map.SourceOf(point)! with { MakesEvents = false, Scale = scale });
        }
    }

    protected override void OnStart(UpdateBatch batch)
    {
        if ((new FeedState(Outstation, RecordFeed.Energies).Ratio ?? new FeedState(Outstation, RecordFeed.RealTime).Ratio) is { } ratio)
        {
            Meter?.Scales.Remember(ratio);
        }
    }

    protected override Task RunAsync(CancellationToken stopping) =>
        Meter is { } meter ? new ImeBridge(meter, Outstation, Time, Logger).RunAsync(stopping) : Task.CompletedTask;

    // What the meter would refuse, the select already refuses.
    protected override CommandStatus? Check(Command command)
    {
        var quantity = SourceOf(command.Point)!.Quantity;
        MeterCommand? passed = command is AnalogCommand analog
            ? new SetpointCommand(quantity, analog.Value)
            : ToOutputCommand((BinaryCommand)command, quantity);
        var result = passed is null ? CommandResult.NotSupported : Meter?.Check(passed) ?? CommandResult.Success;
        return result == CommandResult.Success ? base.Check(command) : StatusOf(result);
    }

    // An offset would set the counters' present values apart from their logged ones.
    protected override ValueTask<bool> OnClearAsync(ClearRequest request, CancellationToken cancellationToken) =>
        Meter is null ? base.OnClearAsync(request, cancellationToken) : new(false);
}
