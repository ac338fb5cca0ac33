namespace Dnp3Outstation.Meters.Backends.Ime;

/// <summary>A log record that an <see cref="ImeLogReader"/> has read, with its time and its position in the log.</summary>
public sealed class ImeLogEntry
{
    internal ImeLogEntry(ImeRecord record, ImeLogPlace place, bool mayFollowGap)
    {
        Record = record;
        Place = place;
        MayFollowGap = mayFollowGap;
    }

    /// <summary>The record.</summary>
    public ImeRecord Record { get; }

    /// <summary>When it was made, with the offset that the module's zone had then.</summary>
    public DateTimeOffset Time => Place.Time;

    /// <summary>The position just after this record.</summary>
    public ImeLogPlace Place { get; }

    /// <summary>
    /// True when the module did not show it straight after the entry before it, so that records between them may have been
    /// overwritten, erased or out of reach.
    /// </summary>
    public bool MayFollowGap { get; }

    /// <summary>
    /// Whether records are likely to be missing before this one: <see cref="MayFollowGap"/>, and there was time for a record to be made.
    /// </summary>
    /// <param name="previous">The place before this entry.</param>
    /// <param name="interval">The time between the log's records.</param>
    public bool IsAfterGap(ImeLogPlace previous, TimeSpan interval)
    {
        ArgumentNullException.ThrowIfNull(previous);

        // Stamps wander by a second, which is half the shortest interval. While they repeat, their distance tells nothing.
        return MayFollowGap && (previous.StepsBack > 0 || Time - previous.Time > interval * 1.5);
    }
}
