namespace Dnp3Outstation.Meters.Backends.Ime;

/// <summary>One record of a log, as the module keeps it.</summary>
public sealed class ImeRecord
{
    internal ImeRecord(DateTime stamp, IReadOnlyDictionary<ImeField, uint> counts, ulong fingerprint) =>
        (Stamp, Counts, Fingerprint) = (stamp, counts, fingerprint);

    /// <summary>When it was made, by the module's clock. Stamps are unevenly spaced, and repeat after the clock goes back.</summary>
    public DateTime Stamp { get; }

    /// <summary>Its fields, which <see cref="ImeScale.ToValue"/> turns into base units. Powers are magnitudes.</summary>
    public IReadOnlyDictionary<ImeField, uint> Counts { get; }

    /// <summary>A hash of the stamp and the fields, never 0. It is stored in places, so it must stay the same between versions.</summary>
    internal ulong Fingerprint { get; }
}

/// <summary>What one read of a log brought.</summary>
/// <param name="Records">The records, in the log's order.</param>
/// <param name="InvalidStamps">The stamps, in hex, of records left out for an invalid date. Blank padding is not listed.</param>
public sealed record ImePage(IReadOnlyList<ImeRecord> Records, IReadOnlyList<string> InvalidStamps);
