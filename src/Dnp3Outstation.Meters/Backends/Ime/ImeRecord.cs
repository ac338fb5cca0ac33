namespace Dnp3Outstation.Meters.Backends.Ime;

/// <summary>One record of a log, as the module keeps it.</summary>
public sealed class ImeRecord
{
    internal ImeRecord(DateTime stamp, IReadOnlyDictionary<ImeField, uint> counts, ulong fingerprint)
    {
        Stamp = stamp;
        Counts = counts;
        Fingerprint = fingerprint;
    }

    /// <summary>When it was made, by the module's clock. Stamps are unevenly spaced, and repeat after the clock goes back.</summary>
    public DateTime Stamp { get; }

    /// <summary>
    /// Its fields, which <see cref="ImeScale.ToValue"/> turns into base units. Powers are magnitudes: see <see cref="SignOf"/>.
    /// </summary>
    public IReadOnlyDictionary<ImeField, uint> Counts { get; }

    /// <summary>Whether the record before it in the log was left out, because its stamp is not a date.</summary>
    public bool FollowsInvalid { get; internal set; }

    /// <summary>A hash of the stamp and the fields, never 0. It is stored in places, so it must stay the same between versions.</summary>
    internal ulong Fingerprint { get; }

    /// <summary>
    /// What to multiply a field's value by, so that import is positive: 1 or -1, or null when the record does not tell. An active
    /// power has the sign of its power factor. A reactive power has that sign too in the inductive sector, and the other in the
    /// capacitive one. Every other field gives 1.
    /// </summary>
    public int? SignOf(ImeField field)
    {
        const uint Inductive = 1, Capacitive = 2;
        if (ImeFieldInfo.Of(field).SignRegister is null || Counts.GetValueOrDefault(field) == 0)
        {
            return 1;
        }

        var isReactive = field is ImeField.ReactivePower or >= ImeField.ReactivePowerL1;
        var phase = field - (isReactive ? ImeField.ReactivePowerL1 : ImeField.ActivePowerL1);
        var factor = (short)Counts.GetValueOrDefault(phase < 0 ? ImeField.PowerFactor : ImeField.PowerFactorL1 + phase);
        var sector = Counts.GetValueOrDefault(phase < 0 ? ImeField.Sector : ImeField.SectorL1 + phase);
        return factor is 0 or < -100 or > 100 ? null
            : !isReactive || sector == Inductive ? Math.Sign(factor)
            : sector == Capacitive ? -Math.Sign(factor)
            : null;
    }
}

/// <summary>What one read of a log brought.</summary>
/// <param name="Records">The records, in the log's order.</param>
/// <param name="InvalidStamps">The stamps, in hex, of records left out for an invalid date. Blank padding is not listed.</param>
public sealed record ImePage(IReadOnlyList<ImeRecord> Records, IReadOnlyList<string> InvalidStamps)
{
    /// <summary>How many records a full page is taken to hold.</summary>
    internal int Capacity { get; init; }

    internal bool EndsInvalid { get; init; }
}
