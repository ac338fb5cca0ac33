using Dnp3Outstation.Handlers;
using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.Serial;

namespace Dnp3Outstation.Meters.Profiles.Pm8000;

/// <summary>The ports and the control rules of one PM8000.</summary>
internal sealed class Pm8000Session(Pm8000Options settings, Pm8000Import[] relays) : ProfileSession
{
    protected override void Configure(OutstationBuilder builder)
    {
        // A single port is the default for whatever masters the application adds. Several are the masters themselves.
        var addsMasters = settings.Ports.Count > 1;
        if (addsMasters && builder.MasterCount > 0)
        {
            throw new ArgumentException("With several pm8000.ports, give each its master there, and add no other master.", nameof(builder));
        }

        Setting.InRange("The number of a PM8000's masters", builder.MasterCount, 0, Pm8000Options.MostPorts);
        foreach (var port in settings.Ports)
        {
            if (addsMasters)
            {
                builder.AddMaster(
                    builder.MasterDefaults.Address,
                    master => port.ApplyTo(port.Master is null ? master with { AnswerAny = true } : master));
            }

            foreach (var line in builder.Channels.OfType<SerialChannel>().Where(line => (port.Channel ?? line.Name) == line.Name))
            {
                if (port is { TransmitDelay: { } delay, MasterIp: null })
                {
                    line.SetDefaults(new() { MinResponseTime = delay });
                }
            }
        }
    }

    protected override PointDescription Describe(Point point) => base.Describe(point) with
    {
        Refuses = ControlOperations.PulseOff | (point is BinaryOutput && ImportOf(point).PointsPerAddress == 2
            ? ControlOperations.PulseOn | ControlOperations.LatchOn | ControlOperations.LatchOff
            : ControlOperations.Trip | ControlOperations.Close),
    };

    protected override CommandStatus? Check(Command command) => command switch
    {
        BinaryCommand block when block.Count > 1 || Translate(block) is null => CommandStatus.NotSupported,
        BinaryCommand { Count: 0 } => CommandStatus.Success,
        _ => base.Check(command),
    };

    protected override async ValueTask<CommandStatus> OperateAsync(Command command, CancellationToken cancellationToken)
    {
        if (command is not BinaryCommand block)
        {
            return await base.OperateAsync(command, cancellationToken).ConfigureAwait(false);
        }

        var (import, output) = (ImportOf(block.Point), Translate(block)!);
        if (import.TripQuantity is not { } trip || !output.State)
        {
            return StatusOf(await ExecuteAsync(output, cancellationToken).ConfigureAwait(false));
        }

        var other = Pm8000Quantity.Of(block.Code.TripClose == TripClose.Trip ? import.Quantity : trip);
        return StatusOf(await RelayPairs.DriveAsync(this, output, other, cancellationToken).ConfigureAwait(false));
    }

    protected override ValueTask<bool> OnTimeWriteAsync(RequestSource source, Timestamp time, CancellationToken cancellationToken) =>
        settings is { TimeSyncPort: { } port, Ports.Count: > 1 } && Outstation.Masters[port].Name != source.Master
            ? new(false)
            : base.OnTimeWriteAsync(source, time, cancellationToken);

    private protected override MeterCommand? Foresee(Command command) =>
        command is BinaryCommand block ? Translate(block) : base.Foresee(command);

    // An output that a list has added, or given another relay, is a pair if the list allows it only trip and close.
    private Pm8000Import ImportOf(Point output)
    {
        var relay = SourceOf(output)!.Quantity;
        return relays.ElementAtOrDefault(output.Index.Value) is { } own && Pm8000Quantity.Of(own.Quantity) == relay
            ? own
            : new() { Quantity = relay.Name, PointsPerAddress = Map.RowOf(output)?.Controls == ListedControls.TripClose ? 2 : 1 };
    }

    private OutputCommand? Translate(BinaryCommand block)
    {
        var (import, code) = (ImportOf(block.Point), block.Code);
        var namesRelay = import.PointsPerAddress == 2
            ? code.TripClose is TripClose.Trip or TripClose.Close
            : code.TripClose == TripClose.None;
        if (!namesRelay || import.Quantity.Length == 0 || code.Queue || code.Clear || code.Operation == OperationType.PulseOff)
        {
            return null;
        }

        // Each relay of a pair that the backend knows singly takes the operation as a lone relay would.
        var isTrip = code.TripClose == TripClose.Trip;
        var output = Pm8000Quantity.Of(isTrip ? import.TripQuantity ?? import.Quantity : import.Quantity);
        return ToOutputCommand(block, output, ignoreTripClose: import.TripQuantity is not null);
    }
}
