using System.Net;
using System.Net.Sockets;
using Dnp3Outstation.Gateway;
using Dnp3Outstation.Tool.Shell;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Dnp3Outstation.Tool.Serving;

/// <summary>Runs the commissioning page on Kestrel. This is the tool's only use of ASP.NET Core.</summary>
internal static partial class PageHost
{
    private const int MostConnections = 128;
    private const int LargestRequest = 8192;
    private static readonly TimeSpan ClosingTime = TimeSpan.FromSeconds(1);

    /// <summary>Returns the page's address, and what stops it.</summary>
    public static async Task<(string Url, Func<Task> Stop)> StartAsync(WebSettings settings, Dnp3Gateway gateway, ToolLog log)
    {
        // The empty builder reads no appsettings.json and no environment variable, so nothing else can open a port.
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => Configure(kestrel, settings));
        builder.Services.AddRoutingCore().AddSingleton<IHostLifetime>(new ToolLifetime()).AddSingleton<ILoggerFactory>(new PageLog(log));
        var app = builder.Build();
        app.MapDnp3Page("/", gateway, new()
        {
            Password = settings.Password,
            Token = settings.Token,
            AllowForcing = settings.AllowForcing,
            MaxForceDuration = settings.MaxForceDuration,
            Hosts = settings.Hosts,
        });
        try
        {
            await app.StartAsync();
        }
        catch (Exception error) when (error is IOException or SocketException or InvalidOperationException)
        {
            app.Lifetime.StopApplication();
            await app.DisposeAsync();
            throw ToolException.Unavailable($"The page cannot listen on {settings.EndPoint}: {error.GetBaseException().Message}");
        }

        if (settings.Identity is null && !IPAddress.IsLoopback(settings.EndPoint.Address))
        {
            LogNoHttps(log.CreateLogger(ToolLog.Category), settings.EndPoint);
        }

        return ($"{app.Urls.First()}/", () => StopAsync(app));
    }

    private static async Task StopAsync(WebApplication app)
    {
        using var closing = new CancellationTokenSource(ClosingTime);
        await app.StopAsync(closing.Token);
        await app.DisposeAsync();
    }

    private static void Configure(KestrelServerOptions kestrel, WebSettings settings)
    {
        kestrel.AddServerHeader = false;
        kestrel.Limits.MaxConcurrentConnections = MostConnections;
        kestrel.Limits.MaxRequestBodySize = LargestRequest;
        kestrel.Limits.RequestHeadersTimeout = TimeSpan.FromSeconds(10);
        kestrel.Limits.KeepAliveTimeout = TimeSpan.FromSeconds(30);
        kestrel.Listen(settings.EndPoint, listener =>
        {
            listener.Protocols = HttpProtocols.Http1;
            if (settings.Identity is { } identity)
            {
                listener.UseHttps(new HttpsConnectionAdapterOptions
                {
                    ServerCertificate = identity.Certificate,
                    ServerCertificateChain = [.. identity.Intermediates],
                });
            }
        });
    }

    [LoggerMessage(
        LogLevel.Warning, "The page on {EndPoint} has no HTTPS, so its password can be read on the network. Set web.certificate.")]
    private static partial void LogNoHttps(ILogger logger, IPEndPoint endPoint);

    // The tool has its own handlers of signals.
    private sealed class ToolLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }

    // Passes on the page's own log and Kestrel's errors, and not a line for each request.
    private sealed class PageLog(ToolLog log) : ILoggerFactory, ILogger
    {
        public ILogger CreateLogger(string categoryName) => categoryName switch
        {
            "Microsoft.AspNetCore.Server.Kestrel" => this,
            _ when categoryName.StartsWith("Microsoft.", StringComparison.Ordinal) => NullLogger.Instance,
            _ => log.CreateLogger(categoryName),
        };

        public bool IsEnabled(LogLevel logLevel) => logLevel is LogLevel.Error or LogLevel.Critical;

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
        {
            if (IsEnabled(logLevel))
            {
                log.CreateLogger(ToolLog.Category).Log(logLevel, eventId, state, exception, formatter);
            }
        }

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public void AddProvider(ILoggerProvider provider) => log.AddProvider(provider);

        public void Dispose()
        {
            // The log is the command's.
        }
    }
}
