using Dnp3Outstation.Meters.Backends;

namespace Dnp3Outstation.Meters.PointLists.Registers;

/// <summary>Keeps DEVICE_TROUBLE raised while any unit on the line is lost.</summary>
internal sealed class TroubleTally(MeterContext context)
{
    private readonly Lock _gate = new();
    private readonly HashSet<byte> _lost = [];

    /// <summary>Records a unit's state, and returns whether that is a change.</summary>
    public bool Set(byte unit, bool lost)
    {
        lock (_gate)
        {
            var changed = lost ? _lost.Add(unit) : _lost.Remove(unit);
            if (changed)
            {
                context.SetTrouble(_lost.Count > 0);
            }

            return changed;
        }
    }
}
