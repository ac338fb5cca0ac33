using Dnp3Outstation.Inspecting;
using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Web.Watching;
using static Dnp3Outstation.Web.Status.Problem;
using static Dnp3Outstation.Web.Words;

namespace Dnp3Outstation.Web.Status;

/// <summary>Finds what is wrong, and names its likely cause. A symptom whose cause has been found is left out.</summary>
internal sealed class Diagnosis(RecentRises rises)
{
    private const double NearlyFull = 0.8;
    private const double RecentSeconds = 300;
    private const int MostNamed = 4;

    // A meter needs a moment for its first reading.
    private static readonly TimeSpan FirstReading = TimeSpan.FromSeconds(3);

    private readonly List<Problem> _problems = [];
    private readonly HashSet<ModbusClient> _troubledLines = [];
    private readonly List<(StationStatus Station, StrayStatus Frames)> _strays = [];

    public void Examine(WatchedLine line, IReadOnlyList<ModbusUnitStatus> units)
    {
        var name = PlainText.Escape(line.Name);
        foreach (var unit in units.Where(unit => unit.LastFailure is not null))
        {
            var failure = unit.LastFailure!;

            // The message starts with the line, the unit and the request. Only a refusal needs the last of those.
            var said = PlainText.Escape(failure.UnitAnswered ? failure.Message : failure.Message.Split("): ", 2)[^1]).TrimEnd('.');
            if (unit.IsSilent)
            {
                _troubledLines.Add(line.Client);
                var since = unit.SinceAnswer is { } time ? $"has not answered for {Duration(time.TotalSeconds)}" : "has never answered";
                var cause = CauseOf(failure, othersAnswer: units.Any(other => !other.IsSilent));
                _problems.Add(new(Fault, "silent-unit", $"Modbus unit {unit.Unit} on {name} {since}", $"{cause} Last error: {said}."));
            }
            else if (unit.SinceFailure?.TotalSeconds < RecentSeconds)
            {
                var (title, cause) = failure.UnitAnswered
                    ? ("has refused a request", "Check the register map's addresses, which may count from 0 or from 1, and its tables.")
                    : ("has missed a request", "If it goes on, look for noise on the line, a second master, or too short a timeout.");
                _problems.Add(new(Warning, "unit-errors", $"Modbus unit {unit.Unit} on {name} {title}", $"{cause} Last error: {said}."));
            }
        }
    }

    public void Examine(WatchedOutstation watched, StationStatus station, OutstationStatus status, IReadOnlyList<PointState> points)
    {
        if (!station.IsRunning || station.IsSuspended)
        {
            Add(station, Fault, "stopped", $"Outstation {station.Address} is {(station.IsRunning ? "suspended" : "not running")}",
                "It answers no master. A reload may be replacing it, or the application has stopped it.");
            return;
        }

        var hasSilentUnit = watched.Lines.Any(line => _troubledLines.Contains(line.Client));
        ExaminePoints(watched, station, points, hasSilentUnit);
        ExamineDevice(station, status.Indications, isTroubleExplained: hasSilentUnit || station.Points.CommunicationLost > 0);
        var strays = station.StrayFrames.Where(frames => frames.AgeSeconds < RecentSeconds).ToList();
        _strays.AddRange(strays.Select(frames => (station, frames)));
        foreach (var master in station.Masters)
        {
            var isOverflowing = status.Masters.Any(each =>
                PlainText.Escape(each.Name) == master.Name && each.Indications.HasFlag(Indications.EventBufferOverflow));
            ExamineConnection(station, master, hasStrays: strays.Count > 0);
            ExamineQueue(station, master, isOverflowing);
        }

        foreach (var channel in station.Channels)
        {
            ExamineCertificate(station, channel);
        }
    }

    public void ExaminePageCertificate(double? daysLeft)
    {
        if (daysLeft is <= CertificateStatus.WarningDays and var days)
        {
            _problems.Add(new(days < 0 ? Fault : Warning, "page-certificate", $"The certificate of this page {Expiry(days)}",
                "Browsers and Prometheus refuse one that has expired. Masters are not affected. Install a new one and reload."));
        }
    }

