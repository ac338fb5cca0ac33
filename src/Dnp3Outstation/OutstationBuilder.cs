using Dnp3Outstation.Application;
using Dnp3Outstation.Channels;
using Dnp3Outstation.Handlers;
using Dnp3Outstation.Link;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;
using Dnp3Outstation.Runtime;
using Dnp3Outstation.Storage;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation;

/// <summary>
/// Configures and builds an outstation. Options start from the library's defaults. A device profile overrides those through
/// <see cref="Defaults"/> and <see cref="MasterDefaults"/>. The application's <c>Configure</c> calls override both, in their order.
/// </summary>
public sealed partial class OutstationBuilder
{
    private const int DefaultAddress = 10;

    private List<Channel> _channels = [];
    private List<IOutstationModule> _modules = [];
    private List<Func<OutstationOptions, OutstationOptions>> _configure = [];
    private List<Func<MasterOptions, MasterOptions>> _configureMasters = [];
    private List<Func<MasterOptions, MasterOptions>> _masters = [];
    private HandlerSet _handlers = new();

    /// <summary>Creates a builder.</summary>
    /// <param name="address">The outstation's link address. Without one, a module may choose; else it is 10.</param>
    /// <param name="points">A map to share with other outstations. Without one, the builder has its own.</param>
    public OutstationBuilder(LinkAddress? address = null, PointMap? points = null)
    {
        Address = address;
        Points = points ?? new();
    }

    /// <summary>The outstation's link address, or null while none has been given.</summary>
    public LinkAddress? Address { get; set; }

    /// <summary>The points. A module that feeds many outstations can put its one map here.</summary>
    public PointMap Points { get; set; }

    /// <summary>The options before the application's own changes. Modules set these.</summary>
    public OutstationOptions Defaults { get; set; } = OutstationOptions.Default;

    /// <summary>Each master's options before the application's own changes. Modules set these.</summary>
    public MasterOptions MasterDefaults { get; set; } = MasterOptions.Default;

    /// <summary>The channels added so far.</summary>
    public IReadOnlyList<Channel> Channels => _channels;

    /// <summary>
    /// How many masters have been added. With none, the outstation has one, as <see cref="MasterDefaults"/> describes it.
    /// </summary>
    public int MasterCount => _masters.Count;

    /// <summary>The source of time and timers.</summary>
    public TimeProvider TimeProvider => Services.Time;

    /// <summary>Where logs go, or null.</summary>
    public ILoggerFactory? LoggerFactory => Services.Logging;

    internal RuntimeServices Services { get; set; } = RuntimeServices.Default;

    internal IReadOnlyList<IOutstationModule> Modules => _modules;

    /// <summary>Adds a way for masters to connect. Several outstations can be given the same one.</summary>
    public OutstationBuilder AddChannel(Channel channel) => Add(_channels, channel);

    /// <summary>Adds a master, with its own events, selection and settings.</summary>
    public OutstationBuilder AddMaster(LinkAddress address, Func<MasterOptions, MasterOptions>? configure = null) =>
        Add(_masters, options => (configure ?? (same => same))(options with { Address = address }));

    /// <summary>Changes the options, as in <c>options => options with { SelfAddress = true }</c>.</summary>
    public OutstationBuilder Configure(Func<OutstationOptions, OutstationOptions> configure) => Add(_configure, configure);

    /// <summary>Changes every master's options, before that master's own changes.</summary>
    public OutstationBuilder ConfigureMasters(Func<MasterOptions, MasterOptions> configure) => Add(_configureMasters, configure);

    /// <summary>Adds a module.</summary>
    public OutstationBuilder Use(IOutstationModule module) => Add(_modules, module);

    /// <summary>
    /// Logs to the categories "Dnp3Outstation", "Dnp3Outstation.Commands" and "Dnp3Outstation.Traffic". The last has decoded
    /// fragments at the debug level, and frames at the trace level. Without this the outstation is silent.
    /// </summary>
    public OutstationBuilder UseLogging(ILoggerFactory loggerFactory) => With(Services with { Logging = Required(loggerFactory) });

    /// <summary>Takes time from somewhere other than the system, as a test does.</summary>
    public OutstationBuilder UseTimeProvider(TimeProvider timeProvider) => With(Services with { Time = Required(timeProvider) });

    /// <summary>Keeps events and settings in a store, which the outstation then owns.</summary>
    /// <param name="store">The store.</param>
    /// <param name="commitInterval">
    /// How long changes are collected before a commit, unless something is waiting for them. 1 second by default.
    /// </param>
    public OutstationBuilder UseStore(IOutstationStore store, TimeSpan? commitInterval = null)
    {
        Setting.Require(
            commitInterval is not { TotalMilliseconds: < 1 or > 3_600_000 }, nameof(commitInterval), commitInterval, "from 1 ms to 1 hour");
        return With(Services with { Store = Required(store), CommitInterval = commitInterval ?? RuntimeServices.Default.CommitInterval });
    }

    /// <summary>Makes the outstation, and loads its store. Channels stay closed until it is started.</summary>
    /// <exception cref="ArgumentException">A setting is out of range; the message names it.</exception>
    /// <exception cref="StoreException">The store cannot be used.</exception>
    public Outstation Build()
    {
        try
        {
            var (plan, configured) = Plan();
            configured.RequireOutputsFound(plan.Points.Handles);
            return new(plan, configured, Copy());
        }
        catch
        {
            Services.Store?.Dispose();
            throw;
        }
    }

    /// <summary>Lets the modules configure a copy of this builder, so that they can do so again from the same start.</summary>
    internal (StationPlan Plan, OutstationBuilder Configured) Plan()
    {
        var builder = Copy();
        for (var n = 0; n < builder._modules.Count; n++)
        {
            builder._modules[n].Configure(builder);
        }

        var shared = builder._configureMasters.Aggregate(builder.MasterDefaults, (options, change) => change(options));
        var defaults = builder.Defaults.WithRequestsFor(builder.Points, builder._handlers.DevicePoints);
        var plan = StationPlan.Checked(
            builder.Address ?? DefaultAddress,
            builder.Points.Merged(),
            builder._configure.Aggregate(defaults, (options, change) => change(options)),
            builder._masters.Count == 0 ? [shared] : [.. builder._masters.Select(change => change(shared))],
            builder._handlers);
        foreach (var master in plan.Masters)
        {
            StationPlan.CheckChannel(master, builder._channels.Select(channel => channel.Name));
        }

        return (plan with { MasterDefaults = shared }, builder);
    }

    private static T Required<T>(T value) => value ?? throw new ArgumentNullException(nameof(value));

    private OutstationBuilder Copy()
    {
        var copy = (OutstationBuilder)MemberwiseClone();
        copy._channels = [.. _channels];
        copy._modules = [.. _modules];
        copy._handlers = _handlers.Copy();
        copy._configure = [.. _configure];
        copy._configureMasters = [.. _configureMasters];
        copy._masters = [.. _masters];
        copy.Points = Points.Count == 0 ? new() : Points;
        return copy;
    }

    private OutstationBuilder Add<T>(List<T> list, T item)
    {
        list.Add(Required(item));
        return this;
    }

    private OutstationBuilder With(RuntimeServices services)
    {
        Services = services;
        return this;
    }
}
