namespace Dnp3Outstation.Meters.Backends.Ime;

/// <summary>
/// Takes out of successive pages the records that a module only repeats: it may pad a page with its last record, answer the end of the
/// log with its last page, or give the same page for ever because its cursor does not move.
/// </summary>
/// <remarks>
/// Each page is compared with the ones before it. The sequence is repeating once a page equals the last one, or 16 pages in a row have
/// nothing new. The cursor is known to move once a page has new records and is not just the last page with more at its end.
/// </remarks>
internal sealed class PageSequence
{
    private const int MostPagesWithoutNews = 16;
    private const int MostRecordsInPage = byte.MaxValue / ImeDates.PackedLength;

    private readonly List<ulong> _recent = [];
    private List<ulong> _previous = [];
    private IReadOnlyList<string> _previousInvalid = [];
    private int _pagesWithoutNews;
    private bool _endedInvalid;

    public bool HasBegun { get; private set; }

    /// <summary>Whether another read is not worth making.</summary>
    public bool IsRepeating { get; private set; }

    public bool CursorMoves { get; private set; }

    public bool LastWasFull { get; private set; }

    /// <summary>The page's records that were not in the pages just before it.</summary>
    public List<ImeRecord> Add(ImePage page)
    {
        List<ImeRecord> records = [.. page.Records];
        while (records is [.., var before, var padding] && before.Fingerprint == padding.Fingerprint)
        {
            records.RemoveAt(records.Count - 1);
        }

        List<ulong> prints = [.. records.Select(record => record.Fingerprint)];
        var isSame = HasBegun && prints.SequenceEqual(_previous) && page.InvalidStamps.SequenceEqual(_previousInvalid);
        var isLastPageAgain = _recent.Count > 0
            && Enumerable.Reverse(prints).Zip(Enumerable.Reverse(_recent)).All(pair => pair.First == pair.Second);
        var hasGrown = _previous.Count > 0 && prints.Take(_previous.Count).SequenceEqual(_previous);
        var known = isLastPageAgain ? prints.Count
            : hasGrown ? _previous.Count
            : _recent is [.., var last] && prints[0] == last ? 1
            : 0;
        records.RemoveRange(0, known);
        if (records.Count > 0 && _endedInvalid && !hasGrown)
        {
            records[0].FollowsInvalid = true;
        }

        CursorMoves |= _recent.Count > 0 && records.Count > 0 && !hasGrown;
        _pagesWithoutNews = records.Count > 0 ? 0 : _pagesWithoutNews + 1;
        IsRepeating = isSame || _pagesWithoutNews >= MostPagesWithoutNews;
        LastWasFull = prints.Count >= page.Capacity;
        HasBegun = true;
        _previous = prints;
        _previousInvalid = page.InvalidStamps;
        _endedInvalid = page.EndsInvalid;
        _recent.AddRange(prints.Skip(known));
        _recent.RemoveRange(0, Math.Max(0, _recent.Count - MostRecordsInPage));
        return records;
    }
}
