using System.Diagnostics.Metrics;
using Dnp3Outstation.Channels;
using Dnp3Outstation.Hosting;

namespace Dnp3Outstation.Gateway.Hosting;

/// <summary>Publishes the metrics of whichever outstations a gateway has at the moment.</summary>
internal sealed class GatewayMetrics(IMeterFactory factory, string section)
{
    private readonly OutstationMetrics _metrics = new(factory);

    /// <summary>Such as "10@tcp 127.0.0.1:20000". An address alone is not unique.</summary>
    public static string NameOf(Outstation outstation) => $"{outstation.Address}@{ChannelText.PlaceOf(outstation.Channels[0])}";

    public void Observe(Dnp3Gateway gateway) =>
        _metrics.Observe(() => gateway.Groups.SelectMany(group => group.Outstations).Select(each => (TagOf(each), each)));

    public void TimeRequests(OutstationBuilder builder) => builder.Use(new RequestTimer(this));

    private string TagOf(Outstation outstation) => $"{section}/{NameOf(outstation)}";

    // A module, because a listener is not told which outstation it listens to.
    private sealed class RequestTimer(GatewayMetrics owner) : IOutstationModule
    {
        private Outstation? _outstation;
        private string? _tag;

        public void Configure(OutstationBuilder builder) =>
            builder.OnRequestInline(request => owner._metrics.Record(_tag ??= owner.TagOf(_outstation!), request));

        public ValueTask StartAsync(Outstation outstation, CancellationToken cancellationToken)
        {
            _outstation = outstation;
            return default;
        }

        public Task RunAsync(Outstation outstation, CancellationToken stopping) => Task.CompletedTask;
    }
}
