using Dnp3Outstation.Meters.Backends;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Dnp3Outstation.Gateway;

/// <summary>What a gateway takes from the program that runs it, rather than from the settings.</summary>
public sealed record GatewayOptions
{
    /// <summary>Where logs go. Nowhere by default.</summary>
    public ILoggerFactory LoggerFactory { get; init; } = NullLoggerFactory.Instance;

    /// <summary>The source of time and timers.</summary>
    public TimeProvider TimeProvider { get; init; } = TimeProvider.System;

    /// <summary>
    /// Finds the program's own backend that the setting <c>backend</c> names, or returns null. The program still owns it. Return the
    /// same object each time, or every reload counts its outstations as changed.
    /// </summary>
    public Func<string, IMeterBackend?>? FindBackend { get; init; }

    /// <summary>
    /// Adds the program's handlers and listeners to an outstation, after the settings have been applied. A check or a reload also calls
    /// it for outstations that are never started, so it should do nothing but configure the builder.
    /// </summary>
    public Action<OutstationBuilder, OutstationSettings>? ConfigureOutstation { get; init; }

    /// <summary>Opens the input of the <c>stdin</c> meter. Standard input if null.</summary>
    public Func<Stream>? OpenInput { get; init; }

    /// <summary>Takes the answers and commands of the <c>stdin</c> meter. Standard output if null.</summary>
    public TextWriter? Output { get; init; }
}
