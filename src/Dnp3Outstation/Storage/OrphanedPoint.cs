using Dnp3Outstation.Points;

namespace Dnp3Outstation.Storage;

/// <summary>An orphaned point: one that has data in the store, but is not declared. Its data is kept, and not sent.</summary>
public sealed record OrphanedPoint
{
    internal OrphanedPoint()
    {
    }

    /// <summary>The type that it was declared with.</summary>
    public PointType Type { get; internal init; }

    /// <summary>
    /// The name to give to <see cref="OutstationBuilder.RenameStoredPoint"/> or <see cref="OutstationBuilder.DiscardStoredPoint"/>.
    /// </summary>
    public string Name { get; internal init; } = "";

    /// <summary>Its unconfirmed events, counted once for each master.</summary>
    public int Events { get; internal init; }

    /// <summary>Its other data: a frozen value, a deadband, assigned classes and the application's own values.</summary>
    public int Values { get; internal init; }
}
