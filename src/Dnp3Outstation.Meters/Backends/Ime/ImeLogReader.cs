using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Meters.Quantities;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Dnp3Outstation.Meters.Backends.Ime;

/// <summary>
/// Reads a log's records once each and in order, from a place that can be stored. Readers of one <see cref="ImeModule"/> take
/// turns at its cursor; one reader is for one caller at a time.
/// </summary>
/// <remarks>
/// The manual does not say whether a read moves the cursor, whether a seek includes its own second, or how a log ends. So each round
/// seeks to just before the last record read and looks for it, then tries later dates, and only then calls it the end. Where stamps
/// repeat, a date names two places; the round then starts before both and reads on from there.
/// </remarks>
public sealed partial class ImeLogReader
{
    private const int MostAttempts = 8;

    private readonly ImeModule _module;
    private readonly ImeLog _log;
    private readonly TimeZoneInfo _zone;
    private readonly ILogger _logger;
    private readonly HashSet<string> _reportedStamps = [];
    private ImeRecordLayout? _layout;
    private LogRound _round;
    private LogWalk? _walk;

    /// <summary>Creates a reader. Nothing is read yet.</summary>
    /// <param name="module">The module.</param>
    /// <param name="log">Which of its logs.</param>
    /// <param name="place">Where to go on from. A date in the hour that daylight saving repeats means the start of that hour.</param>
    /// <param name="timeZone">The zone of the module's clock.</param>
    /// <param name="logger">Is told of records with invalid dates.</param>
    public ImeLogReader(ImeModule module, ImeLog log, ImeLogPlace place, TimeZoneInfo timeZone, ILogger? logger = null)
    {
        ArgumentNullException.ThrowIfNull(module);
        ArgumentNullException.ThrowIfNull(place);
        ArgumentNullException.ThrowIfNull(timeZone);
        (_module, _log, _zone, _logger) = (module, Setting.Defined(nameof(log), log), timeZone, logger ?? NullLogger.Instance);
        _round = new LogRound(place, timeZone);
    }

    /// <summary>The place after the last entry returned.</summary>
    public ImeLogPlace Place => _round.Place;

    /// <summary>Whether the last read found the end of the log. A later one finds what has been logged since.</summary>
    public bool IsAtEnd { get; private set; }

    /// <summary>
    /// The exception reply that last stood in for a page. A gateway that refuses quantity 0 looks just like an empty log.
    /// </summary>
    internal ModbusException? Refusal { get; private set; }

    /// <summary>
    /// Reads one page and returns its new records, which may be none before <see cref="IsAtEnd"/>. Lost replies are made good.
    /// </summary>
    /// <exception cref="ModbusException">The module has stopped answering. Nothing is lost: call again later.</exception>
    public async Task<IReadOnlyList<ImeLogEntry>> ReadAsync(CancellationToken cancellationToken = default)
    {
        IsAtEnd = false;
        var cursor = _module.CursorOf(_log);
        var isWhereLeft = await cursor.TakeAsync(this, cancellationToken).ConfigureAwait(false);
        _walk = isWhereLeft ? _walk : null;
        try
        {
            for (var attempt = 1; ; attempt++)
            {
                try
                {
                    return await StepAsync(cancellationToken).ConfigureAwait(false);
                }
                catch (ModbusException error) when (attempt < MostAttempts && error.MayPass && !_module.Unit.IsBackingOff)
                {
                }
            }
        }
        finally
        {
            cursor.Release(reserve: _walk is not null);
        }
    }

    private async Task<IReadOnlyList<ImeLogEntry>> StepAsync(CancellationToken cancellationToken)
    {
        var layout = _layout ??= await _module.ReadLayoutAsync(_log, cancellationToken).ConfigureAwait(false);

        // Whatever goes wrong from here on leaves the cursor unknown, so the walk is put back only where it is safe to go on.
        var (walk, isNew) = (_walk ?? _round.StartWalk(), _walk is null);
        _walk = null;
        var page = await ReadPageAsync(walk, isNew, layout, cancellationToken).ConfigureAwait(false);
        List<ImeLogEntry> entries = [];
        var state = walk.Take(page, entries);
        if (entries.Count + page.InvalidStamps.Count > 0)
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
            if (entries[0].MayFollowGap && !_round.ConfirmGap())
            {
                return [];
            }

            _round = new LogRound(entries[^1].Place, _zone);
            _walk = _round.StampsRepeat ? walk : null;
        }
        else if (state == WalkState.Going)
        {
            _walk = walk;
        }
        else if (_round.IsOverAfter(walk, state))
        {
            await EndRoundAsync(cancellationToken).ConfigureAwait(false);
        }

        return entries;
    }

    private async Task<ImePage> ReadPageAsync(LogWalk walk, bool seek, ImeRecordLayout layout, CancellationToken cancellationToken)
    {
        try
        {
            if (seek)
            {
                await _module.SeekAsync(_log, _round.SeekDate, cancellationToken).ConfigureAwait(false);
            }

            return await _module.ReadPageAsync(_log, layout, cancellationToken).ConfigureAwait(false);
        }
        catch (ModbusException error) when (error.IsFinalRefusal)
        {
            Refusal = error;
            return new ImePage([], []);
        }
        catch (ModbusException error) when (error.Failure == ModbusFailure.BadValue)
        {
            _layout = null;
            throw;
        }
        catch (ModbusException error) when (error.MayPass && !seek && !walk.MetPlace && !walk.FoundEntries)
        {
            // The way to the place can be an hour of pages. To start it again after each loss might never get there.
            walk.LosePage();
            _walk = walk;
            throw;
        }
    }

    private async Task EndRoundAsync(CancellationToken cancellationToken)
    {
        var (place, erased) = (Place, _round.PlaceIsGone);
        _round = new LogRound(place, _zone);
        if (erased && await _module.ReadClockIfValidAsync(cancellationToken).ConfigureAwait(false) is { } clock
            && clock < place.Highest.AddMinutes(-1) && !_zone.IsAmbiguousTime(clock))
        {
            // The log was erased and the clock set back: new records would stay behind the place until the clock caught up with it.
            LogClockBehind(_log, clock, place.Highest);
            _round = new LogRound(ImeLogPlace.From(clock > place.Stamp ? place.Stamp.AddSeconds(1) : clock.AddMinutes(-2)), _zone);
            return;
        }

        IsAtEnd = true;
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

    [LoggerMessage(LogLevel.Warning, "IME {Log} log: it was erased and the clock, {Clock:s}, is behind the last record read, {Stamp:s}; "
        + "reading on by the clock")]
    private partial void LogClockBehind(ImeLog log, DateTime clock, DateTime stamp);
}
