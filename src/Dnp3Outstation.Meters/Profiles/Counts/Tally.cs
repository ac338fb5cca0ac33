using Dnp3Outstation.Meters.Counting;
using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.Profiles;

/// <summary>What a reading has done to a tally.</summary>
internal enum TallyChange
{
    None,
    Moved,

    /// <summary>The first reading, or a wrap: worth a commit.</summary>
    Anchored,
    Held,
    Dropped,
    Broken,
}

/// <summary>
/// The one owner of a point's count. It adds a carry to the meter's reading, so that the count runs on through wraps and resets, and
/// shows that count less a base, which a clear moves. While a <see cref="CountGuard"/> holds one of its registers the count stands
/// still, and is not online. A count without guarded registers follows every reading. Amounts are in the quantity's unit.
/// </summary>
/// <remarks>
/// <code>
/// Empty             a reading that is believed                 Counting
/// Empty, Counting   a guard holds one of its registers         Held
/// Held              every guard believes its register          Counting
/// Counting          the meter carries out a master's reset     Empty
/// </code>
/// A lost meter changes no state. In any state, a break starts a new <see cref="Series"/> and shows DISCONTINUITY until a freeze, or for
/// an hour. A clear moves the base, and the tally is in debt while the count is below where it was cleared.
/// </remarks>
internal sealed partial class Tally(Slot slot, Slot witness)
{
    // A freeze ends it sooner.
    private const double SecondsOfDiscontinuity = 3600;
    private const double Modulus = 1L << 32;

    private readonly CountTerms _terms = new();
    private CountGuard[] _guards = [];
    private Sample _seen;
    private uint _identity;
    private double? _count;
    private double _carry;
    private Clearing _clearing;
    private bool _isHeld;
    private Verdict _unshown;

    // The highest count that the total has taken in.
    private double _totalled;
    private uint _highestTotal;
    private uint _lastSeries;
    private double? _brokenAt;
    private BeforeFall? _beforeFall;

    public Slot Slot { get; private set; } = slot;

    /// <summary>What tells that an unguarded meter was reset: the count itself, or the total that goes with a net energy.</summary>
    public Slot Witness { get; private set; } = witness;

    /// <summary>Null for the tally of a quantity that no point shows.</summary>
    public Point? Point { get; set; }

    public PointSource? Source { get; set; }

    /// <summary>The low 32 bits of all that the point has counted, in counts on the wire. Clears do not change it.</summary>
    public uint Total => _highestTotal - Retracted;

    /// <summary>How far the total is below the highest that it has been, because counts that were accepted have proved false.</summary>
    public uint Retracted => _count is { } count && count < _totalled ? Low32(CountsBetween(count, _totalled)) : 0;

    /// <summary>Changes whenever the count cannot be compared with earlier ones.</summary>
    public uint Series { get; private set; }

    public bool ShowsDiscontinuity => _brokenAt is not null;

    public bool IsCleared => _clearing.IsMade;

    public bool IsHeld => _isHeld;

    /// <summary>Whether time alone can change it.</summary>
    public bool IsRestless => _isHeld || _brokenAt is not null;

    public Sample Sample
    {
        get
        {
            var read = Slot.Sample;
            var isAwaited = !read.HasValue && read.Quality is ReadingQuality.Pending or ReadingQuality.NotSupplied;
            var quality = read.IsOnline && (_isHeld || _count is null) ? ReadingQuality.Unavailable : read.Quality;
            return _count is { } count && !isAwaited
                ? new(Add(IsInDebt ? _clearing.Count : count, -_clearing.Base), quality, HasValue: true, read.Time)
                : new(0, quality, HasValue: false, read.Time);
        }
    }

    // A counter can show a measurement, such as a demand, which falls as it likes.
    private bool IsCount => Slot.Info.Kind == QuantityKind.Counter || Slot.Info.Quantity.Standard is null;

    private bool IsSigned => Slot.IsNetEnergy || Array.Exists(_guards, static guard => guard.IsSigned);

    // A master has been given counts that the meter has since retracted.
    private bool IsInDebt => _clearing.IsMade && _guards.Length > 0 && _count < _clearing.Count && !IsSigned;