    /// <summary>The problems, worst first, and a full buffer after what may have filled it.</summary>
    public List<Problem> Conclude(int outstations)
    {
        if (outstations == 0)
        {
            _problems.Add(new(Fault, "stopped", "No outstation is running", "The gateway is starting or stopping."));
        }

        // Outstations that share a channel all list its frames.
        foreach (var sharers in _strays.GroupBy(each => (each.Frames.Channel, each.Frames.Source, each.Frames.Destination)))
        {
            var frames = sharers.First().Frames;
            ExamineStrays(frames, [.. sharers.Select(each => each.Station)]);
        }

        return [.. _problems.OrderBy(problem => problem.Severity switch { Fault => 0, Warning => 1, _ => 2 })
            .ThenBy(problem => problem.Kind is "overflow" or "nearly-full")];
    }

    private static string CauseOf(ModbusException failure, bool othersAnswer) => failure.Failure switch
    {
        ModbusFailure.LineDown => "The line cannot be used. Check its address and port, or the serial device and its cable.",
        ModbusFailure.BadReply => "Its replies are garbled. Check the baud rate and parity, and that no two units have this address.",
        ModbusFailure.Refused => "The Modbus gateway answers, but cannot reach the unit. Check the unit's address, power and wiring.",
        _ when othersAnswer => "Other units on the line answer, so check this one's address, power and wiring.",
        _ => "Check the unit's address and power, and on a serial line the baud rate, the parity and the order of the wires.",
    };

    private static string Expiry(double days) =>
        days < 0 ? "has expired" : days < 1 ? "expires within a day" : $"expires in {Counted((long)days, "day")}";

    private static string Some(IEnumerable<string> names, int count) =>
        string.Join(", ", names.Take(MostNamed)) + (count > MostNamed ? $" and {count - MostNamed} more" : "");

    private void Add(StationStatus station, string severity, string kind, string title, string cause) =>
        _problems.Add(new(severity, kind, title, cause, station.Id));

    private void ExaminePoints(WatchedOutstation watched, StationStatus station, IReadOnlyList<PointState> points, bool hasSilentUnit)
    {
        if (station.Points.CommunicationLost is > 0 and var lost && !hasSilentUnit)
        {
            var names = Some(points.Where(each => each.Quality.HasFlag(Quality.CommLost)).Select(each => NameOf(each.Point)), lost);
            Add(station, Fault, "source-lost", $"No data from the source of {Counted(lost, "point")}",
                $"Masters see COMM_LOST for {names}. The meter has stopped giving these values; the log says why.");
        }

        var unfed = points.Where(each => StatusReader.LacksValue(each) && !(each.Age < FirstReading)).ToList();
        if (unfed.Count > 0)
        {
            var cause = watched.Group?.Meter switch
            {
                { Map: not null } => "The register map has no row of that name, or the meter has no value in its registers.",
                { Kind: "stdin" } => "No line of standard input has given a value.",
                null => "The application has given no value.",
                _ => "The meter does not supply the quantity.",
            };
            Add(station, Warning, "unfed-points", $"No source for {Counted(unfed.Count, "point")}",
                $"{Some(unfed.Select(each => NameOf(each.Point)), unfed.Count)}. {cause}");
        }
    }

    private void ExamineDevice(StationStatus station, Indications indications, bool isTroubleExplained)
    {
        if (station.Store.Failure is { } failure)
        {
            Add(station, Fault, "store", "The store has failed",
                $"Events are kept in memory only, and a restart would lose them. Check the disk's space and permissions. {failure}");
        }
        else if (indications.HasFlag(Indications.DeviceTrouble) && !isTroubleExplained)
        {
            Add(station, Fault, "device-trouble", "Masters see IIN1.6 (DEVICE_TROUBLE)",
                "The meter or the application raised it; the log says why.");
        }

        if (indications.HasFlag(Indications.ConfigurationCorrupt))
        {
            Add(station, Fault, "configuration",
                "Masters see IIN2.5 (CONFIG_CORRUPT)", "The device's set-up is not valid; the log says why.");
        }

        if (indications.HasFlag(Indications.LocalControl))
        {
            Add(station, Note, "local", "Controls are locked out",
                "The outstation is in local mode, by a setting, the application or its local switch. A switch that is offline counts too.");
        }

        if (rises.HasRisen($"{station.Id}/damaged", station.DamagedFrames))
        {
            Add(station, Warning, "damaged-frames", $"{Counted(station.DamagedFrames, "frame")} arrived damaged",
                "On a serial line, check the baud rate, the parity and the termination. On a network, the sender may not speak DNP3.");
        }
    }

