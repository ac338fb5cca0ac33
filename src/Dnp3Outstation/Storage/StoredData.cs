namespace Dnp3Outstation.Storage;

/// <summary>What a store holds.</summary>
/// <param name="Events">
/// The events in rising order of id for each master. They are enumerated once, so they need not all be in memory.
/// </param>
/// <param name="Values">The named values, whose octets only the outstation understands.</param>
public sealed record StoredData(IEnumerable<StoredEvent> Events, IReadOnlyDictionary<string, byte[]> Values)
{
    /// <summary>
    /// Whether the store is empty because its contents were lost. Masters then see IIN2.3 (EVENT_BUFFER_OVERFLOW), and DISCONTINUITY in the
    /// first interval of each count.
    /// </summary>
    public bool FollowsLoss { get; init; }
}
