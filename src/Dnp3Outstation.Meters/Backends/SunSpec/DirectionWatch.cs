using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.Backends.SunSpec;

/// <summary>Detects a device whose power has the wrong sign: the net energy keeps moving against it.</summary>
/// <remarks>
/// It counts the moves against the power, and a move with the power sets the count back to 0. At 20 it reports, and stops watching.
/// </remarks>
internal sealed class DirectionWatch
{
    private const int MovesNeeded = 20;

    private static readonly Quantity Power = "power.active.total", Import = "energy.active.import", Export = "energy.active.export";

    private double? _net;
    private int _contrary;

    /// <summary>Takes a poll's values. True once, when there is no doubt left that the sign is wrong.</summary>
    public bool Take(Dictionary<Quantity, double> values)
    {
        var net = values.GetValueOrDefault(Import) - values.GetValueOrDefault(Export);
        var agreement = (net - _net) * values.GetValueOrDefault(Power) ?? 0;
        _net = net;
        if (agreement == 0 || _contrary == MovesNeeded)
        {
            return false;
        }

        _contrary = agreement < 0 ? _contrary + 1 : 0;
        return _contrary == MovesNeeded;
    }
}
