using Dnp3Outstation.Meters.Profiles;

namespace Dnp3Outstation.Meters.PointLists;

/// <summary>
/// Serves the points of a list, from any meter. Give one profile to many builders and their outstations share its points.
/// </summary>
/// <param name="list">The points.</param>
public sealed class PointListProfile(PointList list) : MeterProfile
{
    /// <summary>The list that it serves.</summary>
    public PointList List { get; } = list ?? throw new ArgumentNullException(nameof(list));

    /// <summary>
    /// Whether the meter gives each value under its point's name and in its point's unit, as a person who types them would. By
    /// default a row that names a standard quantity shows that quantity.
    /// </summary>
    public bool ByName { get; init; }

    /// <summary>The names of the analogs that a subset level rounds: they have fractions, and no variation or resolution.</summary>
    public IEnumerable<string> RoundedBySubsetLevel => List.Points
        .Where(row => row is { Type: ListedType.Analog or ListedType.AnalogOutput, Variation: null, Resolution: 1 } && row.HasFractions)
        .Select(row => row.Name);

    /// <inheritdoc/>
    protected override void Define(ProfileMap map)
    {
        ArgumentNullException.ThrowIfNull(map);
        foreach (var row in List.Points)
        {
            var source = row.Text is null ? row.ToSource(ByName) : null;
            map.Declare(new(row.PointType, row.Index, row.Name, source, row.ToOptions(row.DefaultOptions, row.Resolution)) { Row = row });
        }
    }

    /// <inheritdoc/>
    protected override ProfileSession CreateSession() => new PointListSession();
}
