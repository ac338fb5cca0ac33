using Microsoft.Extensions.Hosting;

namespace Dnp3Outstation.Hosting;

/// <summary>Starts with the host rather than in the background, so that a port in use fails the start.</summary>
internal sealed class OutstationService(Outstation outstation) : IHostedService
{
    public Task StartAsync(CancellationToken cancellationToken) => outstation.StartAsync(cancellationToken);

    public Task StopAsync(CancellationToken cancellationToken) => outstation.StopAsync(cancellationToken);
}
