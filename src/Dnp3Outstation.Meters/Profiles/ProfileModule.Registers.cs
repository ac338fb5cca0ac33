using System.Runtime.InteropServices;
using Dnp3Outstation.Handlers;
using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.Profiles;

/// <summary>Counts and extremes, which are stored in the same batch as the values that show them.</summary>
internal sealed partial class ProfileModule : IRegisterStore
{
    private const string StatePrefix = "meter.";

    /// <summary>
    /// Takes off each counter exactly the counts that are frozen, so that a fraction, or what the meter has yet to report, stays.
    /// </summary>
    public void FreezeAndClear(ClearRequest request)
    {
        Action? putBack = null;
        lock (Feed.Gate)
        {
            try
            {
                Update(batch => putBack = TakeCounts(request.Counters, batch), request.Freeze);
            }
            catch (OperationCanceledException)
            {
                // The master has been refused, and nothing was frozen.
                Update(_ => putBack?.Invoke());
                throw;
            }
        }
    }

    double[] IRegisterStore.Load(string key) => [.. MemoryMarshal.Cast<byte, double>(Outstation.GetState(StatePrefix + key))];

    void IRegisterStore.Save(string key, bool canWait, params ReadOnlySpan<double> values) =>
        _batch!.SetState(StatePrefix + key, MemoryMarshal.AsBytes(values), canWait);

    private Action TakeCounts(IReadOnlyList<Counter> counters, UpdateBatch batch)
    {
        List<Tally> tallies = [.. counters.Select(Bindings.OnlineTallyOf).OfType<Tally>()];
        _session.Clearing(counters, batch);
        foreach (var counter in counters)
        {
            Bindings.Invalidate(counter);
        }

        return Registers.Tallies.Clear(tallies);
    }

    /// <summary>Brings demands, extremes and counts up to date with the table.</summary>
    private void UpdateRegisters(Moment now, IReadOnlyList<Slot> changed, UpdateBatch batch)
    {
        Bindings.OpenTallies(batch);
        Registers.Update(now);
        _isStale |= Registers.Tallies.Update(_isStale ? null : changed);
    }
}
