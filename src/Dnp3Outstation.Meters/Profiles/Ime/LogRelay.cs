using Dnp3Outstation.Meters.Backends.Ime;
using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Points;
using Microsoft.Extensions.Logging;
using Hold = Dnp3Outstation.Meters.Profiles.Ime.RelayMessages.Hold;

namespace Dnp3Outstation.Meters.Profiles.Ime;

/// <summary>Carries one feed to one outstation. A record's events and the place after it go in one batch, and so in one commit.</summary>
/// <remarks>
/// Each step sends the records that wait, then reads a page if there is room for another record. Without the module's settings and
/// scale, a step does nothing.
/// <code>
/// Closed      the stored place, or a first one, has been found         Behind
/// Behind      the reader, or the leader at this place, is at the end   Caught up
/// Caught up   new records, a full buffer, a lost module, a new ratio   Behind
/// </code>
/// After the end of the log, and after a failed read, the relay rests before it reads again. A new ratio is in doubt until the relay has
/// caught up: records sent until then are flagged, and only then is the ratio stored.
/// </remarks>
internal sealed class LogRelay(ImeMeter meter, RecordFeed feed, Outstation outstation, EventRoom room, TimeProvider time, ILogger logger)
{
    private static readonly TimeSpan RestAfterFailure = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan WaitForRatios = TimeSpan.FromMinutes(1);

    private readonly FeedState _stored = new(outstation, feed);
    private readonly RecordEvents _events = new(outstation, feed, meter.Options.CounterUnit);
    private readonly RelayMessages _messages = new(feed.Name, time, logger);
    private readonly Queue<ImeLogEntry> _waiting = [];
    private ImeLogReader? _reader;
    private ImeLogPlace _place = ImeLogPlace.Beginning;
    private int _eventsInRecord;
    private long _restingSince;
    private TimeSpan _restLength;
    private long? _assumedSince;
    private double? _ratio;
    private bool _ratioHasChanged;

    /// <summary>The relay of the same log that looks for new records, so that this one need not.</summary>
    public LogRelay? Leader { get; init; }

    /// <summary>Called with each record that has been sent.</summary>
    public required Action<ImeRecord> Sent { get; init; }

    /// <summary>Whether every record was sent that the module had at the last look, with no loss of communication since.</summary>
    public bool IsCaughtUp { get; private set; }

    public void LoseCommunication() => IsCaughtUp = false;

    /// <summary>Passes on what it can, then reads a page if there is room. False when there is nothing to do for now.</summary>
    public async Task<bool> StepAsync(CancellationToken cancellationToken)
    {
        if (meter.Current is not { } state)
        {
            LoseCommunication();
            _messages.Held(Hold.ModuleLost, () => "the module does not give its settings or its ratios");
            return false;
        }

        if (!IsScaleSure(state.Scale))
        {
            _messages.Held(Hold.RatioUnknown, () => "the meter refuses its ratios, and may have given them in an earlier run");
            return false;
        }

        if (_reader is not null)
        {
            NoteRatio(state.Scale);
        }

        while (_waiting.TryPeek(out var entry) && HasRoomFor(_events.CountIn(entry.Record)))
        {
            _waiting.Dequeue();
            Publish(entry, state);
        }

        var isResting = _restLength > TimeSpan.Zero && time.GetElapsedTime(_restingSince) < _restLength;
        if (_waiting.Count > 0 || !HasRoomFor(_eventsInRecord))
        {
            IsCaughtUp = false;
            _reader?.GiveUpCursor();
            return false;
        }

        if (Leader is { IsCaughtUp: true } && _reader is not null && Leader._place == _place)
        {
            _reader.GiveUpCursor();
            CatchUp(state.Scale);
            return false;
        }

        return !isResting && await TryReadAsync(state, cancellationToken).ConfigureAwait(false);
    }

    // A place of release 0.1.0 does not say whether the meter has ratios, so a meter that is only starting is given time.
    private bool IsScaleSure(ScaleInUse scale)
    {
        if (scale.Origin != RatioOrigin.Assumption)
        {
            return true;
        }

        _assumedSince ??= time.GetTimestamp();
        var mustWait = meter.Options.LiveBlock && _stored.IsSilentOnRatio && time.GetElapsedTime(_assumedSince.Value) < WaitForRatios;
        return _stored.Ratio is null && !mustWait;
    }

    private void NoteRatio(ScaleInUse scale)
    {
        if (scale.Origin != RatioOrigin.Meter || scale.Scale.Ratio == _ratio)
        {
            return;
        }

        if (_ratio is not { } earlier)
        {
            _ratio = scale.Scale.Ratio;
            Commit(new UpdateBatch(), _place);
        }
        else if (!_ratioHasChanged)
        {
            _messages.RatioChanged(earlier, scale.Scale.Ratio);
            _ratioHasChanged = true;
            IsCaughtUp = false;
            _restLength = TimeSpan.Zero;
        }
    }

    private void Rest(TimeSpan length)
    {
        _restingSince = time.GetTimestamp();
        _restLength = length;
    }

