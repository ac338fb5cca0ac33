using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.Counting;

internal enum Verdict
{
    /// <summary>The reading follows from the last good one, perhaps through a wrap.</summary>
    Good,

    /// <summary>The reading is not accepted yet.</summary>
    Held,

    /// <summary>The register has started again from zero, as it is meant to.</summary>
    Restarted,

    /// <summary>The reading is good, but what was counted since the last good one is not known exactly.</summary>
    Broken,

    /// <summary>The register is back where it was before its last fall, which was a dip after all.</summary>
    Returned,

    /// <summary>The register goes on from where it was before its last rise, which was a false leap after all.</summary>
    Retracted,
}

/// <summary>A verdict, with what must be added to this and later readings for the count to go on without a jump.</summary>
internal readonly record struct Judgement(Verdict Verdict, double Shift = 0);

/// <summary>
/// Judges the readings of one register. Counts are in its steps, and times in seconds.
/// <code>
/// Empty      any reading                                  Counting
/// Counting   a possible rise, a wrap, a fall by design    Counting
///            any other fall                               Low
///            a leap                                       High
/// Low, High  back at a possible rise or a wrap            Counting, with nothing lost
///            goes on counting where it is                 Counting, broken: a reset or a new meter
/// High       goes on as fast as it leapt                  Counting, with nothing lost: the load has risen
/// </code>
/// All ones and a lost meter change no state. A fall or a rise that was believed is undone if the register jumps back.
/// </summary>
internal sealed partial class CountGuard
{
    private const int RisesToSettle = 2;
    private const double SecondsToSettle = 10;
    private const double LongestDip = 3600;
    private const double LongestPause = CountHabit.LongestPause;

    private State _state;
    private bool _isSigned;
    private bool _showedAllOnes;
    private double _last;
    private double _previous;
    private double _movedAt;
    private CountHabit _habit;
    private double? _silentSince;
    private Suspect _suspect;
    private Fall? _fall;

    private enum State
    {
        Empty,
        Counting,
        Low,
        High,
    }

    /// <summary>Whether the count goes both ways.</summary>
    public bool IsSigned => _isSigned;

    /// <summary>A guard for a register that is only known to have held this much at some time.</summary>
    public static CountGuard Above(double steps, double now)
    {
        const double TenYears = 3e8;
        var guard = new CountGuard { _habit = new(0, 0, Moves: 1) };
        guard.Start(steps, now - TenYears);
        guard.Hold(now - TenYears);
        return guard;
    }

    /// <summary>Notes that there is no valid reading.</summary>
    public Judgement Hold(double now)
    {
        _silentSince ??= now;
        return new(Verdict.Held);
    }

    /// <summary>Judges the present reading, which may be the same as the last.</summary>
    public Judgement Take(double steps, in CountLimits limits, double now)
    {
        // In a signed register all ones is -1.
        if (limits.IsMarker(steps) || (_state == State.Empty && limits.IsMinusOne(steps)))
        {
            _showedAllOnes = true;
            return Hold(now);
        }

        if (_state == State.Empty)
        {
            Start(steps, now);
        }

        _isSigned |= limits.Falls == CountFalls.Freely || _last < 0 || (steps < 0 && _last - steps <= CountLimits.FewSteps);
        return _isSigned ? TakeSigned(steps, limits, now)
            : steps >= _last ? TakeRise(steps, limits, now)
            : limits.Falls == CountFalls.ToZero && steps >= 0 ? TakeFallByDesign(steps, now)
            : TakeFall(steps, limits, now);
    }

    private Judgement TakeRise(double steps, in CountLimits limits, double now)
    {
        var rise = steps - _last;
        if (_fall is { } fall && steps >= fall.From && rise > 1 && !ContinuesLeap(steps)
            && steps - fall.From <= limits.Usual(Window(now), _habit) + _last - fall.To)
        {
            var isRecent = now - fall.At <= LongestDip;
            if (isRecent || limits.Falls != CountFalls.ToZero)
            {
                _fall = null;
                return Accept(steps, 0, now, isRecent ? new(Verdict.Returned, -fall.Shift) : new(Verdict.Broken, -rise));
            }
        }

        return TakeMove(steps, limits, now);
    }

