using Dnp3Outstation.Hosting;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Dnp3Outstation.Gateway.Hosting;

/// <summary>A gateway is as healthy as its worst outstation, and is degraded while it runs on settings that have been replaced.</summary>
internal sealed class GatewayHealthCheck(GatewayService service) : IHealthCheck
{
    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        var wasReloading = service.IsReloading;
        var outstations = service.Gateway.Groups.SelectMany(group => group.Outstations).ToList();
        var statuses = outstations.ConvertAll(outstation => outstation.GetStatus());
        var (health, description) = outstations.Count == 0 ? (HealthStatus.Unhealthy, "The gateway is not running.")
            : Judge(outstations, statuses, wasReloading || service.IsReloading);
        return Task.FromResult(new HealthCheckResult(health, description, data: OutstationHealth.DataOf(statuses)));
    }

    private (HealthStatus, string) Judge(List<Outstation> outstations, List<OutstationStatus> statuses, bool isReloading)
    {
        var (worst, verdict) = outstations.Zip(statuses.Select(OutstationHealth.Judge)).MinBy(pair => pair.Second.Health);
        return verdict.Health switch
        {
            // An orchestrator would restart the process for an outstation that is only being replaced.
            HealthStatus.Unhealthy when isReloading => (HealthStatus.Degraded, "The configuration is being reloaded."),
            not HealthStatus.Healthy => (verdict.Health, $"Outstation {GatewayMetrics.NameOf(worst)}: {verdict.Description}"),
            _ when service.Refusal is { } refusal => (HealthStatus.Degraded, $"The new configuration was refused: {refusal}"),
            _ => (HealthStatus.Healthy, "The gateway is running."),
        };
    }
}