    private void CatchUp(ScaleInUse scale)
    {
        IsCaughtUp = true;
        if (_ratioHasChanged)
        {
            _ratioHasChanged = false;
            _ratio = scale.Scale.Ratio;
            Commit(new UpdateBatch(), _place);
        }
    }

    private async Task<bool> TryReadAsync(ImeMeter.State state, CancellationToken cancellationToken)
    {
        // The relays of one outstation take turns, so to wait for the cursor here would stop the one that has it.
        if (meter.Module.CursorOf(feed.Log).IsReservedAgainst(_reader ?? (object)this) || Leader is { _reader: null })
        {
            return false;
        }

        var interval = state.Settings.IntervalOf(feed.Log);
        try
        {
            if (_reader is null)
            {
                await OpenAsync(interval, cancellationToken).ConfigureAwait(false);
                return true;
            }

            foreach (var entry in await _reader.ReadAsync(cancellationToken).ConfigureAwait(false))
            {
                _waiting.Enqueue(entry);
                IsCaughtUp = false;
            }
        }
        catch (ModbusException error)
        {
            _messages.Held(Hold.ReadFailed, () => $"a read failed. It will be tried again. {error.Message}");
            Rest(RestAfterFailure);
            return true;
        }

        if (_reader.IsAtEnd)
        {
            Rest(TimeSpan.FromSeconds(Math.Clamp(interval.TotalSeconds / 4, 1, 15)));
            if (_reader.IncompleteReason is null || !_place.IsAtRecord)
            {
                CatchUp(state.Scale);
            }
        }

        if (_reader.IncompleteReason is { } shortfall)
        {
            _messages.Held(Hold.OutOfReach, () => shortfall);
        }

        return true;
    }

    private async Task OpenAsync(TimeSpan interval, CancellationToken cancellationToken)
    {
        _ratio = _stored.Ratio ?? Leader?._ratio;
        var place = LoadPlace() ?? Leader?._place ?? await ChooseStartAsync(cancellationToken).ConfigureAwait(false);
        if (!place.IsAtRecord && place != ImeLogPlace.Beginning)
        {
            // The date is stored at once: counted back again after a long stop, the backfill would pass over records.
            Commit(new UpdateBatch(), place);
            place = await LogStart.FindAsync(meter.Module, feed.Log, place, interval, meter.Options.TimeZone, cancellationToken)
                .ConfigureAwait(false);
        }

        Commit(new UpdateBatch(), place);
        _reader = new ImeLogReader(meter.Module, feed.Log, place, meter.Options.TimeZone, Leader is null ? logger : null);
    }

    private ImeLogPlace? LoadPlace()
    {
        var text = _stored.PlaceText;
        if (!ImeLogPlace.TryParse(text, out var place) && text is not null)
        {
            _messages.UnreadablePlace(PlainText.Escape(text));
        }

        return place;
    }

    private async Task<ImeLogPlace> ChooseStartAsync(CancellationToken cancellationToken)
    {
        if (meter.Options.Backfill is not { } backfill)
        {
            return ImeLogPlace.Beginning;
        }

        var clock = await meter.Module.ReadClockIfValidAsync(cancellationToken).ConfigureAwait(false);
        return ImeLogPlace.From((clock ?? TimeZoneInfo.ConvertTime(time.GetUtcNow(), meter.Options.TimeZone).DateTime) - backfill);
    }

    private bool HasRoomFor(int count)
    {
        if (room.Fits(feed.Type, count))
        {
            return true;
        }

        // Asked again, because a master may have emptied its buffer meanwhile.
        var isTooSmall = room.BuffersAreEmpty && !room.Fits(feed.Type, count);
        var kind = feed.Type == PointType.Counter ? "counter" : "analog";
        _messages.Held(isTooSmall ? Hold.BufferTooSmall : Hold.BufferFull, () => isTooSmall
            ? $"a record makes {count} events, more than the event buffer holds; enlarge it"
            : $"a master's buffer has no room for {count} more {kind} events. Unconfirmed events: {room.DescribeQueues()}. "
                + "Poll their class from every master, or switch this log off");
        return false;
    }

    private void Publish(ImeLogEntry entry, ImeMeter.State state)
    {
        if (Leader is null && entry.IsAfterGap(_place, state.Settings.IntervalOf(feed.Log)))
        {
            _messages.Gap(_place.Time, entry.Time);
        }

        var batch = new UpdateBatch();
        var scale = state.Scale.Scale;
        _events.Add(batch, entry, scale, _ratioHasChanged ? meter.Scales.ScaleOf(_ratio!.Value) : scale);
        Commit(batch, entry.Place);
        _eventsInRecord = _events.CountIn(entry.Record);
        _messages.NotHeld();
        Sent(entry.Record);
    }

    private void Commit(UpdateBatch batch, ImeLogPlace place)
    {
        _stored.Set(batch, place, _ratio);
        outstation.Update(batch);
        _place = place;
    }
}
