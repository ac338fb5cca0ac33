using System.Text;
using Dnp3Outstation.Channels;
using Dnp3Outstation.TestKit;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace Dnp3Outstation.Hosting.Tests;

/// <summary>The section as appsettings.json gives it, with ' for ".</summary>
public sealed class StrictSectionTests : IDisposable
{
    private readonly string _contentRoot = Directory.CreateTempSubdirectory("dnp3-hosting-").FullName;
    private readonly LogRecorder _log = new();

    public void Dispose()
    {
        _log.Dispose();
        Directory.Delete(_contentRoot, recursive: true);
    }

    [Theory]
    [InlineData("'Masters': [{ 'Address': 1, 'SelectTimeout': 5 }]", "A:Masters:0:SelectTimeout is '5'; it must be a duration*")]
    [InlineData("'Masters': [{ 'Address': 1, 'KeepAlive': '24:00:00' }]", "A:Masters:0:KeepAlive is '24:00:00'*")]
    [InlineData("'Masters': [{ 'Address': 1, 'RemoteAddress': ['192.0.2.1'] }]", "A:Masters:0:RemoteAddress is a list*")]
    [InlineData("'Masters': [{ 'Address': 1, 'RemoteAddress': [] }]", "A:Masters:0:RemoteAddress is *")]
    [InlineData("'Masters': [{ 'Address': 1, 'RemoteAddress': {} }]", "A:Masters:0:RemoteAddress is empty*")]
    [InlineData("'Masters': [{ 'Address': 1, 'RemoteAddress': '192.168.001.010' }]", "A:Masters:0:RemoteAddress is '192.168.001.010'*")]
    [InlineData("'Masters': [{ 'Address': 1, 'Unsolicited': { 'Enabled': true } }]", "A:Masters:0:Unsolicited is an object*")]
    [InlineData("'Masters': [{ 'Address': 1 }, {}]", "A:Masters:1 needs an Address.")]
    [InlineData("'Masters': [1]", "*A:Masters:0 is '1'*")]
    [InlineData("'Masters': { 'Address': 1 }", "*A:Masters:Address is '1'*")]
    [InlineData("'HandlerTimeout': 5", "A:HandlerTimeout is '5'*")]
    [InlineData("'Tls': {}", "A:Tls is empty*")]
    [InlineData("'Tls': ''", "A:Tls is empty*")]
    [InlineData("'Tls': { 'Certificate': 'a.pem', 'Authority': ['b.pem'] }", "A:Tls:Authority is a list*")]
    [InlineData("'Allow': []", "A:Allow is empty*")]
    [InlineData("'Allow': ' , '", "A:Allow: The allow-list is empty*")]
    [InlineData("'Allow': '192.168.001.010'", "A:Allow: *192.168.001.010*")]
    [InlineData("'Dial': '127.000.000.001:20000'", "A:Dial: *127.000.000.001*")]
    public async Task A_value_that_could_be_misread_fails_the_start_by_name(string keys, string message)
    {
        using var host = Build(keys);
        await host.Awaiting(faulty => faulty.StartAsync(Cancel)).Should().ThrowAsync<OptionsValidationException>().WithMessage(message);
    }

    [Theory]
    [InlineData("'5s'", 5)]
    [InlineData("'00:00:05'", 5)]
    [InlineData("'00:05'", 300)]
    [InlineData("'1.00:00:01'", 86_401)]
    [InlineData("2", 172_800)]
    [InlineData("0", null)]
    public void The_time_sync_period_takes_units_the_forms_of_dotnet_and_whole_days(string value, int? seconds)
    {
        using var host = Build($"'TimeSyncPeriod': {value}");
        (host.Services.GetRequiredService<Outstation>().Options.TimeSyncPeriod?.TotalSeconds).Should().Be(seconds);
    }

    [Theory]
    [InlineData("0x1F")]
    [InlineData("#1F")]
    [InlineData("&h1F")]
    public void A_number_takes_the_hexadecimal_forms_of_dotnet(string address)
    {
        using var host = Build($"'Address': '{address}'");
        host.Services.GetRequiredService<Outstation>().Address.Value.Should().Be(31);
    }

    [Fact]
    public void Named_masters_and_blank_values_load_as_they_did_in_the_first_release()
    {
        using var host = Build(
            "'Address': '', 'Udp': null, 'Masters': { 'main': { 'Address': 3, 'Name': null, 'RemoteAddress': '[::1]' } }");
        var outstation = host.Services.GetRequiredService<Outstation>();
        outstation.Address.Value.Should().Be(10);
        outstation.Masters.Select(master => $"{master.Address} {master.RemoteAddress}").Should().Equal("3 ::1");
    }

    [Fact]
    public async Task Certificates_are_found_under_the_content_root_and_the_port_is_logged()
    {
        await File.WriteAllTextAsync(Path.Combine(_contentRoot, "ca.pem"), Certificates.Authority.ExportCertificatePem(), Cancel);
        await File.WriteAllTextAsync(
            Path.Combine(_contentRoot, "ours.pem"), Certificates.Ours.ExportCertificatePem() + "\n" + Certificates.Ours.KeyPem(), Cancel);
        using var host = Build("'Tls': { 'Certificate': 'ours.pem', 'Authority': 'ca.pem' }");
        await host.StartAsync(Cancel);
        var channel = (TcpServerChannel)host.Services.GetRequiredService<Outstation>().Channels[0];
        _log.Lines.Should().ContainMatch($"*Listening on tls {channel.LocalEndPoint} as outstation 10");
    }

    private IHost Build(string keys)
    {
        var json = $"{{ 'A': {{ 'Tcp': '127.0.0.1:0', {keys} }} }}".Replace('\'', '"');
        var builder = Host.CreateEmptyApplicationBuilder(new() { ContentRootPath = _contentRoot });
        builder.Configuration.AddJsonStream(new MemoryStream(Encoding.UTF8.GetBytes(json)));
        builder.Services.AddSingleton<ILoggerFactory>(_log);
        builder.Services.AddOutstation(builder.Configuration.GetSection("A"), (outstation, _) => outstation.Points.AddCounter(0));
        return builder.Build();
    }
}
