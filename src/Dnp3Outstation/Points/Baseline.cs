using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Points;

/// <summary>What a point's last event said, which the next change is measured from.</summary>
internal struct Baseline
{
    public double Value;
    public uint Counts;
    public byte Flags;

    /// <summary>
    /// Under a threshold rule, whether the value is beyond the threshold. In a frozen table, whether the point has been frozen.
    /// </summary>
    public bool IsSet;

    /// <summary>Whether a running counter has had a good value, from which counts can be taken.</summary>
    public bool IsCounting;

    /// <summary>Whether the point's rule makes an event of this value.</summary>
    public readonly bool IsLeftBy(double value, PointType type, PointOptions options)
    {
        if (type <= PointType.BinaryOutput)
        {
            return value != Value;
        }

        if (options.Rule >= EventRule.OverThreshold)
        {
            return IsBeyondThreshold(value, options) != IsSet || double.IsFinite(value) != double.IsFinite(Value);
        }

        if (!double.IsFinite(value) || !double.IsFinite(Value))
        {
            return !value.Equals(Value);
        }

        // A counter that rolls over has moved by a little, not by nearly its whole range.
        var distance = Math.Abs(type == PointType.Counter ? unchecked((int)((uint)value - (uint)Value)) : value - Value);
        return options.Rule == EventRule.Deadband ? distance > options.Deadband : distance * 100 > Math.Abs(Value) * options.Deadband;
    }

    public void MoveTo(in Sample sample, PointOptions options)
    {
        IsSet = IsBeyondThreshold(sample.Value, options);
        Value = sample.Value;
        Counts = sample.Counts;
        Flags = sample.Flags;
    }

    private readonly bool IsBeyondThreshold(double value, PointOptions options) => options.Rule switch
    {
        EventRule.OverThreshold => IsSet ? value >= options.Threshold - options.Hysteresis : value > options.Threshold,
        EventRule.UnderThreshold => IsSet ? value <= options.Threshold + options.Hysteresis : value < options.Threshold,
        _ => false,
    };
}
