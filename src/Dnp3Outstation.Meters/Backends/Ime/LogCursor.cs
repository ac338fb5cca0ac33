using System.Diagnostics.CodeAnalysis;

namespace Dnp3Outstation.Meters.Backends.Ime;

/// <summary>
/// Shares the module's one cursor in a log. A user has it from a seek to the page that follows, and can reserve it beyond that
/// for as long as it keeps coming back.
/// </summary>
/// <remarks>
/// <code>
/// Free       any user takes it                                      Taken
/// Taken      its user releases it                                   Free, or Reserved if the user has more pages to read
/// Reserved   the same user takes it                                 Taken
///            that user ends the reservation, or 30 s have passed    Free
/// </code>
/// </remarks>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore whose wait handle is never asked for holds nothing to release.")]
internal sealed class LogCursor(TimeProvider time)
{
    private const long Unreserved = long.MinValue;
    private static readonly TimeSpan Reservation = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan RetryDelay = TimeSpan.FromMilliseconds(250);

    private readonly SemaphoreSlim _turn = new(1);
    private volatile object? _user;
    private long _reservedAt = Unreserved;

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
        if (IsReservedAgainst(user))
        {
            _turn.Release();
            return null;
        }

        _user = user;
        return isSameUser;
    }

    /// <summary>Whether <see cref="TakeAsync"/> would have to wait for another user to finish its pages.</summary>
    public bool IsReservedAgainst(object user) =>
        _user != user && Interlocked.Read(ref _reservedAt) is not Unreserved and var since && time.GetElapsedTime(since) < Reservation;

    public void EndReservation(object user)
    {
        if (_user == user)
        {
            Interlocked.Exchange(ref _reservedAt, Unreserved);
        }
    }

    public void Release(bool reserve)
    {
        Interlocked.Exchange(ref _reservedAt, reserve ? time.GetTimestamp() : Unreserved);
        _turn.Release();
    }
}
