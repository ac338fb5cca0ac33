namespace Dnp3Outstation.Meters.Backends;

/// <summary>A smooth, repeatable wander between -1 and 1, different for each name and seed.</summary>
internal readonly struct Wave
{
    private readonly double _period;

    public Wave(int seed, string name)
    {
        // FNV-1a and a finishing mix, since string.GetHashCode differs from one process to the next.
        var hash = 0xCBF29CE484222325 ^ (uint)seed;
        foreach (var c in name)
        {
            hash = (hash ^ c) * 0x100000001B3;
        }

        hash = (hash ^ (hash >> 31)) * 0x9E3779B97F4A7C15;
        Fraction = (hash >> 40) / (double)(1 << 24);
        _period = 120 + ((hash >> 20) % 480);
    }

    /// <summary>A fixed number from 0 up to 1.</summary>
    public double Fraction { get; }

    public double At(double seconds) =>
        (0.8 * Math.Sin(Math.Tau * ((seconds / _period) + Fraction)))
        + (0.2 * Math.Sin(Math.Tau * ((seconds * 13.7 / _period) - Fraction)));
}