    private Judgement TakeMove(double steps, in CountLimits limits, double now)
    {
        var move = Math.Abs(steps - _last);
        var isPossible = move <= limits.Usual(Window(now), _habit) && !ContinuesLeap(steps);

        // The meter was still starting when it was first read, so what it shows now was counted long ago.
        if (_habit.Moves == 0 && _last == 0 && (move >= CountLimits.ManySteps || !isPossible))
        {
            return now - _movedAt <= LongestPause
                ? Accept(steps, 0, now, new(Verdict.Broken, -steps))
                : Doubt(State.High, steps, limits, now);
        }

        return isPossible ? Count(steps, move, 0, limits, now) : Doubt(State.High, steps, limits, now);
    }

    private Judgement TakeFall(double steps, in CountLimits limits, double now)
    {
        // The very reading from before the rise may be a stale one, so the register must have counted on from it.
        if (EndsSpike(steps) && steps > _previous)
        {
            _habit = _habit.Without(_last - _previous);
            return Accept(steps, 0, now, new(Verdict.Retracted));
        }

        var wayRound = limits.Range - _last + steps;
        if (!MayHaveWrapped(steps, limits, now) || wayRound > limits.LongestWrap(Window(now), _habit, isWatched: _silentSince is null))
        {
            return Doubt(State.Low, steps, limits, now);
        }

        _fall = new(_last, steps, limits.Range, now);
        return Count(steps, wayRound, limits.Range, limits, now);
    }

    // A zero is never taken for a wrap. A register seldom lands on it by counting, so after one it must have been about to.
    private bool MayHaveWrapped(double steps, in CountLimits limits, double now)
    {
        var toTheEnd = limits.Range - _last;
        if (steps <= 0 || toTheEnd < 0 || EndsSpike(steps))
        {
            return false;
        }

        return _state != State.Low || steps < _suspect.Latest || (_suspect.Latest <= 0
            && (_showedAllOnes || toTheEnd <= Math.Max(limits.Negligible, Math.Max(4 * steps, _habit.Expected(Window(now))))));
    }

    private Judgement TakeFallByDesign(double steps, double now)
    {
        var isAfterSilence = Silence(now) > LongestPause;
        if (steps > _last / 2 && !isAfterSilence)
        {
            return Accept(steps, 0, now, new(Verdict.Good));
        }

        // After a silence the end of the last period may have been missed, unless the new one has hardly begun.
        _fall = new(_last, steps, _last, now);
        return Accept(steps, 0, now, new(isAfterSilence && steps > _last / 10 ? Verdict.Broken : Verdict.Restarted, _last));
    }

    private Judgement TakeSigned(double steps, in CountLimits limits, double now)
    {
        var move = Math.Abs(steps - _last);
        var isFarFromZero = Math.Abs(_last) > Math.Max(CountLimits.FewSteps, _habit.Expected(Window(now)));
        if ((isFarFromZero && steps == 0) || (limits.IsMinusOne(steps) && move > Math.Max(limits.Negligible, _habit.Expected(Window(now)))))
        {
            _state = State.Low;
            _suspect = new(steps, steps, Counted: 0, Rises: 0, now);
            return Hold(now);
        }

        if (isFarFromZero && _state == State.Low && _suspect.Latest == 0 && Math.Abs(steps) <= Math.Min(CountLimits.FewSteps, move / 4))
        {
            return Accept(steps, 0, now, new(Verdict.Broken, _last));
        }

        if (move <= limits.Range && limits.Range - move <= limits.LongestWrap(Window(now), _habit, isWatched: _silentSince is null))
        {
            return Count(steps, limits.Range - move, Math.CopySign(limits.Range, _last - steps), limits, now);
        }

        return TakeMove(steps, limits, now);
    }

