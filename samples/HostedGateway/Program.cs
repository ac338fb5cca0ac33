using Dnp3Outstation.Meters.Backends;
using HostedGateway;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

// Serves what appsettings.json describes. Edit that file while this runs, and the gateway reloads.
var host = Host.CreateApplicationBuilder(new HostApplicationBuilderSettings { Args = args, ContentRootPath = AppContext.BaseDirectory });

host.Services.AddKeyedSingleton<IMeterBackend, TankMeter>("tank");
host.Services.AddDnp3Gateway(host.Configuration.GetSection("Dnp3"), (outstation, settings, services) =>
    outstation.OnRestart((kind, _) =>
    {
        Console.WriteLine($"A master asked {settings.Title} for a {kind} restart.");
        return ValueTask.CompletedTask;
    }));

await host.Build().RunAsync();
