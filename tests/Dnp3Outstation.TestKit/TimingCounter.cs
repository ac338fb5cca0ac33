using System.Diagnostics.Metrics;

namespace Dnp3Outstation.TestKit;

/// <summary>Listens to one host's request durations, and counts those that are recorded on the thread that made it.</summary>
public sealed class TimingCounter : IDisposable
{
    private readonly MeterListener _listener = new();

    public TimingCounter(IMeterFactory host)
    {
        var thread = Environment.CurrentManagedThreadId;
        _listener.InstrumentPublished = (instrument, listener) =>
        {
            if (instrument.Meter.Scope == host && instrument.Name == "dnp3.request.duration")
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        _listener.SetMeasurementEventCallback<double>((_, _, _, _) => OnThisThread += Environment.CurrentManagedThreadId == thread ? 1 : 0);
        _listener.Start();
    }

    public int OnThisThread { get; private set; }

    public void Dispose() => _listener.Dispose();
}
