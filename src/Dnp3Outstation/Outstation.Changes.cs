using Dnp3Outstation.Application;
using Dnp3Outstation.Link;
using Dnp3Outstation.Options;

namespace Dnp3Outstation;

public sealed partial class Outstation
{
    /// <summary>Used only under the lock.</summary>
    private LiveChanges Changes => field ??= new(_plannedMasters);

    /// <summary>Changes the options while running. The limit on log lines stays as it was built.</summary>
    /// <exception cref="ArgumentException">A setting is out of range; nothing has changed.</exception>
    public void Configure(Func<OutstationOptions, OutstationOptions> configure)
    {
        while (true)
        {
            // The caller's code runs outside the lock, so it runs again if another change came between.
            var before = Options;
            var after = configure(before).Validated();
            using var turn = _runner.Enter();
            if (ReferenceEquals(Options, before))
            {
                Station.Configure(after, turn.Now);
                Changes.Note(before, after);
                return;
            }
        }
    }

    /// <summary>
    /// Changes each master's options while running, except its name and its event buffer. A master loses a connection that its new
    /// <see cref="MasterOptions.RemoteAddress"/> or <see cref="MasterOptions.Channel"/> excludes.
    /// </summary>
    /// <exception cref="ArgumentException">A setting is out of range or cannot change; nothing has changed.</exception>
    public void ConfigureMasters(Func<MasterOptions, MasterOptions> configure)
    {
        while (true)
        {
            var before = Masters;
            MasterOptions[] after = [.. before.Select(configure)];
            using var turn = _runner.Enter();
            if (!Masters.SequenceEqual(before))
            {
                continue;
            }

            Array.ForEach(after, options => StationPlan.CheckMaster(options, Points));
            if (before.Zip(after).Any(pair => pair.First.Name != pair.Second.Name || pair.First.Events != pair.Second.Events))
            {
                throw new ArgumentException("A master's Name and Events cannot change while it runs.", nameof(configure));
            }

            foreach (var (session, options) in Station.Sessions.Zip(after))
            {
                Changes.Note(session.Options, options);
                session.Configure(options);
                session.Paths.Dismiss(connection => !options.Admits(connection), "its master's settings exclude it", turn.Now);
            }

            return;
        }
    }

    /// <summary>
    /// Adds and removes points while running, as one step. The other points keep their handles, values and events. Masters stay connected,
    /// and see IIN1.7 (DEVICE_RESTART). Other outstations that share the map are not changed.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// An index is taken, or a point to remove is not this outstation's, is a profile's or is the local switch. Nothing has changed.
    /// </exception>
    public void ChangePoints(PointMapChange change)
    {
        ArgumentNullException.ThrowIfNull(change);
        using var turn = _runner.Enter();
        if (!change.IsEmpty)
        {
            var (points, handlers) = change.Over(Points, Station.Handlers);
            Station.ChangePoints(points, handlers, turn.Now);
            change.Added.Close();
            Changes.Note(change);
        }
    }

    /// <summary>
    /// Adds a master while running. Its options start from those that the builder gave to all masters. It gets the events from now on,
    /// and those that the store holds under its name.
    /// </summary>
    /// <returns>Its options, with the name that <see cref="RemoveMaster"/> takes.</returns>
    /// <exception cref="ArgumentException">A setting is out of range, or the name is taken; nothing has changed.</exception>
    public MasterOptions AddMaster(LinkAddress address, Func<MasterOptions, MasterOptions>? configure = null)
    {
        var wanted = Station.MasterDefaults with { Address = address, Name = null };
        wanted = configure is null ? wanted : configure(wanted);
        StationPlan.CheckChannel(wanted, Channels.Select(channel => channel.Name));
        using var turn = _runner.Enter();
        var added = Station.AddMaster(wanted);
        Changes.NoteAdded(added);
        _endpoint.OfferAll(turn.Now);
        return added;
    }

    /// <summary>
    /// Removes a master while running, and closes a connection that only it was using. Its queued events stay in the store; without a
    /// store they are dropped, with a warning.
    /// </summary>
    /// <param name="name">Its <see cref="MasterOptions.Name"/> in <see cref="Masters"/>.</param>
    /// <exception cref="ArgumentException">No master has that name.</exception>
    /// <exception cref="InvalidOperationException">It is the only master.</exception>
    public void RemoveMaster(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        using var turn = _runner.Enter();
        Station.RemoveMaster(name, turn.Now);
        Changes.NoteRemoved(name);
        _endpoint.OfferAll(turn.Now);
    }

    /// <summary>
    /// Reinitialises the outstation, as a device does when its configuration changes. The modules configure it again, and masters see a
    /// restart on their open connections. Events, frozen values and what masters wrote are discarded; the modules' old point handles are no
    /// longer valid. The application's own points keep their handles and values, and what it has changed while running stays: the address,
    /// options, points and masters.
    /// </summary>
    /// <exception cref="InvalidOperationException">The application has declared points, and there is no profile.</exception>
    /// <exception cref="ArgumentException">A setting is out of range; nothing has changed.</exception>
    public void Rebuild()
    {
        var recipe = _recipe
            ?? throw new InvalidOperationException("Only an outstation whose points all come from modules can be rebuilt.");
        var (plan, configured) = recipe.Plan();
        using (var turn = _runner.Enter())
        {
            _endpoint.Replace(Changes.Over(plan), turn.Now);
            Changes.Rebuilt(plan);
        }

        try
        {
            foreach (var module in configured.Modules)
            {
                module.OnRebuilt(this);
            }
        }
        finally
        {
            _endpoint.Resume();
        }
    }
}
