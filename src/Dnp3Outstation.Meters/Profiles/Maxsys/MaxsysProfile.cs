using System.Runtime.CompilerServices;

namespace Dnp3Outstation.Meters.Profiles.Maxsys;

/// <summary>A Landis+Gyr MAXsys 2510 with its DNP3 protocol converter card. Its points and protocol follow the meter's tables.</summary>
public sealed class MaxsysProfile : MeterProfile
{
    private readonly Lock _programming = new();
    private readonly ConditionalWeakTable<ProfileMap, CardSetup> _setups = [];
    private volatile CardSetup _setup;

    /// <summary>Checks the tables.</summary>
    /// <param name="options">The tables, or null for the defaults.</param>
    /// <exception cref="ArgumentException">A setting is out of range; the message names it.</exception>
    public MaxsysProfile(MaxsysOptions? options = null) => _setup = new(options ?? new());

    /// <summary>The tables in force.</summary>
    public MaxsysOptions Options => _setup.Options;

    internal ConditionalWeakTable<Outstation, CardSession> Sessions { get; } = [];

    /// <summary>
    /// Replaces the tables. If they differ, every outstation with this profile restarts: masters see a restart and the new points, and
    /// events, frozen values, freeze orders and clears are forgotten.
    /// </summary>
    /// <exception cref="ArgumentException">A setting is out of range; nothing has changed.</exception>
    public void Reprogram(MaxsysOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        var setup = new CardSetup(options);
        lock (_programming)
        {
            var differs = setup.Fingerprint != _setup.Fingerprint;
            _setup = setup;
            if (differs)
            {
                Redefine();
            }
        }
    }

    /// <summary>The error codes that an outstation's card would be blinking now, lowest first.</summary>
    /// <exception cref="ArgumentException">The outstation has not been started with this profile.</exception>
    public IReadOnlyList<MaxsysError> GetErrors(Outstation outstation) => Sessions.TryGetValue(outstation, out var session)
        ? session.Errors
        : throw new ArgumentException("The outstation has not been started with this profile.", nameof(outstation));

    /// <summary>The tables that a map was declared from, which a change on another thread may have replaced since.</summary>
    internal CardSetup SetupOf(ProfileMap map) => _setups.TryGetValue(map, out var known) ? known : _setups.GetValue(map, _ => _setup);

    /// <inheritdoc/>
    protected override void Define(ProfileMap map)
    {
        var setup = SetupOf(map);
        CardPoints.Define(map, setup);
        map.AddListed();
        map.TimeZone = setup.Options.TimeZone ?? TimeZoneInfo.Utc;
        map.Options = CardProtocol.Outstation(setup);
        map.MasterOptions = CardProtocol.Master(setup, map.Points);
    }

    /// <inheritdoc/>
    protected override ProfileSession CreateSession() => new CardSession(this);
}