    private void ExamineStrays(StrayStatus frames, List<StationStatus> sharers)
    {
        var addressed = sharers.Find(each => each.Address == frames.Destination);
        var station = addressed ?? sharers.Find(each => !each.Masters.All(master => master.IsConnected)) ?? sharers[0];
        var isWaiting = !station.Masters.All(master => master.IsConnected);
        var came = $"{Counted(frames.Count, "frame")} came from {frames.Peer ?? frames.Channel}, "
            + $"{(frames.Count > 1 ? "the last " : "")}{Duration(frames.AgeSeconds)} ago, and got no answer.";
        var (title, cause) = addressed switch
        {
            null => (
                $"Master {frames.Source} is sending to outstation {frames.Destination}, which is not here",
                $"This channel has outstation {Some(sharers.Select(each => $"{each.Address}"), sharers.Count)}. "
                + (isWaiting ? "Change the address in the master, or here." : "That is normal on a line with other devices.")),
            _ when addressed.Masters.Any(master => master.Address == frames.Source) => (
                $"Master {frames.Source} is using the wrong IP address or channel",
                "Its settings tie it to another IP address or channel."),
            _ => (
                $"Master {frames.Source} is sending, but outstation {addressed.Address} does not know it",
                $"It answers master {string.Join(" or ", addressed.Masters.Select(master => master.Address))}. "
                + "Change the master's own address, or the one that is set here."),
        };
        Add(station, isWaiting ? Fault : addressed is null ? Note : Warning, "wrong-address", title, $"{came} {cause}");
    }

    private void ExamineConnection(StationStatus station, SessionStatus master, bool hasStrays)
    {
        if (!master.IsConnected && master.SilenceSeconds is { } silence)
        {
            Add(station, Warning, "master-away", $"Master {master.Name} has disconnected",
                $"Its last frame came {Duration(silence)} ago. Its events are kept until it reconnects.");
        }
        else if (!master.IsConnected && !hasStrays)
        {
            Add(station, Warning, "no-master", $"Master {master.Name} has not connected yet",
                $"Point it at {string.Join(" or ", station.Channels.Select(channel => channel.Name))}, with outstation address "
                + $"{station.Address} and master address {master.Address}. If that is done already, check the firewall, the allow-list and "
                + "the log.");
        }

        if (rises.HasRisen($"{station.Id}/failed/{master.Name}", master.FailedRequests))
        {
            Add(station, Warning, "failed-requests", $"{Counted(master.FailedRequests, "request")} of master {master.Name} got an error",
                "It asks for points, objects or functions that this outstation does not have. The traffic shows which.");
        }

        var refusals = master.Authentication?.Refusals ?? 0;
        if (rises.HasRisen($"{station.Id}/authentication/{master.Name}", refusals))
        {
            Add(station, Warning, "authentication", $"Master {master.Name} has failed to authenticate {Counted(refusals, "time")}",
                "Check that it uses Secure Authentication, that both ends have the same update key and user number, and the user's role.");
        }
    }

    private void ExamineQueue(StationStatus station, SessionStatus master, bool isOverflowing)
    {
        var cause = master.IsConnected
            ? "It does not read and confirm every event class, or not often enough. Poll classes 1 to 3, or widen the deadbands."
            : "It is not connected, so it reads no events. Widen the deadbands, or enlarge the event buffer.";
        if (isOverflowing)
        {
            Add(station, Fault, "overflow", $"The event buffer of master {master.Name} has overflowed",
                $"Events were lost{(master.Events.Lost > 0 ? $": {master.Events.Lost} so far" : " before the last start")}. {cause}");
        }
        else if (master.Events.Fill >= NearlyFull)
        {
            Add(station, Warning, "nearly-full", $"The event buffer of master {master.Name} is about to overflow",
                $"It is {(int)(master.Events.Fill * 100)}% full. {cause}");
        }
    }

    private void ExamineCertificate(StationStatus station, ChannelStatus channel)
    {
        var (severity, title, remedy) = channel.Certificate switch
        {
            { IsValid: false } => (Fault, "is not valid", " Masters will refuse it. Check this machine's clock, or install a new one."),
            { DaysLeft: <= CertificateStatus.WarningDays and var days } => (Warning, Expiry(days), " Install a new one and reload."),
            _ => (Warning, "or a certificate that it trusts has a warning", ""),
        };
        if (channel.Certificate is { Warnings: [_, ..] warnings })
        {
            Add(station, severity, "certificate", $"The certificate of {channel.Name} {title}", string.Join(' ', warnings) + remedy);
        }
    }
}
