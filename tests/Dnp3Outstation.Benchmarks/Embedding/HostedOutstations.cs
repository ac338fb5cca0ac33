using System.Diagnostics.Metrics;
using System.Net;
using Dnp3Outstation.Benchmarks.Harness;
using Dnp3Outstation.Points;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Dnp3Outstation.Benchmarks.Embedding;

/// <summary>Outstations in generic hosts, with a listener that takes every measurement of their metrics and only counts it.</summary>
internal sealed class HostedOutstations : IDisposable
{
    // A host's start takes time by the square of its outstations, which is over a minute for 10,000.
    private const int MostInAHost = 1000;

    private readonly MeterListener _listener = new();
    private readonly List<IHost> _hosts = [];
    private long _measurements;

    public HostedOutstations(PointMap points, IEnumerable<IPEndPoint> places, int address, int master)
    {
        _listener.InstrumentPublished = (instrument, listener) =>
        {
            if (instrument.Meter.Name == "Dnp3Outstation")
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        _listener.SetMeasurementEventCallback<double>((_, _, _, _) => Interlocked.Increment(ref _measurements));
        _listener.Start();
        Outstations = [.. places.Chunk(MostInAHost).SelectMany(some => AddHost(points, some, address, master))];
    }

    public Outstation[] Outstations { get; }

    public Task StartAsync() => Task.WhenAll(_hosts.Select(host => host.StartAsync()));

    /// <summary>Fails if requests have been served and the listener has heard of none.</summary>
    public void RequireMeasurements(Outstation outstation) => BenchmarkException.Unless(
        outstation.GetStatus().Masters[0].Requests == 0 || SpinWait.SpinUntil(() => Interlocked.Read(ref _measurements) > 0, 10_000),
        "The listener has had no measurement.");

    public void Dispose()
    {
        _hosts.ForEach(host => host.Dispose());
        _listener.Dispose();
    }

    private IEnumerable<Outstation> AddHost(PointMap points, IPEndPoint[] places, int address, int master)
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        foreach (var place in places)
        {
            var settings = new ConfigurationManager
            {
                [$"{place.Port}:Tcp"] = $"{place}",
                [$"{place.Port}:Address"] = $"{address}",
                [$"{place.Port}:Masters:0:Address"] = $"{master}",
            };
            builder.Services.AddOutstation(settings.GetSection($"{place.Port}"), (outstation, _) => outstation.Points = points);
        }

        var host = builder.Build();
        _hosts.Add(host);
        return places.Select(place => host.Services.GetRequiredKeyedService<Outstation>($"{place.Port}"));
    }
}
