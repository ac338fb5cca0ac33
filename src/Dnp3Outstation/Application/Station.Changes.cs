using Dnp3Outstation.Handlers;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Application;

// Changes of points and masters while running. Each checks first, and then cannot fail.
internal sealed partial class Station
{
    /// <summary>Closes the map before masters can connect, so that whether it takes a point does not depend on them.</summary>
    public void ClosePoints()
    {
        Database.Map.Close();
        Freezes.ListLocalPoints();
    }

    /// <summary>
    /// Serves another map. A response under way goes on with the values that it began with, and its confirm counts.
    /// </summary>
    public void ChangePoints(PointMap points, HandlerSet handlers, TimeSpan now)
    {
        Options.LocalSwitch?.FindIn(points);
        Array.ForEach(Sessions, session => StationPlan.CheckMaster(session.Options, points));

        Forces?.EndAll("the points change");
        var moves = new PointMoves(Database.Map, points);
        if (moves.ReusesIndex(PointType.Counter) || moves.ReusesIndex(PointType.AnalogInput))
        {
            // A freeze that waits for its turn has yet to look up its indices.
            Order.Abandon(now);
        }

        foreach (var session in Sessions)
        {
            StoredState.SetAside(session, session.Events.Follow(moves));
            session.Classes.Follow(moves);
            session.Solicited.Follow(moves);
            session.Requests.Selection.End();
            session.Security?.PointsChanged();
            session.HasRestarted = true;
            session.Unsolicited.PointsChanged(startsOver: Options.ReportRestart);
        }

        Context.Journal.Follow(moves);
        Database = Database.Moved(moves);
        Handlers = handlers;
        Local.Watch(Options.LocalSwitch);
        Freezes.Follow(moves);
        Jobs.Follow(moves);
        StoredState.Restore(this, moves.Added);
    }

    /// <summary>Returns the master's options, with its name.</summary>
    public MasterOptions AddMaster(MasterOptions options)
    {
        var named = StationPlan.Named(StationPlan.CheckMaster(options, Database.Map), [.. Sessions.Select(other => other.Name)]);
        var session = new MasterSession(this, named, Address);
        StoredState.Restore(session);
        Sessions = [.. Sessions, session];
        return named;
    }

    public void RemoveMaster(string name, TimeSpan now)
    {
        var session = Array.Find(Sessions, candidate => candidate.Name == name)
            ?? throw Setting.Refused("The master's name", name, $"one of {string.Join(", ", Sessions.Select(other => other.LogName))}");
        if (Sessions.Length == 1)
        {
            throw new InvalidOperationException("The last master cannot be removed. Add the new master first.");
        }

        Sessions = Array.FindAll(Sessions, other => other != session);
        session.Paths.Dismiss(_ => true, "its master has been removed", now);
        StoredState.SetAside(session, session.Events.ToList());
    }
}
