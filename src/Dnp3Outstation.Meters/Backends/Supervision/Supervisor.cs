using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using Dnp3Outstation.Meters.Quantities;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Meters.Backends;

/// <summary>Keeps a backend running: one that throws or stalls has its values marked as lost, and is run again after a back-off.</summary>
/// <remarks>
/// The states are the places where <see cref="SuperviseAsync"/> waits. A stop ends each of them.
/// <code>
/// Running       the backend throws or stalls    Backing off: its values are lost, and the attempt is cancelled
///               the backend returns             Finished: its values stand
/// Backing off   the delay is over               Running a new attempt; or Blocked, if four cancelled ones have not ended
/// Blocked       one of those ends               Running a new attempt
/// </code>
/// The delay doubles with each failure, and starts again after an attempt that has published.
/// </remarks>
[SuppressMessage("Design", "CA1001", Justification = "A token source with no timer holds nothing to release.")]
internal sealed class Supervisor
{
    // A backend that ignores cancellation may hold a thread for each attempt, so attempts stop until one of them ends.
    private const int MostAbandoned = 4;
    private static readonly TimeSpan StopGrace = TimeSpan.FromSeconds(2);

    private readonly IMeterBackend _backend;
    private readonly MeterFeed _feed;
    private readonly SupervisionOptions _options;
    private readonly CancellationTokenSource _stop = new();
    private readonly TaskCompletionSource _started = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Task _loop;
    private Attempt? _current;

    /// <summary>Starts the backend, once its previous run has stopped. The caller holds the feed's lock.</summary>
    public Supervisor(IMeterBackend backend, MeterFeed feed, Task after)
    {
        _backend = backend;
        _feed = feed;
        _options = backend.Supervision;
        Started = _options.StartupWait == TimeSpan.Zero ? Task.CompletedTask : WaitForStartAsync();
        _loop = Task.Run(() => SuperviseAsync(after));
    }

    public Task Started { get; }

    /// <summary>The caller holds the feed's lock. Nothing that the backend publishes from now on is taken.</summary>
    public Task StopAsync()
    {
        _current = null;
        _started.TrySetResult();
        return Task.WhenAll(QuietlyAsync(_stop.CancelAsync()), _loop);
    }

    private static async Task QuietlyAsync(Task task) => await task.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private Task WaitForStartAsync() => QuietlyAsync(_started.Task.WaitAsync(_options.StartupWait, _feed.Time));

    private async Task SuperviseAsync(Task after)
    {
        await after.ConfigureAwait(false);
        List<Task> abandoned = [];
        var delay = _options.RetryDelay;
        while (!_stop.IsCancellationRequested)
        {
            using var attempt = new Attempt(this);
            var running = Task.Run(() => _backend.RunAsync(attempt, attempt.Token));
            await QuietlyAsync(Task.WhenAny(running, attempt.Stalled).WaitAsync(_stop.Token)).ConfigureAwait(false);
            if (running.IsCompletedSuccessfully)
            {
                attempt.StopWatching();
                _started.TrySetResult();
                await QuietlyAsync(Task.Delay(Timeout.Infinite, _stop.Token)).ConfigureAwait(false);
            }

            if (_stop.IsCancellationRequested)
            {
                // Real time, whatever the outstation's clock: a simulated one that nobody advances must not hang a shutdown.
                await QuietlyAsync(running.WaitAsync(StopGrace, TimeProvider.System)).ConfigureAwait(false);
                return;
            }

            if (attempt.HasPublished)
            {
                delay = _options.RetryDelay;
            }

            var pause = Task.Delay(delay, _feed.Time, _stop.Token);
            Lose(running, delay);
            abandoned.RemoveAll(task => task.IsCompleted);
            abandoned.Add(Task.WhenAll(QuietlyAsync(attempt.CancelAsync()), QuietlyAsync(running)));
            await QuietlyAsync(pause).ConfigureAwait(false);
            if (abandoned.Count >= MostAbandoned)
            {
                await QuietlyAsync(Task.WhenAny(abandoned).WaitAsync(_stop.Token)).ConfigureAwait(false);
            }

            delay = delay * 2 < _options.MaxRetryDelay ? delay * 2 : _options.MaxRetryDelay;
        }
    }

