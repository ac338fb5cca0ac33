using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.Tests.Counting;

/// <summary>A register of a meter that misbehaves, and the truth about what it has counted. It shares no logic with the product.</summary>
internal sealed class ModelRegister(string name, int bits, long range, long face, Random random)
{
    private const int MostPerSecond = 20, SecondsToRecover = 6;

    private Fault _fault;
    private int _secondsLeft = 20;
    private long _shown;
    private int _secondsSinceWrap = 2;
    private int _secondsInSight;

    private enum Fault
    {
        None,
        Zero,
        Dip,
        AllOnes,
        Leap,
        Silence,
    }

    public string Name => name;

    public int Bits => bits;

    public long Range => range;

    /// <summary>All that has flowed, through every meter that has stood here.</summary>
    public long Counted { get; private set; }

    /// <summary>How often something has happened that a gateway may be unable to account for.</summary>
    public int Upsets { get; private set; }

    /// <summary>Whether it has been read truly for so long that a gateway has no reason to doubt it.</summary>
    public bool IsPlain => _secondsInSight >= SecondsToRecover;

    public Reading Reading => _fault == Fault.Silence ? Reading.Lost(name) : new(name, _fault == Fault.None ? face : _shown);

    public void PassSecond(bool isWatched)
    {
        var counts = random.Next(1, MostPerSecond + 1);
        Counted += counts;
        _secondsSinceWrap = face + counts >= range ? 0 : _secondsSinceWrap + 1;
        face = (face + counts) % range;
        if (--_secondsLeft <= 0 && (_fault != Fault.None || IsPlain))
        {
            ChangeMood();
        }

        // While nobody watches, a meter can really count as much as a small leap.
        _fault = !isWatched && _fault == Fault.Leap && _shown - face < 100_000 ? Fault.None : _fault;

        // A true count of 0 or of all ones looks like a fault.
        var isTrue = isWatched && _fault == Fault.None && face != 0 && face != (1L << bits) - 1;
        _secondsInSight = isTrue ? _secondsInSight + 1 : 0;
        Upsets += _secondsSinceWrap < 2 && !IsPlain ? 1 : 0;
    }

    private void ChangeMood()
    {
        _secondsLeft = random.Next(4) == 0 ? random.Next(60, 200) : random.Next(1, 20);
        _fault = _fault == Fault.None ? (Fault)random.Next(6) : Fault.None;

        // Nothing can tell a dip or a new meter from a wrap in the very last counts of the range, nor from counting just above its start.
        var isMidway = face > 20_000 && face < range - 5000;
        long[] leaps = [2_000_000_000, 3_000_000, _secondsInSight > 20 ? 65_536 : 9_000_000];
        _shown = _fault switch
        {
            Fault.Dip when isMidway => face - random.NextInt64(3000, face / 2),
            Fault.AllOnes => (1L << bits) - 1,
            Fault.Leap when bits == 32 && face < 2_000_000_000 => face + leaps[random.Next(leaps.Length)],
            Fault.Leap when bits == 16 && face is > 20_000 and < 45_000 && _secondsInSight > 20 => face + 20_000,
            _ => 0,
        };
        if (_fault == Fault.None && IsPlain && isMidway && random.Next(3) == 0)
        {
            face = range > 2_000_000_000 && face < 1_000_000_000 && random.Next(2) == 0 ? face + 1_000_000_000 : 0;
            Upsets++;
            _secondsInSight = 0;
        }
    }
}
