using System.Globalization;
using System.Text;

namespace Dnp3Outstation.Web.Status;

/// <summary>The status in Prometheus's text format, version 0.0.4. The names of metrics and labels are promised to users.</summary>
internal static class Metrics
{
    public static Reply Of(SiteStatus status)
    {
        var text = new StringBuilder();
        List<(string Labels, SiteStatus Item)> site = [("", status)];
        var stations = status.Outstations.Select(station => (Labels: Label("outstation", station.Id), Item: station)).ToList();
        var masters = Within(stations, station => station.Masters, master => Label("master", master.Name));
        var channels = Within(stations, station => station.Channels.DistinctBy(each => each.Name), each => Label("channel", each.Name));
        var lines = status.ModbusLines.DistinctBy(line => line.Name)
            .Select(line => (Labels: Label("line", line.Name), Item: line)).ToList();
        var units = Within(lines, line => line.Units, unit => Label("unit", $"{unit.Unit}"));

        Add("healthy", "1 while the health check says Healthy.", site, each => Flag(each.Health == SiteStatus.Healthy));
        Add("faults", "Faults that the page shows.", site, each => each.Problems.Count(problem => problem.Severity == Problem.Fault));
        Add("forced_inputs", "Inputs that are forced.", site, each => each.Forced.Count);
        Add("page_certificate_expiry_timestamp_seconds", "The certificate's expiry, in Unix time.", site,
            each => each.PageCertificateNotAfter?.ToUnixTimeSeconds());
        Add("outstation_running", "1 while the outstation is running.", stations, each => Flag(each.IsRunning));
        Add("store_failed", "1 while the outstation's store has failed.", stations, each => Flag(each.Store.Failure is not null));
        Add("points", "Declared points.", stations, each => each.Points.Total);
        Add("points_online", "Points that are online.", stations, each => each.Points.Online);
        Add("frames_damaged_total", "Frames dropped as damaged.", stations, each => each.DamagedFrames);
        Add("certificate_expiry_timestamp_seconds",
            "The certificate's expiry, in Unix time.", channels, each => each.Certificate?.NotAfter.ToUnixTimeSeconds());
        Add("master_connected", "1 while the master is connected.", masters, each => Flag(each.IsConnected));
        Add("master_silence_seconds", "Time since the master's last frame.", masters, each => each.SilenceSeconds);
        Add("requests_total", "Requests received.", masters, each => each.Requests);
        Add("requests_failed_total", "Requests that were answered with an IIN2 error bit.", masters, each => each.FailedRequests);
        Add("events_queued", "Events not yet confirmed.", masters, each => each.Events.Queued);
        Add("event_buffer_fill_ratio", "How full the fullest part of the event buffer is.", masters, each => each.Events.Fill);
        Add("events_confirmed_total", "Events confirmed.", masters, each => each.Events.Confirmed);
        Add("events_lost_total", "Events dropped from a full buffer.", masters, each => each.Events.Lost);
        Add("authentication_failures_total", "Failed challenges, key changes and role checks.", masters,
            each => each.Authentication?.Refusals);
        Add("modbus_unit_up", "1 unless the unit has stopped answering.", units, each => Flag(!each.IsSilent));
        Add("modbus_requests_total", "Modbus requests, including retries.", units, each => each.Requests);
        Add("modbus_unanswered_total", "Modbus requests that got no valid response.", units, each => each.Unanswered);
        Add("modbus_refused_total", "Modbus requests that got an exception response.", units, each => each.Refused);
        Add("modbus_response_seconds",
            "The response time of the last Modbus request that was answered.", units, each => each.ResponseSeconds);
        return new("text/plain; version=0.0.4; charset=utf-8", Encoding.UTF8.GetBytes(text.ToString()));

        void Add<T>(string name, string help, List<(string Labels, T Item)> items, Func<T, double?> read)
        {
            var type = name.EndsWith("_total", StringComparison.Ordinal) ? "counter" : "gauge";
            text.Append(CultureInfo.InvariantCulture, $"# HELP dnp3_{name} {help}\n# TYPE dnp3_{name} {type}\n");
            foreach (var (labels, item) in items)
            {
                if (read(item) is { } value)
                {
                    text.Append(CultureInfo.InvariantCulture, $"dnp3_{name}{(labels.Length == 0 ? "" : $"{{{labels}}}")} {value}\n");
                }
            }
        }
    }

    private static List<(string Labels, TPart Item)> Within<T, TPart>(
        List<(string Labels, T Item)> wholes, Func<T, IEnumerable<TPart>> parts, Func<TPart, string> label) =>
        [.. wholes.SelectMany(whole => parts(whole.Item).Select(part => ($"{whole.Labels},{label(part)}", part)))];

    private static double Flag(bool isSet) => isSet ? 1 : 0;

    // The status has no line breaks left in its names.
    private static string Label(string name, string value) =>
        $"{name}=\"{value.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal)}\"";
}
