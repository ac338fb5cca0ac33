using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.Profiles;

/// <summary>
/// How a meter's quantities look in DNP3. A profile declares a <see cref="ProfileMap"/>, which all the outstations that use it share.
/// One whose outstations have behaviour or state of their own also gives each a <see cref="ProfileSession"/>.
/// </summary>
public abstract class MeterProfile
{
    private readonly Lock _gate = new();
    private readonly HashSet<ProfileSession> _running = [];
    private ProfileMap? _map;

    /// <summary>The points and the protocol's options. They can be read without an outstation.</summary>
    /// <exception cref="ArgumentException">A setting of the profile is out of range.</exception>
    public ProfileMap Map
    {
        get
        {
            lock (_gate)
            {
                return _map ??= NewMap();
            }
        }
    }

    /// <summary>The periods of derived demands, unless the device has settings of its own for them.</summary>
    public DemandOptions Demand
    {
        get;
        init => field = (value ?? throw new ArgumentNullException(nameof(value))).Validated();
    } = DemandOptions.Default;

    /// <summary>How this installation's points differ from the profile's own.</summary>
    /// <exception cref="ArgumentException">A setting is out of range.</exception>
    public ProfileChanges Changes
    {
        get;
        init => field = (value ?? throw new ArgumentNullException(nameof(value))).Validated();
    } = ProfileChanges.None;

    /// <summary>Whether the device's own behaviour is tied to the points of a type, so that a list cannot add, drop or feed them.</summary>
    internal virtual bool IsFixed(PointType type) => false;

    /// <summary>How a point that a list adds is reported. Null for the same as the profile's first point of the type.</summary>
    internal virtual PointOptions? TypicalOptions(PointType type) => null;

    internal ProfileSession NewSession() => CreateSession();

    internal void SetRunning(ProfileSession session, bool isRunning)
    {
        lock (_gate)
        {
            _ = isRunning ? _running.Add(session) : _running.Remove(session);
        }
    }

    /// <summary>Adds the points to an empty map, and sets its options.</summary>
    protected abstract void Define(ProfileMap map);

    /// <summary>Makes the part of the profile that one outstation has to itself. By default it passes controls on to the meter.</summary>
    protected virtual ProfileSession CreateSession() => new();

    /// <summary>Defines the map again, after a change of settings, and makes every outstation that uses it restart.</summary>
    /// <exception cref="ArgumentException">A setting is out of range; nothing has changed.</exception>
    protected void Redefine()
    {
        ProfileSession[] running;
        lock (_gate)
        {
            _map = NewMap();
            running = [.. _running];
        }

        Array.ForEach(running, session => session.Rebuild());
    }

    private ProfileMap NewMap()
    {
        var map = new ProfileMap(this);
        Define(map);
        map.Close();
        return map;
    }
}
