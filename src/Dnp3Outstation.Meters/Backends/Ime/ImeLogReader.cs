using Dnp3Outstation.Meters.Modbus;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Dnp3Outstation.Meters.Backends.Ime;

/// <summary>
/// Reads a log's records once each and in order, from a place that can be stored. Readers of one <see cref="ImeModule"/> take
/// turns at its cursor; one reader is for one caller at a time.
/// </summary>
/// <remarks>
/// The manual does not say whether a read moves the cursor, whether a seek includes its own second, or how a log ends. So each round
/// seeks to a date before the last record read and looks for it. What follows that record in the log is new, whichever stamp it bears.
/// Stamps decide only when the record is gone, or when the cursor does not move and nothing can be read after it.
/// </remarks>
public sealed partial class ImeLogReader
{
    // The reader is always in a LogRound, and each read is one page of a LogWalk. What the page brings decides the next read:
    //   new records                 a new round from the last of them. The walk goes on only where stamps repeat
    //   nothing yet                 the same walk
    //   a doubtful page boundary    a look at the log's oldest record, then the walk again
    //   the end of the walk         the round's next date. After its last, the reader is at the end, and a new round begins
    //   another record layout       a new round from the same place
    // A walk is dropped when another reader has moved the cursor, and after a lost page unless it is still searching.

    private const int MostAttempts = 8;

    private readonly ImeModule _module;
    private readonly ImeLog _log;
    private readonly TimeZoneInfo _zone;
    private readonly ILogger _logger;
    private readonly HashSet<string> _reportedStamps = [];
    private ImeRecordLayout? _layout;
    private LogRound _round;
    private LogWalk? _walk;
    private BoundaryCheck? _check;
    private ModbusException? _refusal;
    private bool _cursorMoves;

    /// <summary>Creates a reader. Nothing is read yet.</summary>
    /// <param name="module">The module.</param>
    /// <param name="log">Which of its logs.</param>
    /// <param name="place">
    /// The position to resume from. A date in the hour that daylight saving repeats means the start of that hour.
    /// </param>
    /// <param name="timeZone">The zone of the module's clock.</param>
    /// <param name="logger">Gets warnings about records with invalid dates.</param>
    public ImeLogReader(ImeModule module, ImeLog log, ImeLogPlace place, TimeZoneInfo timeZone, ILogger? logger = null)
    {
        ArgumentNullException.ThrowIfNull(module);
        ArgumentNullException.ThrowIfNull(place);
        ArgumentNullException.ThrowIfNull(timeZone);
        _module = module;
        _log = Setting.Defined(nameof(log), log);
        _zone = timeZone;
        _logger = logger ?? NullLogger.Instance;
        _round = new LogRound(place, timeZone);
    }

    /// <summary>The position after the last entry returned.</summary>
    public ImeLogPlace Place => _round.Place;

    /// <summary>Whether the last read found the end of the log. A later one finds what has been logged since.</summary>
    public bool IsAtEnd { get; private set; }

    /// <summary>
    /// While <see cref="IsAtEnd"/>: why the module may hold later records that could not be read, or null when it holds none.
    /// </summary>
    public string? IncompleteReason { get; private set; }

    /// <summary>
    /// Reads one page and returns its new records, which may be none before <see cref="IsAtEnd"/>. It recovers from lost replies.
    /// </summary>
    /// <exception cref="ModbusException">The module has stopped answering, or has failed. Nothing is lost: call again later.</exception>
    public async Task<IReadOnlyList<ImeLogEntry>> ReadAsync(CancellationToken cancellationToken = default)
    {
        IsAtEnd = false;
        IncompleteReason = null;
        var cursor = _module.CursorOf(_log);
        var isWhereLeft = await cursor.TakeAsync(this, cancellationToken).ConfigureAwait(false);
        if (!isWhereLeft)
        {
            _walk = null;
        }

        try
        {
            for (var attempt = 1; ; attempt++)
            {
                try
                {
                    return await StepAsync(cancellationToken).ConfigureAwait(false);
                }
                catch (ModbusException error) when (attempt < MostAttempts && IsWorthRetrying(error))
                {
                }
            }
        }
        finally
        {
            cursor.Release(reserve: _walk is not null);
        }
    }

    /// <summary>Lets other readers have the cursor at once, when this one will not be back soon.</summary>
    internal void GiveUpCursor() => _module.CursorOf(_log).EndReservation(this);

    // The manual has exceptions 1 to 3. Any other, such as 4 for a device failure, is never the end of a log.
    private static bool MayEndLog(ModbusException error) => error.Code
        is ModbusExceptionCode.IllegalFunction or ModbusExceptionCode.IllegalDataAddress or ModbusExceptionCode.IllegalDataValue;

    private bool IsWorthRetrying(ModbusException error) => (error.MayPass || error.UnitAnswered) && !_module.Unit.IsBackingOff;