    /// <summary>Takes the slot's present sample.</summary>
    public TallyChange Follow(double now)
    {
        var read = Slot.Sample;
        var isNew = read != _seen || _count is null || Witness != Slot || (Slot.DerivedFrom is not null && _guards.Length > 0);
        if (!isNew && !IsRestless)
        {
            return TallyChange.None;
        }

        _seen = read;
        if (now - _brokenAt >= SecondsOfDiscontinuity)
        {
            _brokenAt = null;
        }

        _terms.Update(Slot);
        var terms = IsCount ? _terms.All : [];
        var hasSameRegisters = _identity == _terms.Identity && _guards.Length == terms.Length;
        if (!read.IsOnline)
        {
            // While one register of a total is lost, the others must still be followed through their wraps.
            if (hasSameRegisters)
            {
                JudgeRegisters(terms, now);
            }
            else
            {
                Miss(now);
            }

            return _count is null ? TallyChange.None : TallyChange.Moved;
        }

        var isUpgraded = FinishUpgrade(terms, now);
        if (!isUpgraded)
        {
            return Hold();
        }

        if (!hasSameRegisters)
        {
            ChangeRegisters(terms.Length, read.Value);
        }

        return terms.IsEmpty ? FollowUnguarded(read.Value, now) : FollowGuarded(terms, read.Value, now);
    }

    /// <summary>Notes that the meter is not being read.</summary>
    public void Miss(double now)
    {
        foreach (var guard in _guards)
        {
            guard.Hold(now);
        }
    }

    /// <summary>Marks the count as one that cannot be compared with earlier ones.</summary>
    public void Break(double now)
    {
        StartSeries();
        _brokenAt = now;
    }

    /// <summary>Shows another quantity, from that quantity's own count.</summary>
    public void MoveTo(Slot other, Slot otherWitness)
    {
        Slot = other;
        Witness = otherWitness;
        StartOver();
    }

    /// <summary>Takes off the whole counts that an online point shows, so that a fraction stays. Returns how to put them back.</summary>
    public Action Clear()
    {
        var before = _clearing;
        if (Sample.IsOnline)
        {
            if (IsInDebt)
            {
                StartSeries();
            }

            MoveBase(Add(_clearing.Base, Math.Truncate(Source!.Linear(Sample.Value)) / Source.Scale));
        }

        return () => _clearing = before;
    }

    /// <summary>Makes a reset that the meter cannot. A count that has never been read has nothing to clear.</summary>
    public void Reset()
    {
        if (Sample.HasValue && _count is { } count)
        {
            _clearing = default;
            MoveBase(count);
        }
    }

    /// <summary>Shows the meter's own count again.</summary>
    public void ForgetClears()
    {
        _clearing = new(IsMade: false, _carry);
        _beforeFall = null;
        _upgrade = null;
    }

    /// <summary>Accepts the next reading whatever it is: the meter has made a reset that it was asked for.</summary>
    public void StartOver()
    {
        _count = null;
        _carry = 0;
        _identity = 0;
        _guards = [];
        _unshown = Verdict.Good;
        ForgetClears();
    }

    public bool Counts(Slot register) => Slot == register || Array.Exists(_terms.All.ToArray(), term => term.Slot == register);

    // 1234.6 - 1234.5 is 0.0999999999999 in binary, which a counter in tenths would truncate to nothing.
    private static double Add(double a, double b) => b != 0 && Math.Max(Math.Abs(a), Math.Abs(b)) is > 1e-9 and < 1e15
        ? (double)((decimal)a + (decimal)b)
        : a + b;

    private static uint Low32(double counts) => unchecked((uint)(long)(counts % Modulus));

    private double CountsBetween(double from, double to) =>
        Source is null ? 0 : Math.Truncate(Source.Linear(to)) - Math.Truncate(Source.Linear(from));

    private void StartSeries()
    {
        _lastSeries++;
        Series = _lastSeries;
    }

    private void MoveBase(double to)
    {
        var count = IsInDebt ? _clearing.Count : _count!.Value;
        var witnessed = Witness == Slot ? Add(Math.Min(to, count), -_carry) : Witness.Sample.Value;
        _clearing = new(IsMade: true, to, count, witnessed);
    }

    private void ChangeRegisters(int registers, double reading)
    {
        if (_count is { } count)
        {
            _carry = Add(count, -reading);
            _unshown = Verdict.Broken;
        }

        _identity = _terms.Identity;
        _guards = [.. Enumerable.Range(0, registers).Select(_ => new CountGuard())];
    }

