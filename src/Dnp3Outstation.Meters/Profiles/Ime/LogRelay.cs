using System.Text;
using Dnp3Outstation.Events;
using Dnp3Outstation.Meters.Backends.Ime;
using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Points;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Meters.Profiles.Ime;

/// <summary>Carries one log to one outstation. A record's events and the place after it go in one batch, and so in one commit.</summary>
internal sealed partial class LogRelay(ImeMeter meter, ImeLog log, Outstation outstation, TimeProvider time, ILogger logger)
{
    private static readonly TimeSpan RestAfterFailure = TimeSpan.FromSeconds(2);

    private readonly string _stateKey = log == ImeLog.Energy ? "ime.place.energy" : "ime.place.real-time";
    private readonly Queue<ImeLogEntry> _waiting = [];
    private ImeLogReader? _reader;
    private ImeLogPlace _place = ImeLogPlace.Beginning;
    private ImeRecord? _last;
    private (long Since, TimeSpan Length) _rest;
    private bool _isFailing;
    private bool _reportedSmallBuffer;
    private bool _reportedRefusal;

    /// <summary>Passes on what it can, then reads a page if there is room. False when there is nothing to do for now.</summary>
    public async Task<bool> StepAsync(CancellationToken cancellationToken)
    {
        if (meter.Current is not { } state)
        {
            return false;
        }

        while (_waiting.TryPeek(out var entry) && HasRoomFor(entry.Record))
        {
            Publish(_waiting.Dequeue(), state);
        }

        var isResting = _rest.Length > TimeSpan.Zero && time.GetElapsedTime(_rest.Since) < _rest.Length;
        if (_waiting.Count > 0 || isResting || (_last is not null && !HasRoomFor(_last)))
        {
            return false;
        }

        try
        {
            await ReadAsync(state.Settings.IntervalOf(log), cancellationToken).ConfigureAwait(false);
            _isFailing = false;
        }
        catch (ModbusException error)
        {
            if (!_isFailing)
            {
                LogReadFailed(log, error.Message);
            }

            (_isFailing, _rest) = (true, (time.GetTimestamp(), RestAfterFailure));
        }

        return true;
    }

    private async Task ReadAsync(TimeSpan interval, CancellationToken cancellationToken)
    {
        if (_reader is null)
        {
            _place = LoadPlace() ?? await ChooseFirstPlaceAsync(cancellationToken).ConfigureAwait(false);
            _reader = new ImeLogReader(meter.Module, log, _place, meter.Options.TimeZone, logger);
        }

        foreach (var entry in await _reader.ReadAsync(cancellationToken).ConfigureAwait(false))
        {
            _waiting.Enqueue(entry);
        }

        if (_reader.IsAtEnd)
        {
            _rest = (time.GetTimestamp(), TimeSpan.FromSeconds(Math.Clamp(interval.TotalSeconds / 4, 1, 15)));
            if (!_place.IsAtRecord && !_reportedRefusal && _reader.Refusal is { } refusal)
            {
                LogOnlyRefusals(log, refusal.Message);
                _reportedRefusal = true;
            }
        }
    }

    private ImeLogPlace? LoadPlace()
    {
        var text = outstation.GetState(_stateKey) is { } stored ? Encoding.UTF8.GetString(stored) : null;
        if (!ImeLogPlace.TryParse(text, out var place) && text is not null)
        {
            LogUnreadablePlace(log, UserText.Escape(text));
        }

        return place;
    }

    // It is stored at once: counted back again after a long stop, the backfill would pass over records.
    private async Task<ImeLogPlace> ChooseFirstPlaceAsync(CancellationToken cancellationToken)
    {
        var place = ImeLogPlace.Beginning;
        if (meter.Options.Backfill is { } backfill)
        {
            var clock = await meter.Module.ReadClockIfValidAsync(cancellationToken).ConfigureAwait(false);
            place = ImeLogPlace.From((clock ?? TimeZoneInfo.ConvertTime(time.GetUtcNow(), meter.Options.TimeZone).DateTime) - backfill);
        }

        Commit(new UpdateBatch(), place);
        return place;
    }

    private bool HasRoomFor(ImeRecord record)
    {
        // Where types share their room, it must hold the whole record.
        var isShared = outstation.Masters.Any(master => master.Events.Policy != EventBufferPolicy.PerType);
        var wereEmpty = outstation.GetStatus().Masters.All(master => master.QueuedEvents == 0);
        var fits = record.Counts.Keys.CountBy(field => ImeLoggedPoints.PlaceOf(field).Type)
            .All(need => outstation.GetEventRoom(need.Key) >= (isShared ? record.Counts.Count : need.Value));
        if (!fits && wereEmpty && !_reportedSmallBuffer)
        {
            LogBufferTooSmall(log, record.Counts.Count);
            _reportedSmallBuffer = true;
        }

        return fits;
    }

    private void Publish(ImeLogEntry entry, ImeMeter.State state)
    {
        if (entry.IsAfterGap(_place, state.Settings.IntervalOf(log)))
        {
            LogGap(log, _place.Time.UtcDateTime, entry.Time.UtcDateTime);
        }

        var batch = new UpdateBatch();
        foreach (var (field, count) in entry.Record.Counts)
        {
            var (point, value) = (ImeLoggedPoints.Find(outstation, field), state.Scale.ToValue(field, count));
            value = point is Counter ? (double)((decimal)value / (decimal)meter.Options.CounterUnit % (1L << 32)) : value;
            batch.SetNumber(point, value, time: entry.Time, mode: UpdateMode.EventOnly);
        }

        Commit(batch, entry.Place);
        _last = entry.Record;
    }

    private void Commit(UpdateBatch batch, ImeLogPlace place)
    {
        batch.SetState(_stateKey, Encoding.UTF8.GetBytes(place.ToString()));
        outstation.Update(batch);
        _place = place;
    }

    [LoggerMessage(LogLevel.Warning, "IME {Log} log: cannot read on, and will keep trying. {Reason}")]
    private partial void LogReadFailed(ImeLog log, string reason);

    [LoggerMessage(LogLevel.Warning, "IME {Log} log: the module gives no records between {From:u} and {To:u}")]
    private partial void LogGap(ImeLog log, DateTime from, DateTime to);

    [LoggerMessage(LogLevel.Error, "IME {Log} log: the stored place '{Text}' cannot be read; starting as on a first run")]
    private partial void LogUnreadablePlace(ImeLog log, string text);

    [LoggerMessage(LogLevel.Error, "IME {Log} log: a record makes {Count} events, more than the event buffer holds; enlarge it")]
    private partial void LogBufferTooSmall(ImeLog log, int count);

    [LoggerMessage(LogLevel.Warning, "IME {Log} log: it is empty, or a gateway refuses reads of quantity 0. {Reason}")]
    private partial void LogOnlyRefusals(ImeLog log, string reason);
}
