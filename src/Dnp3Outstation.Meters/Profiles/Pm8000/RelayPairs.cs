using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.Profiles.Pm8000;

/// <summary>Keeps the trip and close relays of a meter's pairs from being on together, whichever outstation operates them.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore whose wait handle is never asked for holds nothing to release.")]
internal sealed class RelayPairs
{
    private static readonly ConditionalWeakTable<IMeterBackend, RelayPairs> ByMeter = [];

    private readonly SemaphoreSlim _turn = new(1);

    // A reading may be older than the last command, so a relay that was told to turn on counts as on until it has been released.
    private readonly HashSet<Quantity> _driven = [];

    /// <summary>Turns one relay of a pair on, once the other is known to be off. It fails if the other cannot be released.</summary>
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

            pairs._driven.Add(command.Quantity);
            return await session.ExecuteAsync(command, cancellationToken).ConfigureAwait(false);
        }
        finally
        {
            pairs._turn.Release();
        }
    }

    private async ValueTask<CommandResult> ReleaseAsync(ProfileSession session, Quantity relay, CancellationToken cancellationToken)
    {
        var reading = session.Read(relay);
        if (reading is { IsOnline: true, Value: 0 } && !_driven.Contains(relay))
        {
            return CommandResult.Success;
        }

        var result = await session.ExecuteAsync(new OutputCommand(relay, OutputAction.LatchOff), cancellationToken).ConfigureAwait(false);
        if (result == CommandResult.NotSupported)
        {
            // A meter that only pulses its relays releases them itself.
            return reading is { IsOnline: true, Value: not 0 } ? CommandResult.Busy : CommandResult.Success;
        }

        if (result == CommandResult.Success)
        {
            _driven.Remove(relay);
        }

        return result;
    }
}
