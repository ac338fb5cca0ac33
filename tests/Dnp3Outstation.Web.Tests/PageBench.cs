using System.Collections.Concurrent;
using System.Net;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using System.Text.Json.Nodes;
using Dnp3Outstation.Points;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace Dnp3Outstation.Web.Tests;

/// <summary>A host on loopback with the page at /dnp3, and an outstation on simulated time.</summary>
internal sealed class PageBench : IAsyncDisposable
{
    public const string Password = "open sesame";

    private WebApplication? _app;
    private TestBench? _bench;

    public PageBench()
    {
        Builder = new OutstationBuilder(10).UseTimeProvider(Time);
        Level = Builder.Points.AddAnalogInput(0, "level", new() { Variation = 2 });
        Client = new(new HttpClientHandler
        {
            AllowAutoRedirect = false,
            UseProxy = false,
            ServerCertificateCustomValidationCallback = (_, shown, _, _) => shown?.Thumbprint == Certificate?.Thumbprint,
        });
    }

    public FakeTimeProvider Time { get; } = new(new DateTimeOffset(2020, 1, 1, 0, 0, 0, TimeSpan.Zero));

    public OutstationBuilder Builder { get; }

    public AnalogInput Level { get; }

    public TestBench Bench => _bench!;

    public Outstation Outstation => Bench.Outstation;

    public HttpClient Client { get; }

    /// <summary>Serves the page over HTTPS.</summary>
    public X509Certificate2? Certificate { get; set; }

    /// <summary>Requests that the page has left to the host to deal with.</summary>
    public ConcurrentQueue<Exception> Unhandled { get; } = [];

    /// <summary>Where the page takes requests to come from.</summary>
    public IPAddress Peer { get; set; } = IPAddress.Loopback;

    public async Task StartAsync(Dnp3PageOptions? options = null)
    {
        _bench = await TestBench.StartAsync(Builder, Time, Cancel);
        await HostAsync(services => services.AddKeyedSingleton("pump", Outstation), app => app.MapDnp3Page("/dnp3", options));
        Outstation.Update(Level, 5, mode: UpdateMode.Initial);
    }

    public async Task HostAsync(Action<IServiceCollection> add, Action<WebApplication> map)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0, listener =>
        {
            if (Certificate is not null)
            {
                listener.UseHttps(new HttpsConnectionAdapterOptions { ServerCertificate = Certificate });
            }
        }));
        add(builder.Services.AddRoutingCore().AddSingleton<TimeProvider>(Time));
        _app = builder.Build();
        _app.Use(async (HttpContext context, RequestDelegate next) =>
        {
            context.Connection.RemoteIpAddress = Peer;
            try
            {
                await next(context);
            }
            catch (Exception error)
            {
                Unhandled.Enqueue(error);
                throw;
            }
        });
        map(_app);
        await _app.StartAsync(Cancel);
        Client.BaseAddress = new($"{_app.Urls.First()}/dnp3/");
    }

    public Task StopHostAsync() => _app!.StopAsync(Cancel);

    public Task<string> TextAsync(string path) => Client.GetStringAsync(path, Cancel);

    /// <summary>A second later, so that it is not an earlier reading.</summary>
    public async Task<JsonNode> JsonAsync(string path)
    {
        Time.Advance(TimeSpan.FromSeconds(1));
        return JsonNode.Parse(await TextAsync(path))!;
    }

    /// <summary>Each as "severity: title. cause".</summary>
    public async Task<string[]> ProblemsAsync() =>
    [
        .. (await JsonAsync("api/status"))["problems"]!.AsArray().Select(each => $"{each!["severity"]}: {each["title"]}. {each["cause"]}"),
    ];

    /// <param name="path">Relative to the page.</param>
    /// <param name="json">A body to post, with ' for ".</param>
    /// <param name="headers">Each as "Name: value".</param>
    public async Task<int> StatusAsync(string path, string? json = null, params string[] headers)
    {
        using var request = new HttpRequestMessage(json is null ? HttpMethod.Get : HttpMethod.Post, path);
        request.Content = json is null ? null : new StringContent(json.Replace('\'', '"'), Encoding.UTF8, "application/json");
        foreach (var header in headers.Select(line => line.Split(": ", 2)))
        {
            if (!request.Headers.TryAddWithoutValidation(header[0], header[1]))
            {
                request.Content!.Headers.ContentType = new(header[1]);
            }
        }

        using var response = await Client.SendAsync(request, Cancel);
        return (int)response.StatusCode;
    }

    public async ValueTask DisposeAsync()
    {
        Client.Dispose();
        await (_app?.StopAsync(Cancel) ?? Task.CompletedTask);
        await (_app?.DisposeAsync() ?? default);
        await (_bench?.DisposeAsync() ?? default);
    }
}