    private void Lose(Task running, TimeSpan delay)
    {
        var error = running.Exception?.GetBaseException();
        var reason = error is not null ? PlainText.Escape(error.Message)
            : running.IsCanceled ? "it timed out."
            : string.Create(CultureInfo.InvariantCulture, $"it gave no values for {_options.StallTimeout?.TotalSeconds} s.");
        lock (_feed.Gate)
        {
            _current = null;
            _feed.Logger.MeterFailed(error, delay);
            if (!_feed.Table.IsLost)
            {
                _feed.Logger.MeterLost(reason);
                _feed.Table.Lose();
                _feed.Distribute();
                _feed.SetTrouble(false);
            }
        }

        _started.TrySetResult();
    }

    /// <summary>One call of the backend. Once it has been given up, what it publishes is ignored.</summary>
    private sealed class Attempt : MeterContext, IDisposable
    {
        private readonly Supervisor _owner;
        private readonly MeterFeed _feed;
        private readonly CancellationTokenSource _cancel;
        private readonly TaskCompletionSource _stalled = new(TaskCreationOptions.RunContinuationsAsynchronously);
        private ITimer? _watchdog;
        private bool _isPolled;

        public Attempt(Supervisor owner)
        {
            _owner = owner;
            _feed = owner._feed;
            _cancel = CancellationTokenSource.CreateLinkedTokenSource(owner._stop.Token);
            Token = _cancel.Token;
            lock (_feed.Gate)
            {
                owner._current = owner._stop.IsCancellationRequested ? null : this;
                if (owner._options.StallTimeout is { } limit)
                {
                    _watchdog = _feed.Time.CreateTimer(_ => _stalled.TrySetResult(), null, limit, Timeout.InfiniteTimeSpan);
                }
            }
        }

        public CancellationToken Token { get; }

        public Task Stalled => _stalled.Task;

        public bool HasPublished { get; private set; }

        public override TimeProvider Time => _feed.Time;

        public override ILogger Logger => _feed.Logger;

        public override IReadOnlyList<QuantityInfo> Quantities
        {
            get
            {
                lock (_feed.Gate)
                {
                    return _feed.Table.Wanted;
                }
            }
        }

        public override void Publish(params ReadOnlySpan<Reading> readings)
        {
            lock (_feed.Gate)
            {
                if (_owner._current != this)
                {
                    return;
                }

                var wasLost = _feed.Table.IsLost;
                _feed.Table.Supply(readings);
                Watch(!_isPolled);
                HasPublished = true;
                if (wasLost)
                {
                    Logger.MeterRestored();
                }

                _feed.Distribute();
            }

            _owner._started.TrySetResult();
        }

        public override void ExpectOnly(params IEnumerable<Quantity> quantities)
        {
            HashSet<Quantity> expected = [.. quantities];
            lock (_feed.Gate)
            {
                if (_owner._current == this)
                {
                    _feed.Table.ExpectOnly(expected);
                }
            }
        }

        public override void GuardCount(Quantity quantity, CountRule? rule = null)
        {
            ArgumentException.ThrowIfNullOrEmpty(quantity.Name, nameof(quantity));
            rule = rule?.Validated() ?? new();
            lock (_feed.Gate)
            {
                if (_owner._current == this)
                {
                    _feed.Table.Find(quantity).NextRule = rule;
                }
            }
        }

        public override void SetTrouble(bool trouble)
        {
            lock (_feed.Gate)
            {
                if (_owner._current == this)
                {
                    _feed.SetTrouble(trouble);
                }
            }
        }

        public override ValueTask WaitUntilDurableAsync(CancellationToken cancellationToken) =>
            _feed.WaitUntilDurableAsync(cancellationToken);

        public Task CancelAsync() => _cancel.CancelAsync();

        public void StopWatching()
        {
            lock (_feed.Gate)
            {
                _watchdog?.Dispose();
                _watchdog = null;
            }
        }

        public void Dispose()
        {
            StopWatching();
            _cancel.Dispose();
        }

        internal override void BeginPoll()
        {
            lock (_feed.Gate)
            {
                _isPolled = true;
                Watch(true);
            }
        }

        private void Watch(bool on) =>
            _watchdog?.Change((on ? _owner._options.StallTimeout : null) ?? Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
    }
}
