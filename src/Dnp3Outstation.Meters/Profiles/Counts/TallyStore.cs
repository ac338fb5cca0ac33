using System.Runtime.InteropServices;
using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.Profiles;

/// <summary>Keeps tallies in an outstation's state, with their points. The keys are part of the stored format.</summary>
internal sealed class TallyStore(Outstation outstation)
{
    private const string PointKey = "meter.count", QuantityPrefix = "meter.count.", OffsetPrefix = "meter.cleared.";

    // The offsets of release 0.1.0. Each point of the quantity takes a copy, also after the first has replaced it in the store.
    private readonly Dictionary<Quantity, double[]> _offsets = [];
    private readonly HashSet<Quantity> _replaced = [];

    /// <summary>Gives a new tally what is stored for its point, or else for its quantity.</summary>
    /// <returns>False if what is stored cannot be read.</returns>
    public bool TryLoad(Tally tally, double now)
    {
        var quantity = tally.Slot.Info.Quantity;
        var own = tally.Point is { } point ? outstation.GetPointState(point, PointKey) : null;
        if ((own ?? outstation.GetState(QuantityPrefix + quantity.Name)) is { } stored)
        {
            return tally.TryRead(Numbers(stored), now);
        }

        if ((_offsets.GetValueOrDefault(quantity) ?? Numbers(outstation.GetState(OffsetPrefix + quantity.Name))) is [var amount, var seen])
        {
            _offsets[quantity] = [amount, seen];
            tally.TakeOffset(amount, seen);
        }

        return true;
    }

    public void Save(Tally tally, UpdateBatch batch, bool canWait)
    {
        // The old offset is all there is to know until a reading has been accepted.
        if (tally.IsUpgrading)
        {
            return;
        }

        var quantity = tally.Slot.Info.Quantity;
        if (_offsets.ContainsKey(quantity) && _replaced.Add(quantity))
        {
            batch.RemoveState(OffsetPrefix + quantity.Name);
        }

        Span<double> numbers = stackalloc double[tally.StoredLength];
        tally.Write(numbers);
        if (tally.Point is { } point)
        {
            batch.SetPointState(point, PointKey, MemoryMarshal.AsBytes(numbers), canWait);
        }
        else
        {
            batch.SetState(QuantityPrefix + quantity.Name, MemoryMarshal.AsBytes(numbers), canWait);
        }
    }

    public void SaveNow(List<Tally> tallies)
    {
        var batch = new UpdateBatch();
        var points = outstation.Points;
        foreach (var tally in tallies.Where(tally => tally.Point is not { } point || points.Find(point.Type, point.Index) == point))
        {
            Save(tally, batch, canWait: false);
        }

        if (batch.Count > 0)
        {
            outstation.Update(batch);
        }
    }

    private static double[] Numbers(byte[]? octets) => [.. MemoryMarshal.Cast<byte, double>(octets)];
}
