using Dnp3Outstation;
using Dnp3Outstation.Gateway;
using Dnp3Outstation.Web;
using Dnp3Outstation.Web.Views;
using Dnp3Outstation.Web.Watching;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Microsoft.AspNetCore.Builder;

/// <summary>Adds the commissioning page to a host, with <c>api/status</c>, <c>metrics</c> and <c>healthz</c> under its path.</summary>
public static class Dnp3PageEndpointExtensions
{
    /// <summary>Shows every gateway and outstation among the host's services.</summary>
    /// <param name="endpoints">The host.</param>
    /// <param name="path">Where the page is, such as "/dnp3".</param>
    /// <param name="options">Who may see it, and what they may do.</param>
    /// <exception cref="ArgumentException">An option is out of range.</exception>
    /// <exception cref="InvalidOperationException">The host has neither.</exception>
    public static IEndpointConventionBuilder MapDnp3Page(
        this IEndpointRouteBuilder endpoints, string path = "/", Dnp3PageOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(endpoints);
        var gateways = All<Dnp3Gateway>(endpoints.ServiceProvider);
        var outstations = All<Outstation>(endpoints.ServiceProvider);
        return gateways.Length + outstations.Length > 0
            ? Map(endpoints, path, gateways, outstations, options)
            : throw new InvalidOperationException(
                "The host has no gateway and no outstation. Call AddDnp3Gateway or AddOutstation first, or pass them to MapDnp3Page.");
    }

    /// <summary>Shows a gateway, and follows it through its reloads.</summary>
    /// <exception cref="ArgumentException">An option is out of range.</exception>
    public static IEndpointConventionBuilder MapDnp3Page(
        this IEndpointRouteBuilder endpoints, string path, Dnp3Gateway gateway, Dnp3PageOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(gateway);
        return Map(endpoints, path, [gateway], [], options);
    }

    /// <summary>Shows outstations that were built in code.</summary>
    /// <exception cref="ArgumentException">An option is out of range.</exception>
    public static IEndpointConventionBuilder MapDnp3Page(
        this IEndpointRouteBuilder endpoints, string path, IEnumerable<Outstation> outstations, Dnp3PageOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(outstations);
        return Map(endpoints, path, [], [.. outstations], options);
    }

    private static T[] All<T>(IServiceProvider services) =>
        [.. services.GetServices<T>().Concat(services.GetKeyedServices<T>(KeyedService.AnyKey)).Distinct()];

    private static RouteGroupBuilder Map(
        IEndpointRouteBuilder endpoints, string path, Dnp3Gateway[] gateways, Outstation[] outstations, Dnp3PageOptions? options)
    {
        ArgumentNullException.ThrowIfNull(endpoints);
        ArgumentNullException.ThrowIfNull(path);
        options ??= new();
        options.Validate();
        var services = endpoints.ServiceProvider;
        var time = services.GetService<TimeProvider>() ?? TimeProvider.System;
        var logger = services.GetService<ILoggerFactory>()?.CreateLogger("Dnp3Outstation.Web") ?? NullLogger.Instance;
        var site = new WatchedSite(gateways, outstations, options.ModbusLines, time);
        var stopping = services.GetService<IHostApplicationLifetime>()?.ApplicationStopping;
        stopping?.Register(site.Dispose);
        if (options.AllowForcing)
        {
            stopping?.Register(() => Forcing.EndAll(site));
        }

        // An endpoint for each path, so that a page at the root leaves the host's other paths to the host.
        var page = new Page(site, options, logger);
        var group = endpoints.MapGroup(path);
        foreach (var route in page.Routes)
        {
            group.MapMethods(route.Path, route.Methods, context => page.ServeAsync(route, context));
        }

        return group;
    }
}