    private TallyChange FollowUnguarded(double reading, double now)
    {
        var isDropped = _clearing.IsMade && Witness.Sample.IsOnline && Witness.Sample.Value < _clearing.Witnessed;
        if (isDropped)
        {
            ForgetClears();
        }

        var change = Show(reading, now);
        return isDropped ? TallyChange.Dropped : change;
    }

    private TallyChange FollowGuarded(ReadOnlySpan<CountTerm> terms, double reading, double now)
    {
        var carry = _carry;
        var areAccepted = JudgeRegisters(terms, now);
        var change = areAccepted ? Show(reading, now) : Hold();
        return change == TallyChange.Moved && _carry != carry ? TallyChange.Anchored : change;
    }

    /// <summary>Gives each guard its register's reading, and returns whether all are accepted.</summary>
    private bool JudgeRegisters(ReadOnlySpan<CountTerm> terms, double now)
    {
        var areAccepted = true;
        for (var n = 0; n < terms.Length; n++)
        {
            var limits = terms[n].Limits;
            var read = terms[n].Slot.Sample;
            var judgement = read.IsOnline ? _guards[n].Take(limits.StepsOf(read.Value), limits, now) : _guards[n].Hold(now);
            areAccepted &= judgement.Verdict != Verdict.Held;
            Apply(n, judgement, terms[n].Sign * limits.AmountOf(judgement.Shift));
        }

        return areAccepted;
    }

    // What a verdict means for the flags waits in _unshown until no register is held, so that it comes with the counts it is about.
    private void Apply(int register, Judgement judgement, double shift)
    {
        _carry = Add(_carry, shift);
        if (judgement.Verdict == Verdict.Returned && _beforeFall is { } before && before.Register == register)
        {
            Series = before.Series;
            _brokenAt = null;
            _unshown = Verdict.Returned;
            _beforeFall = null;
            if (!_clearing.IsMade)
            {
                _clearing = new(IsMade: false, before.Base);
            }
        }
        else if (judgement.Verdict == Verdict.Retracted)
        {
            if (_unshown == Verdict.Good)
            {
                _unshown = Verdict.Returned;
            }
        }
        else if (judgement.Verdict == Verdict.Returned)
        {
            _unshown = Verdict.Broken;
        }
        else if (judgement.Verdict != Verdict.Held && judgement != default)
        {
            _beforeFall = _unshown == Verdict.Good ? new(register, Series, _clearing.Base) : null;
            if (_unshown != Verdict.Broken && judgement.Verdict != Verdict.Good)
            {
                _unshown = judgement.Verdict;
            }
        }
    }

    private TallyChange Hold()
    {
        var change = _isHeld ? TallyChange.Moved : TallyChange.Held;
        _isHeld = true;
        return change;
    }

    private TallyChange Show(double reading, double now)
    {
        var isFirst = _count is null;
        var count = Add(reading, _carry);
        AddToTotal(isFirst ? count : _totalled, count);
        _count = count;
        _isHeld = false;

        // With no interval to carry the old counts into, the point agrees with the meter's face.
        if (_unshown is Verdict.Broken or Verdict.Restarted && !_clearing.IsMade)
        {
            _clearing = new(IsMade: false, _carry);
        }

        var isBroken = _unshown == Verdict.Broken || (_unshown == Verdict.Returned && IsInDebt);
        _unshown = Verdict.Good;
        if (isBroken)
        {
            Break(now);
        }

        return isBroken ? TallyChange.Broken : isFirst ? TallyChange.Anchored : TallyChange.Moved;
    }

    private void AddToTotal(double from, double to)
    {
        var counts = CountsBetween(from, to);
        var low32 = Low32(counts);
        var isUnguarded = _guards.Length == 0;

        // An unguarded count that falls adds nothing, unless it has rolled over at 32 bits.
        var adds = to >= from || IsSigned || (isUnguarded && to != _carry && counts > -Modulus && low32 <= int.MaxValue);
        _highestTotal += adds ? low32 : 0;
        _totalled = adds || isUnguarded ? to : from;
    }

    /// <summary>The base, and what the count and the witness were when a clear moved it.</summary>
    private readonly record struct Clearing(bool IsMade, double Base, double Count = 0, double Witnessed = 0);

    /// <summary>What to go back to if the last fall of a register turns out to be a dip.</summary>
    private readonly record struct BeforeFall(int Register, uint Series, double Base);
}
