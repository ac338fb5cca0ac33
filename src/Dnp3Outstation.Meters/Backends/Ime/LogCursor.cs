using System.Diagnostics.CodeAnalysis;

namespace Dnp3Outstation.Meters.Backends.Ime;

/// <summary>
/// Shares the module's one cursor in a log. A user has it from a seek to the page that follows, and can reserve it beyond that
/// for as long as it keeps coming back.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore whose wait handle is never asked for holds nothing to release.")]
internal sealed class LogCursor(TimeProvider time)
{
    private static readonly TimeSpan Reservation = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan RetryDelay = TimeSpan.FromMilliseconds(250);

    private readonly SemaphoreSlim _turn = new(1);
    private object? _user;
    private long? _reservedAt;

    /// <summary>Waits for the cursor. Returns whether it is still where this user left it.</summary>
    public async Task<bool> TakeAsync(object user, CancellationToken cancellationToken)
    {
        while (true)
        {
            if (await TryTakeAsync(user, cancellationToken).ConfigureAwait(false) is { } isWhereLeft)
            {
                return isWhereLeft;
            }

            await Task.Delay(RetryDelay, time, cancellationToken).ConfigureAwait(false);
        }
    }

    /// <summary>As <see cref="TakeAsync"/>, but gives null when another user has reserved the cursor.</summary>
    public async Task<bool?> TryTakeAsync(object user, CancellationToken cancellationToken)
    {
        await _turn.WaitAsync(cancellationToken).ConfigureAwait(false);
        var isSameUser = _user == user;
        if (!isSameUser && _reservedAt is { } since && time.GetElapsedTime(since) < Reservation)
        {
            _turn.Release();
            return null;
        }

        _user = user;
        return isSameUser;
    }

    public void Release(bool reserve)
    {
        _reservedAt = reserve ? time.GetTimestamp() : null;
        _turn.Release();
    }
}
