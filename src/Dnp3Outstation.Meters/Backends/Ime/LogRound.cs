namespace Dnp3Outstation.Meters.Backends.Ime;

/// <summary>The dates that a reader seeks to, one after another, in search of what follows its place. It does no I/O.</summary>
internal sealed class LogRound
{
    private readonly TimeZoneInfo _zone;
    private readonly DateTime[] _dates;
    private readonly DateTime _newAfter;
    private int _index;
    private bool _metPlaceByDate;
    private bool _gapSeen;
    private bool _placeMayRemain;

    public LogRound(ImeLogPlace place, TimeZoneInfo zone)
    {
        var hour = zone.RepeatedHourOf(place.IsAtRecord ? place.Stamp : place.Stamp.AddSeconds(1));
        if (hour is not null && !place.IsAtRecord)
        {
            (place, hour) = (ImeLogPlace.From(hour.Value.Before.AddSeconds(1)), null);
        }

        (Place, _zone, StampsRepeat) = (place, zone, hour is not null || place.StepsBack > 0);
        _newAfter = hour?.Last > place.Highest ? hour.Value.Last : place.Highest;
        var beforeRepeats = hour?.Before < place.Lowest ? hour.Value.Before : place.Lowest.AddSeconds(-1);
        DateTime[] dates = [beforeRepeats, .. Around(place.Highest), .. Around(_newAfter)];
        _dates = [.. dates.Select(date => new DateTime(Math.Clamp(date.Ticks, ImeDates.Earliest.Ticks, ImeDates.Latest.Ticks))).Distinct()];

        static DateTime[] Around(DateTime date) => [date.AddSeconds(-1), date, date.AddSeconds(1)];
    }

    public ImeLogPlace Place { get; }

    /// <summary>Whether the place's stamp may be in the log twice.</summary>
    public bool StampsRepeat { get; }

    public DateTime SeekDate => _dates[_index];

    /// <summary>Whether the round saw neither the place nor anything as late.</summary>
    public bool PlaceIsGone => Place.IsAtRecord && !_placeMayRemain;

    // Once a seek by date has led to the place, dates are known to mean the place's own pass of a repeated hour.
    public LogWalk StartWalk() => new(Place, _metPlaceByDate ? Place.Highest : _newAfter, _zone);

    /// <summary>True the second time. Records are not given up on the word of one page: someone else may have moved the cursor.</summary>
    public bool ConfirmGap()
    {
        (var confirmed, _gapSeen) = (_gapSeen, true);
        return confirmed;
    }

    /// <summary>Moves on after a walk that brought nothing more. True when there is nothing left to try.</summary>
    public bool IsOverAfter(LogWalk walk, WalkState state)
    {
        // One that lost a page proves nothing, and one carried over from an earlier round was not this round's.
        if (walk.HasHole || walk.FoundEntries)
        {
            return false;
        }

        _placeMayRemain |= walk.MetPlace || walk.HighestStamp >= Place.Highest;
        _metPlaceByDate |= walk.MetPlace && Place.StepsBack == 0 && SeekDate >= Place.Stamp.AddSeconds(-1);
        if ((walk.MetPlace && walk.CursorMoves && state == WalkState.Ended) || _index == _dates.Length - 1)
        {
            return true;
        }

        _index++;
        return false;
    }
}
