using Dnp3Outstation.Points;

namespace Dnp3Outstation.Options;

/// <summary>
/// A binary input that shows a local/remote switch. The outstation is in local mode while the input is on, and also while it is not
/// ONLINE, because someone may be working at the equipment.
/// </summary>
public sealed record LocalSwitch
{
    /// <summary>The input's name. Give this or <see cref="Index"/>.</summary>
    public string? Name { get; init; }

    /// <summary>The input's index.</summary>
    public PointIndex? Index { get; init; }

    /// <summary>Whether the input is on for remote, and off for local.</summary>
    public bool Inverted { get; init; }

    internal Point FindIn(PointMap points)
    {
        if ((Name is null) == (Index is null))
        {
            throw new ArgumentException($"{nameof(LocalSwitch)} is unclear; it must be given either a name or an index.");
        }

        Point[] found = [.. points.OfType<BinaryInput>().Where(input => Name is null ? input.Index == Index : input.Name == Name)];
        Setting.Require(found.Length == 1, nameof(LocalSwitch), Name ?? $"{Index}", "the name or index of exactly one binary input");
        return found[0];
    }
}
