using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using System.Net;
using System.Text;
using Dnp3Outstation.Channels;
using Dnp3Outstation.Meters.Backends;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;

namespace Dnp3Outstation.Gateway.Tests;

public sealed class HostTests : IDisposable
{
    private const string AnyPort = "'tcp': '127.0.0.1:0'";

    private readonly string _folder = Directory.CreateTempSubdirectory("dnp3-host-").FullName;
    private readonly HandMeter _meter = new();
    private readonly ConcurrentQueue<string> _requests = [];

    private string SettingsPath => Path.Combine(_folder, "appsettings.json");

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [Fact]
    public async Task A_host_serves_a_list_under_its_content_root_with_its_own_backend_and_listener()
    {
        await File.WriteAllTextAsync(Path.Combine(_folder, "list.csv"), Plant.Headings + "analog,0,level,0,2,2\n", Cancel);
        using var host = Build($"{AnyPort}, 'points': 'list.csv', 'backend': 'hand', 'Address': 7");
        await host.StartAsync(Cancel);
        _meter.Set("level", 5);

        await using var stream = await ConnectAsync(Listening(host));
        (await new WireMaster(stream) { Outstation = 7 }.AskAsync("C0 01 1E00 06")).ShouldBe("C0 81 9000 1E02 00 00 00 01 0500");
        await UntilAsync(() => _requests.Contains("list.csv Read"));
        await host.StopAsync(Cancel);
        await stream.ExpectClosedAsync();
    }

    [Fact]
    public async Task Lists_and_objects_with_numbers_for_keys_mean_what_they_do_in_a_file()
    {
        using var host = Build($"{AnyPort}, 'master': [{{ 'address': 3, 'defaultVariations': {{ '30': 2 }} }}, 4],"
            + "'outstations': [{ 'address': [1, 2], 'udp': '127.0.0.1:0' }, { 'address': 5, 'udp': '127.0.0.1:0', 'tcp': 'null' }]");
        await host.StartAsync(Cancel);
        var outstations = Outstations(host);
        outstations.Select(each => $"{each.Address} on {each.Channels.Count}").Should().Equal("1 on 2", "2 on 2", "5 on 1");
        outstations[0].Masters.Select(master => master.Address.Value).Should().Equal(3, 4);
        outstations[0].Masters[0].DefaultVariations.Should().Equal(new Dictionary<int, int> { [30] = 2 });
    }

    [Theory]
    [InlineData("'adress': 1", "*adress is not a setting. Did you mean 'address'?")]
    [InlineData("'master': { 'selectTimeout': 5 }", "*selectTimeout is '5'; it must be a duration with its unit*")]
    [InlineData("'master': { 'remoteAddress': ['192.0.2.1'] }", "*remoteAddress is a list; it must be an IP address.")]
    [InlineData("'master': { 'remoteAddress': '192.168.001.010' }", "*remoteAddress is '192.168.001.010'*")]
    [InlineData("'master': { 'maxResponseSize': 5 }", "*maxResponseSize is '5'; it must be*")]
    [InlineData("'tcp': { 'tls': {} }", "*tls is empty*")]
    [InlineData("'tcp': { 'tls': null }", "*tls is empty*")]
    [InlineData("'tcp': { 'allow': [] }", "*allow*empty*")]
    [InlineData("'outstations': [{}, { 'address': 2 }]", "*outstations* is empty*")]
    [InlineData("", "*Dnp3 must be a section with settings*")]
    public async Task The_host_and_a_check_of_its_file_refuse_the_same_faults(string keys, string message)
    {
        using var host = Build(keys);
        await host.Awaiting(faulty => faulty.StartAsync(Cancel)).Should().ThrowAsync<SettingsException>().WithMessage(message);
        await FluentActions.Awaiting(() => Dnp3Gateway.CheckAsync(GatewaySettings.Read(SettingsSource.FromFile(SettingsPath, "dnp3"))))
            .Should().ThrowAsync<SettingsException>().WithMessage(message);
    }

