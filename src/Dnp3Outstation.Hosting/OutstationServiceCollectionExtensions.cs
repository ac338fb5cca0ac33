using System.Diagnostics.Metrics;
using Dnp3Outstation;
using Dnp3Outstation.Gateway.Configuration;
using Dnp3Outstation.Hosting;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Options;

namespace Microsoft.Extensions.DependencyInjection;

/// <summary>Adds outstations to a host.</summary>
public static class OutstationServiceCollectionExtensions
{
    /// <summary>
    /// Registers an outstation that starts and stops with the host, with a health check and metrics under the section's path. It is a
    /// keyed <see cref="Outstation"/> service under that path, and the first one added is also the unkeyed one. A setting that is
    /// unknown or out of range fails the host's start with an <see cref="OptionsValidationException"/>.
    /// </summary>
    /// <param name="services">The host's services.</param>
    /// <param name="section">The address, network channels and masters.</param>
    /// <param name="configure">Adds the points or a profile, and anything else that the section does not cover.</param>
    public static IServiceCollection AddOutstation(
        this IServiceCollection services, IConfigurationSection section, Action<OutstationBuilder, IServiceProvider> configure)
    {
        ArgumentNullException.ThrowIfNull(section);
        ArgumentNullException.ThrowIfNull(configure);
        var name = section.Path;
        if (services.Any(service => service.ServiceType == typeof(Outstation) && name.Equals(service.ServiceKey)))
        {
            throw new InvalidOperationException($"An outstation has already been added for the section {name}.");
        }

        Outstation Resolve(IServiceProvider provider) => provider.GetRequiredKeyedService<Outstation>(name);

        services.AddMetrics();
        services.AddKeyedSingleton(name, (provider, _) => Build(section, configure, provider));
        services.TryAddSingleton(Resolve);

        // Not AddHostedService, which keeps only one service of a type.
        services.AddSingleton<IHostedService>(provider =>
            new OutstationService(Resolve(provider), LogsOf(provider).CreateLogger("Dnp3Outstation.Hosting")));
        services.AddHealthChecks()
            .Add(new HealthCheckRegistration(name, provider => new OutstationHealthCheck(Resolve(provider)), null, ["dnp3"]));
        return services;
    }

    private static ILoggerFactory LogsOf(IServiceProvider provider) => provider.GetService<ILoggerFactory>() ?? NullLoggerFactory.Instance;

    private static Outstation Build(
        IConfigurationSection section, Action<OutstationBuilder, IServiceProvider> configure, IServiceProvider provider)
    {
        var name = section.Path;
        var metrics = new OutstationMetrics(provider.GetRequiredService<IMeterFactory>());
        var builder = new OutstationBuilder()
            .UseLogging(LogsOf(provider))
            .UseTimeProvider(provider.GetService<TimeProvider>() ?? TimeProvider.System)
            .OnRequestInline(request => metrics.Record(name, request));
        var contentRoot = provider.GetService<IHostEnvironment>()?.ContentRootPath ?? Environment.CurrentDirectory;
        var findings = new Findings(() => []);
        if (Validating(name, findings, () => OutstationSettings.Apply(section, contentRoot, findings, builder)) is { Count: > 0 } faults)
        {
            throw new OptionsValidationException(name, typeof(Outstation), faults);
        }

        configure(builder, provider);
        var outstation = Validating(name, findings, () => builder.Channels.Count > 0
            ? builder.Build()
            : throw new ArgumentException("no master could connect; set Tcp, Dial or Udp, or add a channel in code."));
        metrics.Observe(() => [(name, outstation)]);
        return outstation;
    }

    private static T Validating<T>(string name, Findings findings, Func<T> step)
    {
        try
        {
            return step();
        }
        catch (Exception error) when (error is ArgumentException or FormatException or InvalidOperationException)
        {
            var explained = error is ArgumentException refusal ? findings.Explain(refusal) : error.Message;
            var fault = explained == error.Message ? $"{name}: {explained}" : explained;
            throw new OptionsValidationException(name, typeof(Outstation), [fault]);
        }
    }
}