    private async Task<IReadOnlyList<ImeLogEntry>> StepAsync(CancellationToken cancellationToken)
    {
        _layout ??= await _module.ReadLayoutAsync(_log, cancellationToken).ConfigureAwait(false);
        var layout = _layout;

        // Whatever goes wrong from here on leaves the cursor unknown, so the walk is put back only where it is safe to go on.
        var walk = _walk ?? _round.StartWalk();
        _walk = null;
        ImePage? page;
        try
        {
            page = await ReadPageAsync(walk.NeedsSeek ? _round.SeekDate : null, layout, cancellationToken).ConfigureAwait(false);
        }
        catch (ModbusException error) when (error.Failure != ModbusFailure.BadValue)
        {
            walk.LosePage();
            _walk = walk.SurvivesLoss ? walk : null;
            throw;
        }

        List<ImeLogEntry> entries = [];
        var state = page is null ? walk.Refuse() : walk.Take(page, _check, entries);
        _cursorMoves |= walk.CursorMoves;
        if (page is not null && entries.Count + page.InvalidStamps.Count > 0)
        {
            // Someone may have changed the record type, and types 2 and 3 look alike.
            _layout = await _module.ReadLayoutAsync(_log, cancellationToken).ConfigureAwait(false);
            if (!_layout.Fields.SequenceEqual(layout.Fields))
            {
                _round = new LogRound(Place, _zone);
                return [];
            }

            ReportInvalid(page);
        }

        if (entries.Count > 0)
        {
            _round = new LogRound(walk.Place, _zone);
            _walk = _round.StampsRepeat ? walk : null;
        }
        else if (state == WalkState.Going)
        {
            _walk = walk;
        }
        else if (state == WalkState.NeedsCheck)
        {
            _check = await CheckBoundaryAsync(walk.Seen, page!, layout, cancellationToken).ConfigureAwait(false);
        }
        else
        {
            var isRoundOver = _round.Advance(walk, state);
            if (isRoundOver)
            {
                var wasRefused = state == WalkState.Refused && walk.NeedsSeek;
                await EndRoundAsync(wasRefused, layout, cancellationToken).ConfigureAwait(false);
            }
        }

        return entries;
    }

    /// <summary>Reads a page, after a seek if there is a date. Null for an exception reply that may stand for the log's end.</summary>
    private async Task<ImePage?> ReadPageAsync(DateTime? date, ImeRecordLayout layout, CancellationToken cancellationToken)
    {
        try
        {
            if (date is not null)
            {
                await _module.SeekAsync(_log, date.Value, cancellationToken).ConfigureAwait(false);
            }

            return await _module.ReadPageAsync(_log, layout, cancellationToken).ConfigureAwait(false);
        }
        catch (ModbusException error) when (MayEndLog(error))
        {
            _refusal = error;
            return null;
        }
        catch (ModbusException error) when (error.Failure == ModbusFailure.BadValue)
        {
            _layout = null;
            throw;
        }
    }

    private async Task<BoundaryCheck> CheckBoundaryAsync(
        ImeLogPlace from, ImePage page, ImeRecordLayout layout, CancellationToken cancellationToken)
    {
        ImePage? oldest = null;
        for (var attempt = 0; oldest is null && attempt < MostAttempts; attempt++)
        {
            oldest = await ReadPageAsync(ImeDates.Earliest, layout, cancellationToken).ConfigureAwait(false);
        }

        return new BoundaryCheck(from.Fingerprint, page.Records[0].Fingerprint, oldest?.Records is [var first, ..] ? first.Fingerprint : 0);
    }

    private async Task EndRoundAsync(bool wasRefused, ImeRecordLayout layout, CancellationToken cancellationToken)
    {
        var round = _round;
        _round = new LogRound(round.Place, _zone);
        _check = null;
        if (round.PlaceIsGone && await FindPlaceByClockAsync(round, cancellationToken).ConfigureAwait(false) is { } place)
        {
            _round = new LogRound(place, _zone);
            return;
        }

        if (wasRefused && !Place.IsAtRecord)
        {
            // Nothing is that late, or no page can be read at all. The oldest page tells which, unless the refusals were a passing fault.
            var oldest = await ReadPageAsync(ImeDates.Earliest, layout, cancellationToken).ConfigureAwait(false);
            if (await ReadPageAsync(_round.SeekDate, layout, cancellationToken).ConfigureAwait(false) is not null)
            {
                return;
            }

            IncompleteReason = oldest is null ? $"it is empty, or a gateway refuses reads of quantity 0. {_refusal?.Message}" : null;
        }
        else if (round.PlaceIsGone)
        {
            IncompleteReason = "the module does not give the last record read. The log has been erased, or its pages are being refused";
        }
        else if (round.PlaceEndsAFullPage && !_cursorMoves)
        {
            IncompleteReason =
                $"the clock went back and the module's cursor does not move, so the log cannot be read from before {Place.Highest:s}";
        }

        IsAtEnd = true;
    }

    // With the place gone and the clock set back, new records would be passed over until the clock had caught up with the place.
    private async Task<ImeLogPlace?> FindPlaceByClockAsync(LogRound round, CancellationToken cancellationToken)
    {
        if (round.WholeLog is not { Seen.IsAtRecord: true } log
            || await _module.ReadClockIfValidAsync(cancellationToken).ConfigureAwait(false) is not { } clock
            || clock >= Place.Highest.AddMinutes(-1) || _zone.IsAmbiguousTime(clock))
        {
            return null;
        }

        var place = log.Seen.Highest <= clock.AddMinutes(1) ? ImeLogPlace.Beginning : log.CursorMoves ? log.Seen : null;
        if (place is not null)
        {
            LogClockBehind(_log, clock, Place.Highest);
        }

        return place;
    }

    // Pages overlap, so the same record is met again and again.
    private void ReportInvalid(ImePage page)
    {
        if (_reportedStamps.Count > 1000)
        {
            _reportedStamps.Clear();
        }

        foreach (var stamp in page.InvalidStamps.Where(_reportedStamps.Add))
        {
            LogInvalidDate(_log, stamp);
        }
    }

    [LoggerMessage(LogLevel.Warning, "IME {Log} log: left out a record whose stamp, {Stamp}, is not a BCD date")]
    private partial void LogInvalidDate(ImeLog log, string stamp);

    [LoggerMessage(LogLevel.Warning, "IME {Log} log: the last record read was erased, and the clock, {Clock:s}, is behind its stamp, "
        + "{Stamp:s}. Reading continues with the records made since the clock went back")]
    private partial void LogClockBehind(ImeLog log, DateTime clock, DateTime stamp);
}
