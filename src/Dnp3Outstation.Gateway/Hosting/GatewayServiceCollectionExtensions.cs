using System.Diagnostics.Metrics;
using Dnp3Outstation.Gateway;
using Dnp3Outstation.Gateway.Hosting;
using Dnp3Outstation.Meters.Backends;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Microsoft.Extensions.DependencyInjection;

/// <summary>Adds gateways to a host.</summary>
public static class GatewayServiceCollectionExtensions
{
    /// <summary>
    /// Registers a gateway that starts and stops with the host, and reloads when the host's configuration does. Its health check is named
    /// after the section's path. It is a keyed <see cref="Dnp3Gateway"/> service under that path, and the first one added is also the
    /// unkeyed one. A faulty section fails the host's start with a <see cref="SettingsException"/>.
    /// </summary>
    /// <param name="services">
    /// The host's services. The setting <c>backend</c> names a keyed <see cref="IMeterBackend"/> singleton among them.
    /// </param>
    /// <param name="section">The settings, with the keys of <c>serve --config</c>. Paths are relative to the content root.</param>
    /// <param name="configure">Adds handlers and listeners, as <see cref="GatewayOptions.ConfigureOutstation"/> does.</param>
    public static IServiceCollection AddDnp3Gateway(
        this IServiceCollection services,
        IConfigurationSection section,
        Action<Dnp3Outstation.OutstationBuilder, OutstationSettings, IServiceProvider>? configure = null)
    {
        ArgumentNullException.ThrowIfNull(section);
        var name = section.Path;
        if (services.Any(service => service.ServiceType == typeof(Dnp3Gateway) && name.Equals(service.ServiceKey)))
        {
            throw new InvalidOperationException($"A gateway has already been added for the section {name}.");
        }

        GatewayService Resolve(IServiceProvider provider) => provider.GetRequiredKeyedService<GatewayService>(name);

        services.AddMetrics();
        services.AddKeyedSingleton(name, (provider, _) => new GatewayService(
            section,
            provider.GetService<IConfiguration>() as IConfigurationRoot,
            provider.GetService<IHostEnvironment>()?.ContentRootPath ?? Environment.CurrentDirectory,
            provider.GetRequiredService<IMeterFactory>(),
            new()
            {
                LoggerFactory = provider.GetService<ILoggerFactory>() ?? NullLoggerFactory.Instance,
                TimeProvider = provider.GetService<TimeProvider>() ?? TimeProvider.System,
                FindBackend = backend => provider.GetKeyedService<IMeterBackend>(backend),
                ConfigureOutstation = (builder, settings) => configure?.Invoke(builder, settings, provider),
            }));
        services.AddKeyedSingleton(name, (provider, _) => Resolve(provider).Gateway);
        services.TryAddSingleton(provider => Resolve(provider).Gateway);

        // Not AddHostedService, which keeps only one service of a type.
        services.AddSingleton<IHostedService>(Resolve);
        services.AddHealthChecks()
            .Add(new HealthCheckRegistration(name, provider => new GatewayHealthCheck(Resolve(provider)), null, ["dnp3"]));
        return services;
    }
}
