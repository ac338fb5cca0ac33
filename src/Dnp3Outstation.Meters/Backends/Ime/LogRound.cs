namespace Dnp3Outstation.Meters.Backends.Ime;

/// <summary>
/// One search for what follows a reader's place: the dates to seek to, with a walk from each. It does no I/O.
/// </summary>
/// <remarks>
/// A round makes up to three passes through its dates. It is over as soon as a walk meets the place and then the end of the log.
/// Otherwise the end of a pass decides:
/// <code>
/// First                the place is a date, or was met with no later record before it   the round is over
///                      otherwise, since a failed read must not cost a record            Second
/// Second               only a copy of the place was seen, in another pass of stamps     FirstCopy
///                      a later record came before the place                             SkipGap
///                      otherwise                                                        the round is over
/// FirstCopy, SkipGap   always                                                           the round is over
/// </code>
/// </remarks>
internal sealed class LogRound
{
    private const int MostWalksWithHoles = 4;

    private readonly TimeZoneInfo _zone;
    private readonly (DateTime Before, DateTime Last)? _hour;
    private Queue<DateTime> _dates;
    private Pass _pass;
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

    private enum Pass
    {
        First,
        Second,
        FirstCopy,
        SkipGap,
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

    private WalkRule Rule => _pass switch
    {
        Pass.FirstCopy => WalkRule.FirstCopy,
        Pass.SkipGap => WalkRule.SkipGap,
        _ => WalkRule.Exact,
    };

    public LogWalk StartWalk() => new(Place, NewAfter, Rule, _zone);

    /// <summary>Moves on after a walk that brought nothing more. True when there is nothing left to try.</summary>
    public bool Advance(LogWalk walk, WalkState state)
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

        if (_dates.Count == 0 && NextPass() is { } next)
        {
            _pass = next;
            _dates = ListDates();
        }

        return _dates.Count == 0;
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

    private Pass? NextPass() => _pass switch
    {
        Pass.First when Place.IsAtRecord && (!_metPlace || _sawBeyond) => Pass.Second,
        Pass.Second when _sawCopy && !_metPlace => Pass.FirstCopy,
        Pass.Second when _sawBeyond => Pass.SkipGap,
        _ => null,
    };

    // A module that searches from its oldest record finds the highest stamp just before the repeated ones. One that searches from its
    // newest needs a date below them all, and if the clock has gone back since the place was read, only the earliest is sure to do.
    private Queue<DateTime> ListDates()
    {
        List<DateTime> dates = [];
        if (_pass != Pass.SkipGap && Place.IsAtRecord)
        {
            dates.Add(_hour?.Before < Place.Highest ? _hour.Value.Before : Place.Highest.AddSeconds(-1));
            dates.AddRange([Place.Lowest.AddSeconds(-1), Place.Stamp.AddSeconds(-1), .. Around(Place.Highest)]);
        }

        dates.AddRange(Around(NewAfter));
        if (_pass != Pass.SkipGap && Place.IsAtRecord)
        {
            dates.Add(ImeDates.Earliest);
        }

        return new(dates.Select(ImeDates.Clamp).Distinct());
    }
}
