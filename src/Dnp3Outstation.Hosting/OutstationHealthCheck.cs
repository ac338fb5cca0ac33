using Dnp3Outstation.Objects;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Dnp3Outstation.Hosting;

/// <summary>A master that is away is no fault of the outstation's, so it shows in the data and not in the status.</summary>
internal sealed class OutstationHealthCheck(Outstation outstation) : IHealthCheck
{
    private const Indications Worrying = Indications.DeviceTrouble | Indications.ConfigurationCorrupt | Indications.EventBufferOverflow;

    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        var status = outstation.GetStatus();
        var worries = status.Masters.Aggregate(Indications.None, (all, master) => all | master.Indications) & Worrying;
        var (health, description) = status switch
        {
            { IsRunning: false } => (HealthStatus.Unhealthy, "The outstation is not running."),
            { StoreFailure: { } failure } => (HealthStatus.Degraded, failure),
            _ when worries != Indications.None => (HealthStatus.Degraded, $"Masters see {worries}."),
            _ => (HealthStatus.Healthy, "The outstation is running."),
        };
        return Task.FromResult(new HealthCheckResult(health, description, data: new Dictionary<string, object>
        {
            ["connectedMasters"] = status.Masters.Count(master => master.Connection is not null),
            ["queuedEvents"] = status.Masters.Sum(master => master.QueuedEvents),
        }));
    }
}
