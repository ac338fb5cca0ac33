using Dnp3Outstation.Describing;
using Dnp3Outstation.Points;

namespace Dnp3Outstation;

public sealed partial class Outstation
{
    /// <summary>
    /// The meaning and unit of a point's value, as a module such as a device profile describes it now. Null if none does.
    /// </summary>
    public PointDescription? Describe(Point point)
    {
        ArgumentNullException.ThrowIfNull(point);
        return _lifetime.Modules.Select(module => module.Describe(point)).FirstOrDefault(description => description is not null);
    }

    internal ProfileSnapshot Snapshot(int master)
    {
        using var scope = _runner.Peek();
        return ProfileSnapshot.Of(Station.Sessions[master]);
    }
}
