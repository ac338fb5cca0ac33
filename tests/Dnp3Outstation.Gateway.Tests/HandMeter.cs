using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Gateway.Tests;

/// <summary>A program's own backend, whose values a test sets.</summary>
internal sealed class HandMeter : IMeterBackend
{
    private volatile MeterContext? _context;

    public SupervisionOptions Supervision { get; } = new() { StartupWait = Limit };

    public async Task RunAsync(MeterContext context, CancellationToken cancellationToken)
    {
        _context = context;
        context.Publish(new Reading("unused", 0));
        await Task.Delay(Timeout.Infinite, cancellationToken);
    }

    public void Set(string name, params double[] values) => Array.ForEach(values, value => _context!.Publish(new Reading(name, value)));
}
