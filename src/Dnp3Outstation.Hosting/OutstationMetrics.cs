using System.Diagnostics.Metrics;
using Dnp3Outstation.Handlers;
using Tag = System.Collections.Generic.KeyValuePair<string, object?>;

namespace Dnp3Outstation.Hosting;

/// <summary>Publishes one outstation's counts and latencies. The names of instruments and tags are promised to users.</summary>
internal sealed class OutstationMetrics
{
    private const string MasterTag = "dnp3.master";

    private readonly Meter _meter;
    private readonly Tag _outstation;
    private readonly Histogram<double> _duration;

    public OutstationMetrics(IMeterFactory factory, string name, OutstationBuilder builder)
    {
        (_meter, _outstation) = (factory.Create("Dnp3Outstation"), new("dnp3.outstation", name));
        _duration = _meter.CreateHistogram<double>(
            "dnp3.request.duration",
            "s",
            "From a request's arrival until its answer is given to the channel.",
            tags: null,
            new() { HistogramBucketBoundaries = [0.00001, 0.0001, 0.001, 0.01, 0.1, 0.5, 1, 2.5, 5] });
        builder.OnRequest(Record);
    }

    public void Observe(Outstation outstation)
    {
        Func<IEnumerable<Measurement<long>>> ByMaster(Func<MasterStatus, long> count) => () =>
            outstation.GetStatus()
                .Masters.Select(master => new Measurement<long>(count(master), _outstation, new Tag(MasterTag, master.Name)));

        _meter.CreateObservableCounter("dnp3.requests", ByMaster(master => master.Requests), "{request}", "Requests received.");
        _meter.CreateObservableCounter(
            "dnp3.requests.failed", ByMaster(master => master.FailedRequests), "{request}", "Requests that earned an error.");
        _meter.CreateObservableCounter("dnp3.events.confirmed", ByMaster(master => master.ConfirmedEvents), "{event}", "Events confirmed.");
        _meter.CreateObservableCounter(
            "dnp3.events.lost", ByMaster(master => master.LostEvents), "{event}", "Events dropped from a full buffer.");
        _meter.CreateObservableUpDownCounter(
            "dnp3.events.queued", ByMaster(master => master.QueuedEvents), "{event}", "Events not yet confirmed.");
        _meter.CreateObservableGauge(
            "dnp3.master.connected", ByMaster(master => master.Connection is null ? 0 : 1), "1", "1 while the master is connected.");
        _meter.CreateObservableCounter(
            "dnp3.frames.damaged",
            () => new Measurement<long>(outstation.GetStatus().DamagedFrames, _outstation),
            "{frame}",
            "Frames dropped as damaged.");
    }

    private void Record(RequestNotice notice) => _duration.Record(
        notice.Duration.TotalSeconds,
        _outstation,
        new(MasterTag, notice.Source.Master),
        new("dnp3.function", Enum.IsDefined(notice.Function) ? notice.Function.ToString() : "Other"));
}
