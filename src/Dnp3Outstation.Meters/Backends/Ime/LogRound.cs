namespace Dnp3Outstation.Meters.Backends.Ime;

/// <summary>
/// One search for what follows a reader's place: the dates to seek to, with a walk from each. It does no I/O.
/// </summary>
/// <remarks>
/// A round goes through its dates by <see cref="WalkRule.Exact"/>, and is over as soon as a walk meets the place and then the end of the
/// log. If none does, it goes through them a second time, because a failed read must not cost a record. Only then does it make a last
/// pass by <see cref="WalkRule.FirstCopy"/> or <see cref="WalkRule.SkipGap"/>, if what it saw calls for one.
/// </remarks>
internal sealed class LogRound
{
    private const int MostWalksWithHoles = 4;

    private readonly TimeZoneInfo _zone;
    private readonly (DateTime Before, DateTime Last)? _hour;
    private Queue<DateTime> _dates;
    private WalkRule _rule = WalkRule.Exact;
    private bool _isSecondPass;
    private int _walksWithHoles;
    private bool _metPlace;
    private bool _metPlaceByDate;
    private bool _sawCopy;
    private bool _sawBeyond;
    private bool _sawRoomAfterPlace;

    public LogRound(ImeLogPlace place, TimeZoneInfo zone)
    {
        var hour = zone.RepeatedHourOf(place.IsAtRecord ? place.Stamp : place.Stamp.AddSeconds(1));
        Place = hour is null || place.IsAtRecord ? place : ImeLogPlace.From(hour.Value.Before.AddSeconds(1));
        _hour = place.IsAtRecord ? hour : null;
        _zone = zone;
        _dates = ListDates();
    }

    public ImeLogPlace Place { get; private set; }

    /// <summary>Whether the place's stamp may be in the log twice.</summary>
    public bool StampsRepeat => _hour is not null || Place.StepsBack > 0;

    public DateTime SeekDate => _dates.Peek();

    /// <summary>The walk from the oldest record, if one was needed.</summary>
    public LogWalk? WholeLog { get; private set; }

    public bool PlaceIsGone => Place.IsAtRecord && !_sawCopy;

    /// <summary>Whether the place is the last record that any date leads to, while the stamps after it may be lower ones.</summary>
    public bool PlaceEndsAFullPage => _metPlace && !_sawRoomAfterPlace && Place.StepsBack > 0;

    // Once a seek by date has led to the place, dates are known to mean the place's own pass of a repeated hour.
    private DateTime NewAfter => !_metPlaceByDate && _hour?.Last > Place.Highest ? _hour.Value.Last : Place.Highest;

    public LogWalk StartWalk() => new(Place, NewAfter, _rule, _zone);

    /// <summary>Moves on after a walk that brought nothing more. True when there is nothing left to try.</summary>
    public bool IsOverAfter(LogWalk walk, WalkState state)
    {
        _walksWithHoles += walk.HasHole && !walk.MetPlace ? 1 : 0;

        // A walk that found entries was carried over from an earlier round.
        if (state == WalkState.Inconclusive || walk.FoundEntries
            || (walk.HasHole && !walk.MetPlace && _walksWithHoles < MostWalksWithHoles))
        {
            return false;
        }

        Note(walk, state);
        if (state is WalkState.Ended or WalkState.Refused && (walk.MetPlace || !Place.IsAtRecord))
        {
            _sawRoomAfterPlace = true;
            return true;
        }

        _dates.Dequeue();
        if (walk.MetPlace)
        {
            // Only later dates can still bring something, and only where the cursor does not move or a run of records is damaged.
            _dates = new(_dates.Where(date => walk.CursorMoves ? date > Place.Highest : date > ImeDates.Earliest));
        }

        return _dates.Count == 0 && !StartNextPass();
    }

    private static DateTime[] Around(DateTime date) => [date.AddSeconds(-1), date, date.AddSeconds(1)];

    private void Note(LogWalk walk, WalkState state)
    {
        _walksWithHoles = 0;
        Place = walk.Place;
        WholeLog = SeekDate == ImeDates.Earliest ? walk : WholeLog;
        _metPlace |= walk.MetPlace;
        _metPlaceByDate |= walk.MetPlace && Place.StepsBack == 0 && SeekDate >= Place.Stamp.AddSeconds(-1);
        _sawCopy |= walk.SawCopy;
        _sawBeyond |= state == WalkState.Beyond;
        _sawRoomAfterPlace |= walk.MetPlace && (walk.CursorMoves || !walk.LastPageWasFull);
    }

    private bool StartNextPass()
    {
        var needsAnyCopy = _sawCopy && !_metPlace;
        var isSettled = _isSecondPass ? !needsAnyCopy && !_sawBeyond : _metPlace && !_sawBeyond;
        if (_rule != WalkRule.Exact || !Place.IsAtRecord || isSettled)
        {
            return false;
        }

        if (_isSecondPass)
        {
            _rule = needsAnyCopy ? WalkRule.FirstCopy : WalkRule.SkipGap;
        }

        _isSecondPass = true;
        _dates = ListDates();
        return true;
    }

    // A module that searches from its oldest record finds the highest stamp just before the repeated ones. One that searches from its
    // newest needs a date below them all, and if the clock has gone back since the place was read, only the earliest is sure to do.
    private Queue<DateTime> ListDates()
    {
        List<DateTime> dates = [];
        if (_rule != WalkRule.SkipGap && Place.IsAtRecord)
        {
            dates.Add(_hour?.Before < Place.Highest ? _hour.Value.Before : Place.Highest.AddSeconds(-1));
            dates.AddRange([Place.Lowest.AddSeconds(-1), Place.Stamp.AddSeconds(-1), .. Around(Place.Highest)]);
        }

        dates.AddRange(Around(NewAfter));
        if (_rule != WalkRule.SkipGap && Place.IsAtRecord)
        {
            dates.Add(ImeDates.Earliest);
        }

        return new(dates.Select(ImeDates.Clamp).Distinct());
    }
}
