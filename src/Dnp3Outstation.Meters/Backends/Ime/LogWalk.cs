namespace Dnp3Outstation.Meters.Backends.Ime;

internal enum WalkState
{
    /// <summary>The next page may bring more.</summary>
    Going,

    /// <summary>An empty page, or the same page again: the log ends here, or the cursor does not move.</summary>
    Ended,

    /// <summary>The page went back to older records for no known reason, as when a cursor wraps round.</summary>
    Wrapped,

    /// <summary>The place was in a page that was lost.</summary>
    Overshot,
}

/// <summary>
/// The pages read after one seek, with no I/O. It passes over records until it meets the one at the reader's place; whatever follows
/// that in the log is new, whichever stamp it bears. Without that meeting, only a stamp beyond all that could have been read is new.
/// </summary>
/// <param name="start">The reader's place.</param>
/// <param name="newAfter">The highest stamp that may already have been read.</param>
/// <param name="zone">The zone of the module's clock.</param>
internal sealed class LogWalk(ImeLogPlace start, DateTime newAfter, TimeZoneInfo zone)
{
    private const int MostPagesWithoutNews = 16;
    private const int MostRecordsInPage = byte.MaxValue / ImeDates.PackedLength;

    private readonly List<ulong> _recent = [];
    private ImeLogPlace _place = start;
    private ImePage? _previous;
    private ImeRecord? _last;
    private int _stepsBack;
    private int _pagesWithNews;
    private int _pagesWithoutNews;
    private bool _inSecondPass;
    private bool _pageWasLost;

    public bool MetPlace { get; private set; }

    public bool FoundEntries { get; private set; }

    /// <summary>A page was lost on the way to the place.</summary>
    public bool HasHole { get; private set; }

    public bool CursorMoves => _pagesWithNews > 1;

    public DateTime HighestStamp { get; private set; }

    public void LosePage() => HasHole = _pageWasLost = true;

    /// <summary>Adds the page's new records to <paramref name="entries"/>.</summary>
    public WalkState Take(ImePage page, List<ImeLogEntry> entries)
    {
        List<ImeRecord> records = [.. page.Records.Where((record, i) => i == 0 || record.Fingerprint != page.Records[i - 1].Fingerprint)];
        if (records.Count + page.InvalidStamps.Count == 0 || IsPrevious(page))
        {
            return WalkState.Ended;
        }

        _previous = page;
        var first = Overlap(records);
        if (first == 0 && records.Count > 0 && records[0].Stamp <= _last?.Stamp && !IsStepBackExpected(_last, records[0]))
        {
            return WalkState.Wrapped;
        }

        if (first == 0 && _pageWasLost)
        {
            _recent.Clear();
        }

        _pageWasLost = false;
        if (first == records.Count)
        {
            return ++_pagesWithoutNews < MostPagesWithoutNews ? WalkState.Going : WalkState.Ended;
        }

        (_pagesWithNews, _pagesWithoutNews) = (_pagesWithNews + 1, 0);
        return records.Skip(first).All(record => Take(record, entries)) ? WalkState.Going : WalkState.Overshot;
    }

    private bool Take(ImeRecord record, List<ImeLogEntry> entries)
    {
        if (record.Stamp <= _last?.Stamp)
        {
            _stepsBack++;
            _inSecondPass |= IsRepeatedHour(_last, record);
        }

        _last = record;
        _recent.Add(record.Fingerprint);
        _recent.RemoveRange(0, Math.Max(0, _recent.Count - MostRecordsInPage));
        HighestStamp = record.Stamp > HighestStamp ? record.Stamp : HighestStamp;
        if (!MetPlace && !FoundEntries)
        {
            // With steady values both passes of an hour hold the very same record, so the steps back must agree too.
            var stepsLeft = _place.StepsBack - _stepsBack;
            if (HasHole && (record.Stamp > newAfter || stepsLeft < 0 || (stepsLeft == 0 && record.Stamp > _place.Stamp)))
            {
                return false;
            }

            MetPlace = stepsLeft <= 0 && record.Fingerprint == _place.Fingerprint;
            HasHole &= !MetPlace;
            if (MetPlace || record.Stamp <= newAfter)
            {
                return true;
            }
        }

        var followsGap = _place.IsAtRecord && !MetPlace && !FoundEntries;
        _place = _place.After(record, zone);
        entries.Add(new ImeLogEntry(record, _place, followsGap));
        return FoundEntries = true;
    }

    // How many records at the start of a page are the ones just seen: a module may answer the end of its log with its last full page.
    private int Overlap(List<ImeRecord> records)
    {
        var count = records.Count;
        while (count > 0 && !EndsLikeRecent(records.Take(count)))
        {
            count--;
        }

        return count;
    }

    private bool EndsLikeRecent(IEnumerable<ImeRecord> records) =>
        _recent.Count > 0 && records.Reverse().Zip(Enumerable.Reverse(_recent)).All(pair => pair.First.Fingerprint == pair.Second);

    private bool IsPrevious(ImePage page) =>
        _previous is not null && page.InvalidStamps.SequenceEqual(_previous.InvalidStamps)
        && page.Records.Select(record => record.Fingerprint).SequenceEqual(_previous.Records.Select(record => record.Fingerprint));

    private bool IsStepBackExpected(ImeRecord from, ImeRecord to) =>
        (!MetPlace && !FoundEntries && _stepsBack < _place.StepsBack) || (!_inSecondPass && IsRepeatedHour(from, to));

    private bool IsRepeatedHour(ImeRecord from, ImeRecord to) => zone.RepeatedHourOf(from.Stamp) is { } hour && to.Stamp > hour.Before;
}
