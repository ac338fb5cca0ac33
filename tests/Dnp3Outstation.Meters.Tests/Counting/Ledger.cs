using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Meters.Tests.Counting;

/// <summary>Adds up the intervals or deltas of one point as a billing system would, and holds them against the truth.</summary>
/// <param name="title">What failures call it.</param>
/// <param name="unit">How many of the meter's counts make one of the point's.</param>
/// <param name="registers">The registers whose sum the point shows.</param>
internal sealed class Ledger(string title, int unit, ModelRegister[] registers)
{
    private const Quality Discontinuity = Quality.ReferenceError;

    private long? _countedAtStart;
    private long _billed;
    private int _upsetsExplained;
    private bool _isBroken;

    public int GoodIntervals { get; private set; }

    public int FlaggedIntervals { get; private set; }

    public void Enter(WirePoint interval)
    {
        var counted = registers.Sum(register => register.Counted);
        var upsets = registers.Sum(register => register.Upsets);
        var isPlain = Array.TrueForAll(registers, register => register.IsPlain);
        _isBroken |= interval.Quality.HasFlag(Discontinuity);
        FlaggedIntervals += interval.Quality == Quality.Online ? 0 : 1;
        Require(interval.Quality.HasFlag(Quality.Online) || !isPlain, "is not online although the meter is well");
        Require(!interval.Quality.HasFlag(Discontinuity) || upsets > _upsetsExplained, "is flagged DISCONTINUITY without a cause");
        if (!interval.Quality.HasFlag(Quality.Online))
        {
            Require(interval.Value == 0, "is not online, but carries counts");
            return;
        }

        _billed += (long)interval.Value;

        // Less than one count of the point may be left over for the next interval.
        var excess = (_billed * unit) - (counted - _countedAtStart);
        Require(!(excess >= unit), $"bills {excess} more than the meter counted");
        if (_countedAtStart is null || _isBroken)
        {
            _countedAtStart = counted;
            _billed = 0;
            _isBroken = false;
        }
        else
        {
            Require(excess > -unit, $"is good, but {-excess} counts are missing");
            GoodIntervals++;
        }

        _upsetsExplained = isPlain ? upsets : _upsetsExplained;

        void Require(bool holds, string fault)
        {
            if (!holds)
            {
                throw new InvalidDataException($"{title}: {interval.Value} ({interval.Quality}) {fault}.");
            }
        }
    }
}
