using System.Runtime.InteropServices;
using Dnp3Outstation.Handlers;
using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.Profiles;

/// <summary>Cleared counts and extremes, which are stored in the same batch as the values that show them.</summary>
internal sealed partial class ProfileModule : IRegisterStore
{
    private const string StatePrefix = "meter.";

    /// <summary>
    /// Takes off each counter exactly the counts that are frozen, so that a fraction, or what the meter has yet to report, stays.
    /// </summary>
    public void FreezeAndClear(ClearRequest request)
    {
        List<(Slot Slot, double Amount)> taken = [];
        lock (Feed.Gate)
        {
            try
            {
                Update(batch => TakeCounts(request.Counters, taken, batch), request.Freeze);
            }
            catch (OperationCanceledException)
            {
                // The master has been refused, and nothing was frozen.
                Update(_ => taken.ForEach(counts => Registers.Subtract(counts.Slot, -counts.Amount)));
                throw;
            }
        }
    }

    double[] IRegisterStore.Load(string key) => [.. MemoryMarshal.Cast<byte, double>(Outstation.GetState(StatePrefix + key))];

    void IRegisterStore.Save(string key, params ReadOnlySpan<double> values)
    {
        if (values.IsEmpty)
        {
            _batch!.RemoveState(StatePrefix + key);
        }
        else
        {
            _batch!.SetState(StatePrefix + key, MemoryMarshal.AsBytes(values));
        }
    }

    private void TakeCounts(IReadOnlyList<Counter> counters, List<(Slot Slot, double Amount)> taken, UpdateBatch batch)
    {
        _session.Clearing(counters, batch);

        // Points that show one quantity are cleared together, by the finest of those that were frozen.
        var shown = counters.Select(counter => Bindings[counter]).Where(b => b.Signal is Slot).OrderBy(b => -Math.Abs(b.Source!.Scale));
        foreach (var (source, signal) in shown.DistinctBy(binding => binding.Signal))
        {
            var amount = Math.Truncate((source! with { Adjust = null }).Scaled(Registers.Read(signal!).Value)) / source.Scale;
            Registers.Subtract((Slot)signal!, amount);
            taken.Add(((Slot)signal!, amount));
        }

        foreach (var counter in counters)
        {
            Bindings.Invalidate(counter);
        }
    }
}
