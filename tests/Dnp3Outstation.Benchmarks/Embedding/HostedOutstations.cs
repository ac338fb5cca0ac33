using System.Diagnostics.Metrics;
using System.Net;
using Dnp3Outstation.Benchmarks.Harness;
using Dnp3Outstation.Points;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Dnp3Outstation.Benchmarks.Embedding;

/// <summary>Outstations in a generic host, with a listener that takes every measurement of their metrics and only counts it.</summary>
internal sealed class HostedOutstations : IDisposable
{
    private readonly MeterListener _listener = new();
    private readonly IHost _host;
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

        _host = builder.Build();
        Outstations = [.. places.Select(place => _host.Services.GetRequiredKeyedService<Outstation>($"{place.Port}"))];
    }

    public Outstation[] Outstations { get; }

    public Task StartAsync() => _host.StartAsync();

    /// <summary>Fails if requests have been served and the listener has heard of none.</summary>
    public void RequireMeasurements(Outstation outstation) => BenchmarkException.Unless(
        outstation.GetStatus().Masters[0].Requests == 0 || SpinWait.SpinUntil(() => Interlocked.Read(ref _measurements) > 0, 10_000),
        "The listener has had no measurement.");

    public void Dispose()
    {
        _host.Dispose();
        _listener.Dispose();
    }
}