    private Judgement Doubt(State state, double steps, in CountLimits limits, double now)
    {
        var move = _isSigned ? Math.Abs(steps - _suspect.Latest) : steps - _suspect.Latest;
        var isOnItsWayBack = state == State.Low && move > CountLimits.FewSteps && move > (_last - _suspect.Latest) / 4;
        if (_state != state || move < 0 || move > limits.Possible(now - _suspect.MovedAt, _habit.Pace) || isOnItsWayBack)
        {
            // A new meter may come with counts of its own, so only a small first reading is taken to have been counted here.
            var isFromZero = state == State.Low && steps >= 0 && steps < _last / 2 && steps <= limits.Likely(Window(now), _habit.Pace);
            _suspect = new(steps, steps, isFromZero ? steps : 0, Rises: 0, now);
            _state = state;
        }
        else if (move > 0)
        {
            var counted = move <= limits.Likely(now - _suspect.MovedAt, _habit.Pace) ? steps - _suspect.Latest : 0;
            _suspect = new(_suspect.First, steps, _suspect.Counted + counted, _suspect.Rises + 1, now);
        }

        if (_suspect.Rises < RisesToSettle && !(_suspect.Rises > 0 && now - _suspect.MovedAt >= SecondsToSettle))
        {
            return Hold(now);
        }

        return state == State.Low ? SettleLow(steps, now) : SettleHigh(steps, limits, now);
    }

    private Judgement SettleLow(double steps, double now)
    {
        var shift = EndsSpike(_suspect.First) ? 0 : _last + _suspect.Counted - steps;
        _fall = new(_last, steps, shift, now);
        return Accept(steps, 0, now, new(Verdict.Broken, shift));
    }

    private Judgement SettleHigh(double steps, in CountLimits limits, double now)
    {
        var leap = Math.Abs(_suspect.First - _last);
        _fall = null;
        if (limits.MayBeLoad(leap) && Math.Abs(steps - _suspect.First) >= leap / 4)
        {
            return Count(steps, Math.Abs(steps - _last), 0, limits, now);
        }

        var mayBeBurst = _habit.IsKnown && limits.MayBeBurst(leap);
        return Accept(steps, 0, now, new(Verdict.Broken, mayBeBurst ? 0 : _last + _suspect.Counted - steps));
    }

    // Time makes any leap possible in the end, but one that was impossible when it came stays so.
    private bool ContinuesLeap(double steps) => _state == State.High && Math.Abs(steps - _suspect.Latest) < Math.Abs(steps - _last);

    // The last rise was accepted, and the register is now back just above where it rose from.
    private bool EndsSpike(double steps) =>
        _previous > 0 && steps >= _previous && steps - _previous < (_last - steps) / 8 && _last - steps > CountLimits.NegligibleSteps;

    private Judgement Count(double steps, double move, double shift, in CountLimits limits, double now) =>
        Accept(steps, move, now, new(limits.MayHideWrap(move, Silence(now), _habit.Pace) ? Verdict.Broken : Verdict.Good, shift));

    private Judgement Accept(double steps, double counted, double now, Judgement judgement)
    {
        if (steps != _last)
        {
            _habit = _habit.After(counted, now - _movedAt);
            _previous = judgement is { Verdict: Verdict.Good, Shift: 0 } ? _last : steps;
            _last = steps;
            _movedAt = now;
        }

        if (_fall is { } fall && steps > (fall.From + fall.To) / 2)
        {
            _fall = null;
        }

        _silentSince = null;
        _showedAllOnes = false;
        _state = State.Counting;
        return judgement;
    }

    private void Start(double steps, double now)
    {
        _last = steps;
        _previous = steps;
        _movedAt = now;
        _state = State.Counting;
    }

    private double Silence(double now) => now - (_silentSince ?? now);

    /// <summary>The time in which the counts since the last good reading have gathered.</summary>
    private double Window(double now) => Math.Min(now - _movedAt, Silence(now) + LongestPause);

    /// <summary>A run of readings that is not accepted yet, and what it has counted.</summary>
    private readonly record struct Suspect(double First, double Latest, double Counted, int Rises, double MovedAt);

    /// <summary>A wrap or a reset that was accepted.</summary>
    private readonly record struct Fall(double From, double To, double Shift, double At);
}
