using System.Reflection;
using Dnp3Outstation.Authentication;
using Dnp3Outstation.Inspecting;
using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;
using Dnp3Outstation.Web.Watching;

namespace Dnp3Outstation.Web.Status;

/// <summary>Reads the state of the whole site. A reading serves every viewer for half a second, so more viewers cost little more.</summary>
internal sealed class StatusReader(WatchedSite site)
{
    private static readonly TimeSpan Freshness = TimeSpan.FromMilliseconds(500);
    private static readonly string Version =
        typeof(Outstation).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion.Split('+')[0] ?? "";

    private readonly Lock _gate = new();
    private readonly RecentRises _rises = new(site.Time);
    private readonly ChannelReader _channels = new();
    private SiteStatus? _last;
    private long _readAt;
    private DateTimeOffset? _pageCertificateEnd;

    public SiteStatus Read()
    {
        lock (_gate)
        {
            if (_last is null || site.Time.GetElapsedTime(_readAt) >= Freshness)
            {
                _last = ReadNow();
                _readAt = site.Time.GetTimestamp();
            }

            return _last;
        }
    }

    public void Invalidate()
    {
        lock (_gate)
        {
            _last = null;
        }
    }

    /// <summary>The host chooses the page's certificate, so it is known only from a request that came over HTTPS.</summary>
    public void NotePageCertificate(DateTimeOffset notAfter)
    {
        lock (_gate)
        {
            if (_pageCertificateEnd != notAfter)
            {
                _pageCertificateEnd = notAfter;
                _last = null;
            }
        }
    }

    /// <summary>Whether an input has nothing to show. An output with no status is usual until it is first operated.</summary>
    public static bool LacksValue(PointState state) => (state.Quality & (Quality.Online | Quality.CommLost)) == 0
        && state.Point.Type is not (PointType.BinaryOutput or PointType.AnalogOutput);

    private static SessionStatus Describe(MasterStatus master, MasterOptions options, EventQueueStatus queue) => new(
        PlainText.Escape(master.Name),
        options.Address.Value,
        options.AnswerAny,
        master.Connection is not null,
        master.Connection is { } connection ? connection.RemoteEndPoint?.ToString() ?? PlainText.Escape(connection.ChannelName) : null,
        Words.Seconds(master.Silence),
        options.Unsolicited.Enabled,
        Words.Of(master.Indications),
        master.Requests,
        master.FailedRequests,
        new(master.QueuedEvents, queue.Class1, queue.Class2, queue.Class3, queue.Fill, master.ConfirmedEvents, master.LostEvents),
        master.SecurityStatistics is not { } counts ? null : new(
            counts[SecurityStatistic.SuccessfulAuthentications],
            counts[SecurityStatistic.AuthenticationFailures] + counts[SecurityStatistic.ReplyTimeouts],
            counts[SecurityStatistic.AuthorizationFailures],
            counts[SecurityStatistic.SessionKeyChanges],
            counts[SecurityStatistic.FailedSessionKeyChanges]));

    private static UnitStatus Describe(ModbusUnitStatus unit) => new(
        unit.Unit,
        unit.IsSilent,
        unit.Requests,
        unit.Unanswered,
        unit.Refused,
        Words.Seconds(unit.SinceAnswer),
        unit.ResponseTime is { } took ? Math.Round(took.TotalSeconds, 6) : null,
        unit.LastFailure is { } failure ? PlainText.Escape(failure.Message) : null,
        Words.Seconds(unit.SinceFailure));

    private static ForceStatus Describe(WatchedOutstation station, ForcedInput force)
    {
        var point = force.Point;
        var description = station.Outstation.Describe(point);
        var truth = (force.TrueValue.Quality & Quality.Online) != 0 ? Words.Value(point.Type, force.TrueValue.Value, description) : "";
        return new(
            station.Id,
            Words.KeyOf(point.Type),
            point.Index.Value,
            Words.NameOf(point),
            Words.Value(point.Type, force.Value, description),
            truth,
            PlainText.Escape(description?.Unit ?? ""),
            Words.Seconds(force.Remaining),
            PlainText.Escape(force.By));
    }

    private SiteStatus ReadNow()
    {
        var now = site.Time.GetUtcNow();
        var stations = site.Outstations;
        var diagnosis = new Diagnosis(_rises);
        List<LineStatus> lines = [];
        foreach (var line in stations.SelectMany(station => station.Lines).DistinctBy(line => line.Client))
        {
            var units = line.Client.GetUnitStatus();
            lines.Add(new(PlainText.Escape(line.Name), [.. units.Select(Describe)]));
            diagnosis.Examine(line, units);
        }

        var outstations = stations.Select(station => Read(station, diagnosis, now)).ToList();
        var pageDaysLeft = (_pageCertificateEnd - now)?.TotalDays;
        diagnosis.ExaminePageCertificate(pageDaysLeft);
        var problems = diagnosis.Conclude(stations.Count);
        _rises.ForgetOthers();
        var isExpiring = pageDaysLeft <= CertificateStatus.WarningDays || outstations.SelectMany(each => each.Channels)
            .Any(each => each.Certificate?.DaysLeft <= CertificateStatus.WarningDays);

        // A gateway's outstation is stopped only while a reload replaces it, for which an orchestrator must not restart the process.
        var health = stations.Count == 0 || stations.Zip(outstations).Any(each => each.First.Group is null && !each.Second.IsRunning)
            ? SiteStatus.Unhealthy
            : problems.Any(problem => problem.Severity == Problem.Fault) || isExpiring ? SiteStatus.Degraded : SiteStatus.Healthy;
        var forced = stations.SelectMany(station => station.Outstation.GetForcedInputs().Select(force => Describe(station, force)));
        return new(health, now, Version, problems, [.. forced], outstations, lines, _pageCertificateEnd);
    }

    private StationStatus Read(WatchedOutstation station, Diagnosis diagnosis, DateTimeOffset now)
    {
        var outstation = station.Outstation;
        var status = outstation.GetStatus();
        var points = outstation.GetPointStates();

        // Masters may come and go between the three calls.
        var masters = from master in status.Masters
                      join options in outstation.Masters on master.Name equals options.Name
                      join queue in outstation.GetEventQueues() on master.Name equals queue.Master
                      select Describe(master, options, queue);
        var strays = outstation.GetStrayFrames().Select(each => new StrayStatus(
            PlainText.Escape(each.Channel), each.Source, each.Destination, each.Peer?.ToString(), each.Count, Words.Seconds(each.Age)));
        var described = new StationStatus(
            station.Id,
            outstation.Address.Value,
            station.Title,
            station.Group?.Meter.Kind,
            status.IsRunning,
            outstation.IsSuspended,
            outstation.Time.ToString(),
            Words.Of(status.Indications),
            status.DamagedFrames,
            new(outstation.HasStore, status.StoreFailure is { } failure ? PlainText.Escape(failure) : null),
            new(
                points.Count,
                points.Count(point => (point.Quality & Quality.Online) != 0),
                points.Count(point => (point.Quality & Quality.CommLost) != 0),
                points.Count(LacksValue)),
            [.. outstation.Channels.Select(channel => _channels.Describe(channel, now))],
            [.. masters],
            [.. strays]);
        diagnosis.Examine(station, described, status, points);
        return described;
    }
}
