using Dnp3Outstation.Handlers;
using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.Profiles.Pm172eh;

/// <summary>The two relays, counted from 0: their forcing by a master, and their output status with its forced flags.</summary>
/// <remarks>
/// A relay is free or forced. A master's latch or pulse forces it, if the backend carries it out. A release frees it, and so does a
/// set-up that makes it give energy pulses. Only a free relay can show LOCAL_FORCED.
/// </remarks>
internal sealed class Relays(Pm172ehSession session)
{
    public const int Count = 2;

    public static readonly Quantity[] ForcedLocally = ["status.relay1-forced", "status.relay2-forced"];

    private static readonly Quantity[] States = [Quantity.Relay(1), Quantity.Relay(2)];
    private static readonly TimeSpan ShortestPulse = TimeSpan.FromMilliseconds(500);

    // Guarded by the meter's lock.
    private readonly bool[] _isForced = new bool[Count];
    private readonly (double State, Quality Flags)?[] _shown = new (double, Quality)?[Count];

    /// <summary>What a control code asks for, or null if it is not valid. The queue and trip/close fields do not count.</summary>
    public static OutputAction? ActionOf(ControlCode code) => code.Operation switch
    {
        OperationType.PulseOn => OutputAction.PulseOn,
        OperationType.PulseOff => OutputAction.PulseOff,
        OperationType.LatchOn => OutputAction.LatchOn,
        OperationType.LatchOff => OutputAction.LatchOff,
        OperationType.None when code.Clear => OutputAction.Release,
        _ => null,
    };

    public void Start() => Array.Clear(_shown);

    public void Refresh(UpdateBatch batch)
    {
        for (var relay = 0; relay < Count; relay++)
        {
            // The meter always sends these online. That must not hide a backend's fault.
            var state = session.Read(States[relay]);
            var flags = state.Quality switch
            {
                ReadingQuality.CommunicationLost => Quality.CommLost,
                ReadingQuality.Unavailable => Quality.None,
                _ => Quality.Online,
            };
            flags |= _isForced[relay] ? Quality.RemoteForced : session.IsOn(ForcedLocally[relay]) ? Quality.LocalForced : Quality.None;
            if (_shown[relay] != (state.Value, flags))
            {
                _shown[relay] = (state.Value, flags);
                batch.SetNumber(session.Map.Find(PointType.BinaryOutput, ControlPoints.FirstRelay + relay)!, state.Value, flags);
            }
        }
    }

    public ValueTask<CommandResult> OperateAsync(int relay, BinaryCommand command, CancellationToken cancellationToken) =>
        ExecuteAsync(relay, ToCommand(relay, command), cancellationToken);

    public static OutputCommand ToCommand(int relay, BinaryCommand command)
    {
        var action = ActionOf(command.Code)!.Value;
        return new(States[relay], action)
        {
            OnTime = action == OutputAction.PulseOn ? AtLeastShortest(command.OnTime) : default,
            OffTime = action == OutputAction.PulseOff ? AtLeastShortest(command.OffTime) : default,
        };
    }

    /// <summary>Ends the forcing of a relay that now gives energy pulses, whatever the backend answers.</summary>
    public async ValueTask RevertAsync(int relay, CancellationToken cancellationToken)
    {
        var wasForced = false;
        session.Update(_ =>
        {
            wasForced = _isForced[relay];
            _isForced[relay] = false;
        });
        if (wasForced)
        {
            await ExecuteAsync(relay, new(States[relay], OutputAction.Release), cancellationToken).ConfigureAwait(false);
        }
    }

    private static TimeSpan AtLeastShortest(TimeSpan pulse) => pulse < ShortestPulse ? ShortestPulse : pulse;

    private async ValueTask<CommandResult> ExecuteAsync(int relay, OutputCommand command, CancellationToken cancellationToken)
    {
        var result = await session.ExecuteAsync(command, cancellationToken).ConfigureAwait(false);
        if (result == CommandResult.Success)
        {
            session.Update(_ =>
            {
                _isForced[relay] = command.Action != OutputAction.Release;
            });
        }

        return result;
    }
}
