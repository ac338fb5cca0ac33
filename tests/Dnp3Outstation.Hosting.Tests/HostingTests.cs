using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using Dnp3Outstation.Channels;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;

namespace Dnp3Outstation.Hosting.Tests;

public sealed class HostingTests
{
    private const string AnyPort = "A:Tcp=127.0.0.1:0";

    [Fact]
    public async Task The_section_sets_the_address_and_the_masters()
    {
        using var host = Build(
            AnyPort,
            "A:Address=7",
            "A:TimeSyncPeriod=00:00:00",
            "A:Allow=127.0.0.0/8, ::1",
            "A:Masters:0:Address=3",
            "A:Masters:0:EventBuffer=1");
        await host.StartAsync(Cancel);
        var outstation = host.Services.GetRequiredService<Outstation>();
        Array.ForEach([1, 2], value => outstation.Update((Counter)outstation.Points.Single(), value));

        await using var stream = await ConnectAsync(Listening(outstation));
        (await new WireMaster(stream, address: 3) { Outstation = 7 }.AskAsync("C0 01 1602 06"))
            .ShouldBe("E0 81 8008 1602 17 01 00 01 0200");
        await host.StopAsync(Cancel);
        await stream.ExpectClosedAsync();
    }

    [Theory]
    [InlineData("A:Adress is not a setting. Did you mean 'Address'?", AnyPort, "A:Adress=7")]
    [InlineData("*A:Masters:0:Adress is not a setting*", AnyPort, "A:Masters:0:Adress=7")]
    [InlineData("A:Address is '70000'; it must be a link address from 0 to 65519*", AnyPort, "A:Address=70000")]
    [InlineData("A:Address is 'ten'*", AnyPort, "A:Address=ten")]
    [InlineData("A:Masters:0:MaxResponseSize is '5'; it must*", AnyPort, "A:Masters:0:Address=1", "A:Masters:0:MaxResponseSize=5")]
    [InlineData("A:Allow is a list; it must be one text*", AnyPort, "A:Allow:0=127.0.0.1")]
    [InlineData("*A:Tls is 'true'; it must be an object*", AnyPort, "A:Tls=true")]
    [InlineData("*A:Masters is '3'; it must be an object*", AnyPort, "A:Masters=3")]
    [InlineData("A has Tls, which goes with*", "A:Udp=127.0.0.1:0", "A:Tls:Certificate=x.pem")]
    [InlineData("A:Tcp has both a value and keys*", AnyPort, "A:Tcp:Allow=127.0.0.1")]
    [InlineData("A: no master could connect*", "A:Address=7")]
    public async Task A_bad_section_fails_the_start_and_names_the_setting(string message, params string[] settings)
    {
        using var host = Build(settings);
        await host.Awaiting(started => started.StartAsync(Cancel)).Should().ThrowAsync<OptionsValidationException>().WithMessage(message);
    }

    [Fact]
    public async Task A_port_in_use_fails_the_start()
    {
        using var first = Build(AnyPort);
        await first.StartAsync(Cancel);
        using var second = Build($"A:Tcp={Listening(first.Services.GetRequiredService<Outstation>())}");
        await second.Awaiting(host => host.StartAsync(Cancel)).Should().ThrowAsync<ChannelException>();
    }

    [Fact]
    public async Task Each_outstation_of_a_host_has_its_own_health()
    {
        using var host = Build(AnyPort, "B:Tcp=127.0.0.1:0");
        async Task<string[]> Health() =>
            [.. (await host.Services.GetRequiredService<HealthCheckService>().CheckHealthAsync(Cancel))
                .Entries.Select(entry => $"{entry.Key} {entry.Value.Status}")];

        (await Health()).Should().BeEquivalentTo("A Unhealthy", "B Unhealthy");
        await host.StartAsync(Cancel);
        host.Services.GetRequiredKeyedService<Outstation>("B").SetIndication(Indications.DeviceTrouble, on: true);
        (await Health()).Should().BeEquivalentTo("A Healthy", "B Degraded");
    }

    [Theory]
    [InlineData(32, HealthStatus.Healthy, "is running")]
    [InlineData(29, HealthStatus.Degraded, "\"CN=outstation\" expires at")]
    public async Task A_certificate_within_30_days_of_its_end_degrades_the_health(int days, HealthStatus status, string description)
    {
        var own = Certificates.Issue("outstation", Certificates.Authority, toDay: days);
        var tls = Certificates.TrustingTheAuthority with { Certificate = own };
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Configuration.AddCommandLine([AnyPort]);
        builder.Services.AddOutstation(
            builder.Configuration.GetSection("A"), (outstation, _) => outstation.ListenTcp("127.0.0.1:0", new() { Tls = tls }));
        using var host = builder.Build();
        await host.StartAsync(Cancel);

        var health = (await host.Services.GetRequiredService<HealthCheckService>().CheckHealthAsync(Cancel)).Entries["A"];
        health.Status.Should().Be(status);
        health.Description.Should().Contain(description);
    }

    [Fact]
    public async Task Counts_and_latencies_are_published_as_metrics()
    {
        using var host = Build(AnyPort);
        ConcurrentQueue<string> seen = [];
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (instrument.Meter.Scope == host.Services.GetRequiredService<IMeterFactory>())
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        listener.SetMeasurementEventCallback<long>((instrument, value, _, _) => seen.Enqueue($"{instrument.Name} {value}"));
        listener.SetMeasurementEventCallback<double>(
            (instrument, value, tags, _) => seen.Enqueue($"{instrument.Name} {value > 0} {tags[^1].Value}"));
        await host.StartAsync(Cancel);
        listener.Start();

        var outstation = host.Services.GetRequiredService<Outstation>();
        outstation.Update((Counter)outstation.Points.Single(), 1);
        await using var stream = await ConnectAsync(Listening(outstation));
        var master = new WireMaster(stream);
        await master.AskAsync("C0 01 3C01 06");
        await master.AskAsync("C1 70");
        await UntilAsync(() => seen.Count == 2);
        listener.RecordObservableInstruments();

        seen.Should().BeEquivalentTo(
            "dnp3.request.duration True Read", "dnp3.request.duration True Other", "dnp3.requests 2", "dnp3.requests.failed 1",
            "dnp3.events.confirmed 0", "dnp3.events.lost 0", "dnp3.events.queued 1", "dnp3.master.connected 1", "dnp3.frames.damaged 0");
    }

    private static System.Net.IPEndPoint Listening(Outstation outstation) => ((TcpServerChannel)outstation.Channels[0]).LocalEndPoint;

    private static IHost Build(params string[] settings)
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Configuration.AddCommandLine(settings);
        foreach (var section in builder.Configuration.GetChildren().Where(section => section.Key is "A" or "B"))
        {
            builder.Services.AddOutstation(section, (outstation, _) => outstation.Points.AddCounter(0));
        }

        return builder.Build();
    }
}
