using System.Collections.Concurrent;
using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Meters.Tests.Support;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace Dnp3Outstation.Meters.Tests.Backends;

/// <summary>A backend run on simulated time, with no outstation behind it.</summary>
internal sealed class RunningFeed : FakeTimeProvider, IFeedListener, IAsyncDisposable
{
    private int _refreshes;

    public RunningFeed(IMeterBackend backend, params QuantityInfo[] wanted)
    {
        Feed = MeterFeed.For(backend);
        Array.ForEach(wanted, info => Feed.Table.Require(info));
        Started = Feed.Attach(this, this, NullLogger.Instance);
    }

    public MeterFeed Feed { get; }

    public Task Started { get; }

    /// <summary>How long each timer was first set for.</summary>
    public ConcurrentQueue<TimeSpan> Timers { get; } = [];

    public Func<ValueTask> Store { get; set; } = () => default;

    public TimeSpan? Due => null;

    public Sample this[string quantity]
    {
        get
        {
            lock (Feed.Gate)
            {
                return Feed.Table.Require(quantity).Sample;
            }
        }
    }

    public static QuantityInfo[] Standard(params string[] names) => [.. names.Select(name => new Quantity(name).Standard!)];

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        var timer = base.CreateTimer(callback, state, dueTime, period);
        Timers.Enqueue(dueTime);
        return timer;
    }

    /// <summary>Moves time on, and waits for the poll that this brings.</summary>
    public async Task PollAfterAsync(double seconds)
    {
        var before = Volatile.Read(ref _refreshes);
        Advance(TimeSpan.FromSeconds(seconds));
        await Eventually.TrueAsync(() => Volatile.Read(ref _refreshes) > before);
    }

    public Task<CommandResult> ExecuteAsync(MeterCommand command) =>
        Feed.ExecuteAsync(command, TestContext.Current.CancellationToken).AsTask();

    public void Refresh(Moment now, IReadOnlyList<Slot> changed) => Interlocked.Increment(ref _refreshes);

    public ValueTask WaitUntilDurableAsync(CancellationToken cancellationToken) => Store();

    public async ValueTask DisposeAsync() => await Feed.DetachAsync(this);
}
