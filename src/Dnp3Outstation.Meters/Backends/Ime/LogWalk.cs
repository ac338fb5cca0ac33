namespace Dnp3Outstation.Meters.Backends.Ime;

internal enum WalkState
{
    /// <summary>The next page may bring more.</summary>
    Going,

    /// <summary>An empty page: the log ends here.</summary>
    Ended,

    /// <summary>Several exception replies in a row, which is how some modules may end a log.</summary>
    Refused,

    /// <summary>Records that were just seen came again: the log ends here, or the cursor does not move.</summary>
    Repeated,

    /// <summary>A record later than all that can have been read came before the place did.</summary>
    Beyond,

    /// <summary>A page that was lost may have held the place or new records. The walk proves nothing.</summary>
    Inconclusive,

    /// <summary>A page after the place may start with old records: either the clock has gone back, or the cursor has.</summary>
    NeedsCheck,
}

/// <summary>What a walk may take for its place, or do without it.</summary>
internal enum WalkRule
{
    /// <summary>The place is its record, in the same pass of repeated stamps.</summary>
    Exact,

    /// <summary>The place is the first copy of its record, because the steps back that led to it cannot be counted.</summary>
    FirstCopy,

    /// <summary>The place is gone or leads nowhere, so the first record with a later stamp is taken.</summary>
    SkipGap,
}

/// <summary>The fingerprints of the records on either side of a page boundary, and that of the log's oldest record at the time.</summary>
internal readonly record struct BoundaryCheck(ulong From, ulong To, ulong Oldest);

/// <summary>
/// The pages read after one seek, with no I/O. A walk is first searching: it passes over records until it meets the one at the
/// reader's place. From then on it is following: every record is new, whichever stamp it bears. Any state but
/// <see cref="WalkState.Going"/> ends it.
/// </summary>
/// <param name="start">The reader's place.</param>
/// <param name="newAfter">The highest stamp that may already have been read.</param>
/// <param name="rule">How the place is recognised.</param>
/// <param name="zone">The zone of the module's clock.</param>
internal sealed class LogWalk(ImeLogPlace start, DateTime newAfter, WalkRule rule, TimeZoneInfo zone)
{
    private const int MostRefusals = 3;

    private readonly PageSequence _pages = new();
    private readonly HashSet<(ulong From, ulong To)> _stepsPassed = [];
    private ImeLogPlace? _place;
    private int _refusals;
    private int _holesSinceHighest;
    private bool _pageWasLost;
    private bool _inSecondPass;

    /// <summary>The place after the last entry, or else the one that was looked for.</summary>
    public ImeLogPlace Place => _place ?? start;

    /// <summary>The place after the last record seen, as if the log began where this walk did.</summary>
    public ImeLogPlace Seen { get; private set; } = ImeLogPlace.Beginning;

    public bool NeedsSeek => !_pages.HasBegun;

    public bool MetPlace { get; private set; }

    /// <summary>Whether it saw a record equal to that of the place, in any pass.</summary>
    public bool SawCopy { get; private set; }

    public bool FoundEntries { get; private set; }

    /// <summary>Whether it went on searching after a page that may have been lost.</summary>
    public bool HasHole { get; private set; }

    public bool CursorMoves => _pages.CursorMoves;

    public bool LastPageWasFull => _pages.LastWasFull;

    /// <summary>Whether it can go on after a lost page.</summary>
    public bool SurvivesLoss => _pages.HasBegun && !IsFollowing;

    private bool IsFollowing => MetPlace || FoundEntries;

    /// <summary>
    /// Notes a read that failed, and may have moved the cursor. The way to the place can be an hour of pages, and to start it again
    /// after each loss might never get there.
    /// </summary>
    public void LosePage() => _pageWasLost = true;

    public WalkState Refuse()
    {
        _refusals++;
        return _refusals < MostRefusals ? WalkState.Going : End(WalkState.Refused);
    }

