using Dnp3Outstation.Meters.Quantities;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Dnp3Outstation.Meters.Backends;

/// <summary>What a running backend publishes to. Any thread may use it. Derive from it only to test a backend by itself.</summary>
public abstract class MeterContext
{
    /// <summary>The source of time and timers.</summary>
    public virtual TimeProvider Time => TimeProvider.System;

    /// <summary>Where the backend logs.</summary>
    public virtual ILogger Logger => NullLogger.Instance;

    /// <summary>
    /// The quantities that points show, and those from which these can be derived. Others may be published, and are ignored.
    /// The list is replaced by a longer one when an outstation that needs more is built.
    /// </summary>
    public virtual IReadOnlyList<QuantityInfo> Quantities => [];

    /// <summary>
    /// Sets some quantities, as one atomic update; the rest stay as they are. Masters see the values once it returns.
    /// Publishing nothing still shows that the backend is alive.
    /// </summary>
    public abstract void Publish(params ReadOnlySpan<Reading> readings);

    /// <summary>
    /// Declares that the meter supplies only these quantities and those of the next <see cref="Publish"/>. After that, any other point is
    /// <see cref="ReadingQuality.NotSupplied"/> and loses its RESTART flag. Its quantity can still be published later.
    /// </summary>
    public virtual void ExpectOnly(params IEnumerable<Quantity> quantities)
    {
    }

    /// <summary>
    /// Turns on plausibility checks for a count whose register may read 0 for a while, roll over, jump or be replaced. Points then keep
    /// their last good value until a reading is plausible. Without this call every reading is used at once. Call it before the count is
    /// published.
    /// </summary>
    /// <param name="quantity">The count. Totals that are derived from it are guarded too.</param>
    /// <param name="rule">What is known of the register; null if nothing is.</param>
    /// <exception cref="ArgumentException">A value of the rule is out of range.</exception>
    public virtual void GuardCount(Quantity quantity, CountRule? rule = null)
    {
    }

    /// <summary>
    /// Sets or clears IIN1.6 (DEVICE_TROUBLE) for a fault that leaves the backend running, such as one dead unit on a bus.
    /// </summary>
    public virtual void SetTrouble(bool trouble)
    {
    }

    /// <summary>Waits until all that was published has made its events, and these are in each outstation's store.</summary>
    public virtual ValueTask WaitUntilDurableAsync(CancellationToken cancellationToken) => default;

    /// <summary>Times the stall from here to the next publication, and not the wait between polls.</summary>
    internal virtual void BeginPoll()
    {
    }
}
