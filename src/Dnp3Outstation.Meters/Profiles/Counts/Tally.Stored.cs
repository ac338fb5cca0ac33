using Dnp3Outstation.Meters.Counting;

namespace Dnp3Outstation.Meters.Profiles;

/// <summary>The stored form of a tally, and the offsets that release 0.1.0 stored. Never change the order of the numbers.</summary>
internal sealed partial class Tally
{
    private const int Format = 1, OwnLength = 16;

    // Set from when an offset of release 0.1.0 is taken until a reading has been accepted.
    private Upgrade? _upgrade;

    public int StoredLength => OwnLength + (_guards.Length * CountGuard.StoredLength);

    public bool IsUpgrading => _upgrade is not null;

    public void Write(Span<double> stored)
    {
        var before = _beforeFall ?? new(-1, 0, 0);
        ReadOnlySpan<double> numbers =
        [
            Format, _identity, _count ?? double.NaN, _carry, _totalled, _highestTotal, Series, _lastSeries, (int)_unshown,
            _clearing.IsMade ? _clearing.Count : double.NaN, _clearing.Base, _clearing.Witnessed,
            _brokenAt ?? double.NaN, before.Register, before.Series, before.Base,
        ];
        numbers.CopyTo(stored);
        for (var n = 0; n < _guards.Length; n++)
        {
            _guards[n].Write(stored[(OwnLength + (n * CountGuard.StoredLength))..]);
        }
    }

    /// <returns>False if the numbers are not a tally.</returns>
    public bool TryRead(double[] stored, double now)
    {
        if (stored is not [Format, ..] || stored.Length < OwnLength || (stored.Length - OwnLength) % CountGuard.StoredLength != 0)
        {
            return false;
        }

        _identity = (uint)stored[1];
        _count = double.IsNaN(stored[2]) ? null : stored[2];
        _carry = stored[3];
        _totalled = stored[4];
        _highestTotal = (uint)stored[5];
        Series = (uint)stored[6];
        _lastSeries = (uint)stored[7];
        _unshown = (Verdict)stored[8];
        _clearing = new(!double.IsNaN(stored[9]), stored[10], stored[9], stored[11]);
        _brokenAt = double.IsNaN(stored[12]) ? null : Math.Min(stored[12], now);
        _beforeFall = stored[13] < 0 ? null : new((int)stored[13], (uint)stored[14], stored[15]);
        _guards = [.. stored.Skip(OwnLength).Chunk(CountGuard.StoredLength).Select(numbers => CountGuard.Read(numbers, now))];
        return true;
    }

    /// <summary>Takes an offset of release 0.1.0: what it took off the reading, and what the witness had reached by then.</summary>
    public void TakeOffset(double amount, double witnessed)
    {
        _clearing = new(IsMade: true, amount, Math.Min(amount, witnessed), witnessed);
        _upgrade = new();
    }

    // The release kept no last reading, so the first one is judged against what the witness showed at the clear.
    private bool FinishUpgrade(ReadOnlySpan<CountTerm> terms, double now)
    {
        if (_upgrade is { } upgrade && !terms.IsEmpty && Witness.Sample.IsOnline)
        {
            var limits = new CountLimits(Witness.Rule ?? new(), isNet: false);
            upgrade.Guard ??= CountGuard.Above(limits.StepsOf(_clearing.Witnessed), now);
            var judgement = upgrade.Guard.Take(limits.StepsOf(Witness.Sample.Value), limits, now);
            if (judgement.Verdict == Verdict.Held)
            {
                return false;
            }

            _unshown = judgement.Verdict;
            _carry = Witness == Slot ? limits.AmountOf(judgement.Shift) : judgement.Verdict == Verdict.Good ? 0 : _clearing.Base;
        }

        _upgrade = null;
        return true;
    }

    private sealed class Upgrade
    {
        public CountGuard? Guard { get; set; }
    }
}
