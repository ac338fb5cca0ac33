using Dnp3Outstation.Storage;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Runtime;

/// <summary>What the runtime takes from its host.</summary>
/// <param name="Time">The source of time and timers.</param>
/// <param name="Logging">Null for silence.</param>
/// <param name="Store">Null to keep everything in memory.</param>
/// <param name="CommitInterval">How long changes are collected before a commit.</param>
/// <param name="Dispatch">Runs work elsewhere: on the thread pool, or in tests at once.</param>
internal sealed record RuntimeServices(
    TimeProvider Time, ILoggerFactory? Logging, IOutstationStore? Store, TimeSpan CommitInterval, Action<Action> Dispatch)
{
    public static RuntimeServices Default { get; } =
        new(
            TimeProvider.System,
            null,
            null,
            TimeSpan.FromSeconds(1),
            work => ThreadPool.QueueUserWorkItem(static run => run(), work, preferLocal: false));

    public OrphanedPointOrders OrphanedPoints { get; init; } = OrphanedPointOrders.None;
}
