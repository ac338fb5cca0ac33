namespace Dnp3Outstation.Meters.Counting;

/// <summary>The stored form of a guard. Never change the order of its numbers.</summary>
internal sealed partial class CountGuard
{
    public const int StoredLength = 18;

    public static CountGuard Read(ReadOnlySpan<double> stored, double now) => new()
    {
        _state = (State)stored[0],
        _isSigned = stored[1] != 0,
        _last = stored[3],
        _previous = stored[4],
        _habit = new(Pace: stored[5], Stride: stored[17], Moves: (int)stored[2]),

        // A machine without a battery may start in the past.
        _movedAt = Math.Min(stored[6], now),
        _silentSince = Math.Min(double.IsNaN(stored[7]) ? stored[6] : stored[7], now),
        _suspect = new(stored[8], stored[9], stored[10], (int)stored[11], Math.Min(stored[12], now)),
        _fall = double.IsNaN(stored[13]) ? null : new(stored[13], stored[14], stored[15], Math.Min(stored[16], now)),
    };

    public void Write(Span<double> stored)
    {
        var fall = _fall ?? new(double.NaN, 0, 0, 0);
        ReadOnlySpan<double> numbers =
        [
            (int)_state, _isSigned ? 1 : 0, _habit.Moves, _last, _previous, _habit.Pace, _movedAt, _silentSince ?? double.NaN,
            _suspect.First, _suspect.Latest, _suspect.Counted, _suspect.Rises, _suspect.MovedAt,
            fall.From, fall.To, fall.Shift, fall.At, _habit.Stride,
        ];
        numbers.CopyTo(stored);
    }
}
