using System.Runtime.CompilerServices;

namespace Dnp3Outstation.Meters.Quantities;

/// <summary>A reading without its name. <c>HasValue</c> tells a value kept through a fault from one that never was.</summary>
internal record struct Sample(double Value, ReadingQuality Quality, bool HasValue, DateTimeOffset? Time = null, string? Text = null)
{
    public readonly bool IsOnline => Quality is ReadingQuality.Good or ReadingQuality.OverRange;

    /// <summary>What this sample becomes when a reading arrives.</summary>
    public readonly Sample Then(double value, ReadingQuality quality, DateTimeOffset? time, string? text = null)
    {
        var next = this;
        next.Take(value, quality, time, text);
        return next;
    }

    /// <summary>Takes a reading, and returns whether anything has changed. One that is not online leaves the value as it was.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Take(double value, ReadingQuality quality, DateTimeOffset? time, string? text)
    {
        var isOnline = quality is ReadingQuality.Good or ReadingQuality.OverRange;
        quality = isOnline && !double.IsFinite(value) ? ReadingQuality.Unavailable : quality;
        var hasChanged = quality != Quality || time != Time;
        Quality = quality;
        Time = time;
        if (!IsOnline)
        {
            return hasChanged;
        }

        hasChanged |= value != Value || !HasValue;
        Value = value;
        HasValue = true;
        if (text != Text)
        {
            Text = text;
            return true;
        }

        return hasChanged;
    }

    /// <summary>The quality of something computed from two values.</summary>
    public static ReadingQuality Worse(ReadingQuality a, ReadingQuality b) => Rank(a) >= Rank(b) ? a : b;

    private static int Rank(ReadingQuality quality) => quality switch
    {
        ReadingQuality.Good => 0,
        ReadingQuality.OverRange => 1,
        ReadingQuality.Pending => 2,
        ReadingQuality.CommunicationLost => 4,
        ReadingQuality.NotSupplied => 5,
        _ => 3,
    };
}

/// <summary>An instant on both clocks: durations are measured on the monotonic one, and demand periods follow the wall clock.</summary>
internal readonly record struct Moment(TimeSpan Elapsed, DateTimeOffset Utc);

/// <summary>The present value of a quantity. Guarded by the lock of the meter's feed.</summary>
internal abstract class Signal
{
    /// <summary>A field, as it is large, and every reading changes it in place.</summary>
    public Sample Sample;
}

/// <summary>A quantity as the meter gives it, or as it follows from others that the meter gives. All outstations share it.</summary>
internal sealed class Slot(QuantityInfo info) : Signal
{
    public QuantityInfo Info { get; set; } = info;

    /// <summary>The very string by which the backend last named it.</summary>
    public string? PublishedAs { get; set; }

    public bool IsNetEnergy { get; } = QuantityCatalog.IsNetEnergy(info.Quantity);

    /// <summary>Whether a point shows it, or something that is derived from it.</summary>
    public bool IsWanted { get; set; }

    /// <summary>Whether the backend has said that it has it.</summary>
    public bool IsExpected { get; set; }

    /// <summary>Whether the backend has published it, after which it is never derived.</summary>
    public bool IsSupplied => Rank > 0;

    /// <summary>Its place, from 1, in the order in which the backend first published its quantities; 0 until then.</summary>
    public int Rank { get; set; }

    /// <summary>How the register behind the sample counts; null if the backend has not asked for a guard.</summary>
    public CountRule? Rule { get; set; }

    /// <summary>The rule of the readings still to come. It must not be applied to one that was made under another.</summary>
    public CountRule? NextRule { get; set; }

    /// <summary>What the sample was last derived from; null if it is supplied, or has never been derived.</summary>
    public (Derivation Way, Slot[] Inputs)? DerivedFrom { get; set; }

    /// <summary>Takes a reading from the backend, and returns whether the sample has changed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Take(in Reading reading)
    {
        if (!ReferenceEquals(Rule, NextRule))
        {
            Rule = NextRule;
        }

        return Sample.Take(reading.Value, reading.Quality, reading.Time, reading.Text);
    }
}
