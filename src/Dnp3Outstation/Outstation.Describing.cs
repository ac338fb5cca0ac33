using Dnp3Outstation.Describing;
using Dnp3Outstation.Points;

namespace Dnp3Outstation;

public sealed partial class Outstation
{
    /// <summary>What the modules, such as a device profile, say that a point's value means at present; or null.</summary>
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