    /// <summary>Adds the page's new records to <paramref name="entries"/>.</summary>
    /// <param name="page">The page.</param>
    /// <param name="check">The last page boundary that the reader has looked into.</param>
    /// <param name="entries">Takes the records.</param>
    public WalkState Take(ImePage page, BoundaryCheck? check, List<ImeLogEntry> entries)
    {
        if (page.Records.Count + page.InvalidStamps.Count == 0)
        {
            return End(WalkState.Ended);
        }

        var mayFollowHole = _pages.HasBegun && (_pageWasLost || _refusals > 0);
        var records = _pages.Add(page);
        if (records is not [var first, ..])
        {
            return _pages.IsRepeating ? End(WalkState.Repeated) : WalkState.Going;
        }

        _pageWasLost = false;
        _refusals = 0;
        if (mayFollowHole)
        {
            if (IsFollowing || !start.IsAtRecord || rule == WalkRule.SkipGap || MayLieBetween(Seen.Stamp, first.Stamp))
            {
                return WalkState.Inconclusive;
            }

            HasHole = true;
            _holesSinceHighest++;
        }

        var state = first == page.Records[0] ? JudgeBoundary(first, check) : WalkState.Going;
        if (state != WalkState.Going)
        {
            return state;
        }

        foreach (var record in records)
        {
            var isTaken = Take(record, entries);
            if (!isTaken)
            {
                return WalkState.Beyond;
            }
        }

        return WalkState.Going;
    }

    private WalkState End(WalkState state) => _pageWasLost ? WalkState.Inconclusive : state;

    private bool MayLieBetween(DateTime before, DateTime after) =>
        before < after ? start.Stamp >= before && start.Stamp <= after : start.Stamp >= before || start.Stamp <= after;

    // Within a page only the clock can go back. Between pages the cursor can too: after a restart, or round the end of the log.
    // A step counts as the clock's when a second walk finds it again, and it does not lead to the oldest record.
    private WalkState JudgeBoundary(ImeRecord first, BoundaryCheck? check)
    {
        var stepsBack = first.Stamp <= Seen.Stamp;
        if (!IsFollowing)
        {
            if (!stepsBack)
            {
                return WalkState.Going;
            }

            var isNewStep = _stepsPassed.Add((Seen.Fingerprint, first.Fingerprint));
            return isNewStep ? WalkState.Going : WalkState.Repeated;
        }

        if (stepsBack ? !_inSecondPass && StartsSecondPass(first) : first.Stamp > Seen.Highest)
        {
            return WalkState.Going;
        }

        if (check?.Oldest == first.Fingerprint)
        {
            return WalkState.Repeated;
        }

        var isChecked = check is { } last && (!stepsBack || (last.From == Seen.Fingerprint && last.To == first.Fingerprint));
        return isChecked ? WalkState.Going : WalkState.NeedsCheck;
    }

    private bool StartsSecondPass(ImeRecord record) =>
        record.Stamp <= Seen.Stamp && zone.RepeatedHourOf(Seen.Stamp) is { } hour && record.Stamp > hour.Before;

    private bool Take(ImeRecord record, List<ImeLogEntry> entries)
    {
        _inSecondPass |= StartsSecondPass(record);
        _holesSinceHighest = record.Stamp > Seen.Highest ? 0 : _holesSinceHighest;
        Seen = Seen.After(record, zone);
        if (!IsFollowing)
        {
            Compare(record);
            if (MetPlace || record.Stamp <= newAfter)
            {
                return true;
            }

            if (start.IsAtRecord && rule != WalkRule.SkipGap)
            {
                return false;
            }
        }

        var followsGap = start.IsAtRecord && !IsFollowing;
        _place = Place.After(record, zone);
        entries.Add(new ImeLogEntry(record, Place, followsGap));
        FoundEntries = true;
        return true;
    }

    // With steady values each pass of repeated stamps holds the very same record, so the steps back must agree too.
    private void Compare(ImeRecord record)
    {
        if (record.Fingerprint != start.Fingerprint)
        {
            return;
        }

        SawCopy = true;
        MetPlace = Seen.Highest >= start.Highest && Seen.StepsBack + _holesSinceHighest >= start.StepsBack;
        if (!MetPlace && rule == WalkRule.FirstCopy)
        {
            MetPlace = true;
            _place = Seen.At(start.Time);
        }
    }
}
