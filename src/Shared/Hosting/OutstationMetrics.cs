using System.Diagnostics.Metrics;
using Dnp3Outstation.Handlers;
using Dnp3Outstation.Objects;
using Tag = System.Collections.Generic.KeyValuePair<string, object?>;

namespace Dnp3Outstation.Hosting;

/// <summary>Publishes outstations' counts and latencies. The names of instruments and tags are promised to users.</summary>
internal sealed class OutstationMetrics
{
    private const string OutstationTag = "dnp3.outstation";
    private const string MasterTag = "dnp3.master";

    private static readonly string[] FunctionNames =
        [.. Enumerable.Range(0, byte.MaxValue + 1).Select(code => Enum.GetName((FunctionCode)code) ?? "Other")];

    private readonly Meter _meter;
    private readonly Histogram<double> _duration;

    public OutstationMetrics(IMeterFactory factory)
    {
        _meter = factory.Create("Dnp3Outstation");
        _duration = _meter.CreateHistogram<double>(
            "dnp3.request.duration",
            "s",
            "From a request's arrival until its answer is given to the channel.",
            tags: null,
            new() { HistogramBucketBoundaries = [0.00001, 0.0001, 0.001, 0.01, 0.1, 0.5, 1, 2.5, 5] });
    }

    /// <param name="outstations">Lists the outstations at each collection, with the value of their tag.</param>
    public void Observe(Func<IEnumerable<(string Name, Outstation Outstation)>> outstations)
    {
        Func<IEnumerable<Measurement<long>>> ByMaster(Func<MasterStatus, long> count) => () =>
            from each in outstations()
            from master in each.Outstation.GetStatus().Masters
            select new Measurement<long>(count(master), new Tag(OutstationTag, each.Name), new Tag(MasterTag, master.Name));

        _meter.CreateObservableCounter("dnp3.requests", ByMaster(master => master.Requests), "{request}", "Requests received.");
        _meter.CreateObservableCounter(
            "dnp3.requests.failed", ByMaster(master => master.FailedRequests), "{request}",
            "Requests that were answered with an IIN2 error bit.");
        _meter.CreateObservableCounter("dnp3.events.confirmed", ByMaster(master => master.ConfirmedEvents), "{event}", "Events confirmed.");
        _meter.CreateObservableCounter(
            "dnp3.events.lost", ByMaster(master => master.LostEvents), "{event}", "Events dropped from a full buffer.");
        _meter.CreateObservableUpDownCounter(
            "dnp3.events.queued", ByMaster(master => master.QueuedEvents), "{event}", "Events not yet confirmed.");
        _meter.CreateObservableGauge(
            "dnp3.master.connected", ByMaster(master => master.Connection is null ? 0 : 1), "1", "1 while the master is connected.");
        _meter.CreateObservableCounter(
            "dnp3.frames.damaged",
            () => outstations().Select(each =>
                new Measurement<long>(each.Outstation.GetStatus().DamagedFrames, new Tag(OutstationTag, each.Name))),
            "{frame}",
            "Frames dropped as damaged.");
    }

    public void Record(string outstation, in RequestNotice request) => _duration.Record(
        request.Duration.TotalSeconds,
        new(OutstationTag, outstation),
        new(MasterTag, request.Source.Master),
        new("dnp3.function", FunctionNames[(byte)request.Function]));
}