    [Fact]
    public async Task A_change_is_reloaded_and_a_faulty_one_degrades_the_health_until_it_is_mended()
    {
        using var host = Build(AnyPort);
        (await HealthAsync(host)).Status.Should().Be(HealthStatus.Unhealthy);
        await host.StartAsync(Cancel);
        (await HealthAsync(host)).Status.Should().Be(HealthStatus.Healthy);
        var first = Outstations(host).Single();

        Change(host, "");
        await UntilHealthAsync(host, "The new configuration was refused: Dnp3 must be a section");
        (await HealthAsync(host)).Status.Should().Be(HealthStatus.Degraded);
        Outstations(host).Should().Equal(first);

        Change(host, $"{AnyPort}, 'address': 12");
        await UntilHealthAsync(host, "The gateway is running.");
        Outstations(host).Single().Address.Value.Should().Be(12);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_file_that_is_deleted_or_broken_is_reported_and_its_overrides_are_not_served_alone(bool isDeleted)
    {
        Write("'device': 'pm8000'");
        var builder = Host.CreateEmptyApplicationBuilder(new() { ContentRootPath = _folder });
        builder.Configuration.AddJsonFile(SettingsPath, optional: true).AddInMemoryCollection([new("Dnp3:tcp", "127.0.0.1:0")]);
        builder.Services.AddDnp3Gateway(builder.Configuration.GetSection("Dnp3"));
        using var host = builder.Build();
        await host.StartAsync(Cancel);
        var first = Outstations(host).Single();
        var root = (IConfigurationRoot)builder.Configuration;

        File.Delete(SettingsPath);
        if (isDeleted)
        {
            root.Reload();
        }
        else
        {
            // As the host's watcher does with broken JSON: the keys go, and no change is signalled.
            root.Providers.OfType<FileConfigurationProvider>().Single().Load(new MemoryStream("{}"u8.ToArray()));
        }

        await UntilHealthAsync(host, "The new configuration was refused: JsonConfigurationProvider for 'appsettings.json'");
        Outstations(host).Should().Equal(first);

        Change(host, "'device': 'pm8000'");
        await UntilHealthAsync(host, "The gateway is running.");
        Outstations(host).Should().Equal(first);
    }

    [Fact]
    public async Task An_empty_list_of_sections_means_what_it_does_in_a_file()
    {
        using var host = Build($"{AnyPort}, 'device': 'pm8000', 'pm8000': {{ 'exports': [] }}, 'master': [],"
            + "'outstations': [{ 'tcp': [], 'udp': '127.0.0.1:0' }]");
        await host.StartAsync(Cancel);
        Outstations(host).Single().Channels.Should().ContainSingle().Which.Should().BeOfType<UdpChannel>();
    }

    [Fact]
    public async Task Metrics_follow_the_outstations_through_a_reload()
    {
        using var host = Build(AnyPort);
        ConcurrentQueue<string> seen = [];
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (instrument.Meter.Scope == host.Services.GetRequiredService<IMeterFactory>()
                && instrument.Name is "dnp3.requests" or "dnp3.request.duration")
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        listener.SetMeasurementEventCallback<long>((_, value, tags, _) => seen.Enqueue($"{value} for {tags[0].Value}"));
        listener.SetMeasurementEventCallback<double>((_, _, tags, _) => seen.Enqueue($"timed for {tags[0].Value}"));
        await host.StartAsync(Cancel);
        listener.Start();
        Change(host, $"{AnyPort}, 'address': 12");
        await UntilAsync(() => Outstations(host)[0].Address == 12);

        await using var stream = await ConnectAsync(Listening(host));
        await new WireMaster(stream) { Outstation = 12 }.AskAsync("C0 01 3C01 06");
        await UntilAsync(() => !seen.IsEmpty);
        listener.RecordObservableInstruments();

        seen.Should().Equal($"timed for Dnp3/12@tcp {Listening(host)}", $"1 for Dnp3/12@tcp {Listening(host)}");
    }

    [Theory]
    [InlineData("pm8000")]
    [InlineData("pm172eh")]
    public async Task A_poll_allocates_nothing_while_its_timing_is_listened_to(string device)
    {
        var master = new LeanMaster();
        Write($"{AnyPort}, 'device': '{device}', 'address': 10, 'master': 1");
        var builder = Host.CreateEmptyApplicationBuilder(new() { ContentRootPath = _folder });
        builder.Configuration.AddJsonFile(SettingsPath);
        builder.Services.AddDnp3Gateway(builder.Configuration.GetSection("Dnp3"), (outstation, _, _) => outstation.AddChannel(master));
        using var host = builder.Build();
        await host.StartAsync(Cancel);
        using var timings = new TimingCounter(host.Services.GetRequiredService<IMeterFactory>());
        var polls = 0;

        Allocations.InSteadyState(_ => polls += Math.Sign(master.Poll(PollFrames.Integrity))).Should().Be(0);

        timings.OnThisThread.Should().Be(polls);
    }

    private static Outstation[] Outstations(IHost host) =>
        [.. host.Services.GetRequiredService<Dnp3Gateway>().Groups.SelectMany(group => group.Outstations)];

    private static IPEndPoint Listening(IHost host) => ((TcpServerChannel)Outstations(host)[0].Channels[0]).LocalEndPoint;

    private static async Task<HealthReportEntry> HealthAsync(IHost host) =>
        (await host.Services.GetRequiredService<HealthCheckService>().CheckHealthAsync(Cancel)).Entries["Dnp3"];

    private static async Task UntilHealthAsync(IHost host, string start)
    {
        using var patience = new CancellationTokenSource(Limit);
        while (!(await HealthAsync(host)).Description!.StartsWith(start, StringComparison.Ordinal))
        {
            await Task.Delay(10, patience.Token);
        }
    }

    private void Write(string keys) => File.WriteAllText(SettingsPath, $"{{ \"Dnp3\": {{ {keys.Replace('\'', '"')} }} }}", Encoding.UTF8);

    private void Change(IHost host, string keys)
    {
        Write(keys);
        ((IConfigurationRoot)host.Services.GetRequiredService<IConfiguration>()).Reload();
    }

    private IHost Build(string keys)
    {
        Write(keys);
        var builder = Host.CreateEmptyApplicationBuilder(new() { ContentRootPath = _folder });
        builder.Configuration.AddJsonFile(SettingsPath);
        builder.Services.AddKeyedSingleton<IMeterBackend>("hand", _meter);
        builder.Services.AddDnp3Gateway(builder.Configuration.GetSection("Dnp3"), (outstation, settings, _) =>
            outstation.OnRequest(notice => _requests.Enqueue($"{settings.Title} {notice.Function}")));
        return builder.Build();
    }
}
