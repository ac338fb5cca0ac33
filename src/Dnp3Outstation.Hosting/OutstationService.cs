using Dnp3Outstation.Channels;
using Dnp3Outstation.Link;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Hosting;

/// <summary>Starts with the host rather than in the background, so that a port in use fails the start.</summary>
internal sealed partial class OutstationService(Outstation outstation, ILogger logger) : IHostedService
{
    public async Task StartAsync(CancellationToken cancellationToken)
    {
        await outstation.StartAsync(cancellationToken).ConfigureAwait(false);
        var places = PlainText.Escape(string.Join(" and ", outstation.Channels.Select(ChannelText.PlaceOf)));
        LogListening(places, outstation.Address);
    }

    public Task StopAsync(CancellationToken cancellationToken) => outstation.StopAsync(cancellationToken);

    [LoggerMessage(LogLevel.Information, "Listening on {Channels} as outstation {Address}")]
    private partial void LogListening(string channels, LinkAddress address);
}
