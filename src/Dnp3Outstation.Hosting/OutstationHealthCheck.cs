using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Dnp3Outstation.Hosting;

internal sealed class OutstationHealthCheck(Outstation outstation) : IHealthCheck
{
    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        var status = outstation.GetStatus();
        var (health, description) = OutstationHealth.Judge(status);
        return Task.FromResult(new HealthCheckResult(health, description, data: OutstationHealth.DataOf(status)));
    }
}
