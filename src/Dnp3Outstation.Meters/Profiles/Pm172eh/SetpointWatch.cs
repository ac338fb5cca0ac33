using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Meters.Profiles.Pm172eh;

/// <summary>What an enabled setpoint remembers of its point, and its rule for making an event.</summary>
/// <remarks>
/// A deadband remembers the value of its last event. A threshold has two states, and each move between them makes an event:
/// <code>
/// Within   an online value passes the limit                      Beyond
/// Beyond   an online value is back by more than the hysteresis   Within
/// </code>
/// A change of flags makes an event under either rule.
/// </remarks>
internal sealed class SetpointWatch(Setpoint setpoint, double reported, Quality reportedQuality)
{
    private const double FrequencyHysteresis = 5; // 0.05 Hz
    private const double HysteresisPercent = 2;

    private bool _isBeyond;

    public Setpoint Setpoint => setpoint;

    public DataPoint Point { get; } = setpoint.Point!;

    /// <summary>Takes a scanned value, in the units of the 32-bit objects, and says whether it makes an event.</summary>
    public bool Take(double value, Quality quality)
    {
        var isBinary = Point.Type == Points.PointType.BinaryInput;
        var isThreshold = !isBinary && setpoint.Relation != Relation.Delta;

        // A threshold has nothing to say about a first value that is on the right side of it.
        var fires = quality != reportedQuality && !(isThreshold && reportedQuality == Quality.Restart);
        if (!isThreshold)
        {
            fires |= Math.Abs(value - reported) > (isBinary ? 0 : Math.Max(0, setpoint.Limit));
        }
        else if (quality.HasFlag(Quality.Online) && IsBeyond(value) != _isBeyond)
        {
            _isBeyond = !_isBeyond;
            fires = true;
        }

        if (fires)
        {
            reported = value;
        }

        reportedQuality = quality;
        return fires;
    }

    private bool IsBeyond(double value)
    {
        var excess = setpoint.Relation == Relation.Over ? value - setpoint.Limit : setpoint.Limit - value;
        var hysteresis = Point.Measure == Measure.Frequency ? FrequencyHysteresis
            : Math.Abs((double)setpoint.Limit) * HysteresisPercent / 100;
        return _isBeyond ? excess >= -hysteresis : excess > 0;
    }
}
