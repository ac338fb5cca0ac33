using Dnp3Outstation.Application;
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

    /// <summary>Reads from a master's session under the lock.</summary>
    internal T ReadSession<T>(int master, Func<MasterSession, T> read)
    {
        using var scope = _runner.Peek();
        return read(Station.Sessions[master]);
    }
}
