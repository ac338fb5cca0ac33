using Dnp3Outstation.Objects;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Dnp3Outstation.Hosting;

/// <summary>A master that is away is no fault of the outstation's, so it shows in the data and not in the status.</summary>
internal static class OutstationHealth
{
    private const Indications Worrying = Indications.DeviceTrouble | Indications.ConfigurationCorrupt | Indications.EventBufferOverflow;

    public static (HealthStatus Health, string Description) Judge(OutstationStatus status)
    {
        var troubles = status.Masters.Aggregate(Indications.None, (all, master) => all | master.Indications) & Worrying;
        return status switch
        {
            { IsRunning: false } => (HealthStatus.Unhealthy, "The outstation is not running."),
            { StoreFailure: { } failure } => (HealthStatus.Degraded, failure),
            _ when troubles != Indications.None => (HealthStatus.Degraded, $"Masters see {troubles}."),
            { CertificateWarning: { } warning } => (HealthStatus.Degraded, warning),
            _ => (HealthStatus.Healthy, "The outstation is running."),
        };
    }

    public static Dictionary<string, object> DataOf(params IReadOnlyList<OutstationStatus> outstations) => new()
    {
        ["connectedMasters"] = outstations.Sum(status => status.Masters.Count(master => master.Connection is not null)),
        ["queuedEvents"] = outstations.Sum(status => status.Masters.Sum(master => master.QueuedEvents)),
    };
}
