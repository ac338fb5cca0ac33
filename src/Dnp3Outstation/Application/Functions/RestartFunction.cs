using Dnp3Outstation.Handlers;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Application;

/// <summary>
/// Cold and warm restart: answers, shows every master a restarted outstation, and calls the application. Events are kept.
/// </summary>
internal static class RestartFunction
{
    public static void Execute(in Request request)
    {
        var (station, now) = (request.Station, request.ArrivedAt);
        if (!station.Options.AcceptRestarts)
        {
            request.Reply(Indications.FunctionNotSupported, now);
            return;
        }

        var kind = request.Function == FunctionCode.ColdRestart ? RestartKind.Cold : RestartKind.Warm;
        station.Loggers.General.Restarting(request.Session.LogName, kind);
        if (station.Options.RestartDelay is { } delay)
        {
            TimeFunctions.ReplyWithDelay(request, delay);
        }
        else
        {
            request.Reply(Indications.None, now);
        }

        Announce(station, now, station.Options.RestartDelay.GetValueOrDefault());
        if (kind == RestartKind.Cold)
        {
            station.Clock.Doubt();
        }

        if (station.Handlers.Restart is { } handler)
        {
            // The handler may end the process.
            request.Source.Connection.Flush();
            station.Jobs.Add(new RestartJob(handler, kind), now);
        }
    }

    /// <summary>Shows every master a restart. Unsolicited reporting starts over after the delay.</summary>
    public static void Announce(Station station, TimeSpan now, TimeSpan delay)
    {
        foreach (var session in station.Sessions)
        {
            session.HasRestarted = true;
            session.Requests.Selection.End();
            session.Security?.Restart();
            session.Unsolicited.Restart(now, delay);
        }
    }
}
