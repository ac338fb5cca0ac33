using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.Profiles.Pm8000;

/// <summary>Keeps the trip and close relays of a meter's pairs from being on together, whichever outstation operates them.</summary>
/// <remarks>
/// One command runs at a time, in two steps: latch the other relay off, then drive this one. If the meter cannot latch, the other relay
/// counts as on until its last pulse has run out, and while it reads as on. The command is then refused as busy.
/// </remarks>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore whose wait handle is never asked for holds nothing to release.")]
internal sealed class RelayPairs
{
    private static readonly ConditionalWeakTable<IMeterBackend, RelayPairs> ByMeter = [];

    private readonly SemaphoreSlim _turn = new(1);
    private readonly Dictionary<Quantity, (long StartedAt, TimeSpan OnTime)> _lastPulses = [];

    /// <summary>Turns one relay of a pair on, once the other has been released. It fails if the other cannot be released.</summary>
    public static async ValueTask<CommandResult> DriveAsync(
        ProfileSession session, OutputCommand command, Quantity other, CancellationToken cancellationToken)
    {
        var pairs = ByMeter.GetOrCreateValue(session.Backend);
        await pairs._turn.WaitAsync(cancellationToken).ConfigureAwait(false);
        try
        {
            var released = await pairs.ReleaseAsync(session, other, cancellationToken).ConfigureAwait(false);
            if (released != CommandResult.Success)
            {
                return released;
            }

            var result = await session.ExecuteAsync(command, cancellationToken).ConfigureAwait(false);
            if (command.Action == OutputAction.PulseOn && result is CommandResult.Success or CommandResult.Unreachable)
            {
                pairs._lastPulses[command.Quantity] = (session.Time.GetTimestamp(), command.OnTime);
            }

            return result;
        }
        finally
        {
            pairs._turn.Release();
        }
    }

    // A reading of "off" is not enough: the relay may have been turned on since, by us or by anybody else.
    private async ValueTask<CommandResult> ReleaseAsync(ProfileSession session, Quantity relay, CancellationToken cancellationToken)
    {
        var result = await session.ExecuteAsync(new OutputCommand(relay, OutputAction.LatchOff), cancellationToken).ConfigureAwait(false);
        if (result != CommandResult.NotSupported)
        {
            return result;
        }

        // A meter that only pulses its relays releases them itself.
        var isPulsing = _lastPulses.TryGetValue(relay, out var pulse) && session.Time.GetElapsedTime(pulse.StartedAt) < pulse.OnTime;
        return isPulsing || session.Read(relay) is { IsOnline: true, Value: not 0 } ? CommandResult.Busy : CommandResult.Success;
    }
}
