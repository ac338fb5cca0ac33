using Dnp3Outstation.Application;
using Dnp3Outstation.Inspecting;
using Dnp3Outstation.Points;

namespace Dnp3Outstation;

public sealed partial class Outstation
{
    /// <summary>
    /// Overrides an input for a while, to test its path to the control room. Masters get an event, and read the value flagged ONLINE and
    /// LOCAL_FORCED, as does <see cref="Read"/>. Updates during the force make no events. The force ends when its time is up, the
    /// outstation stops or its points change. The latest true value is then reported as an event. A freeze takes the true value. The start
    /// and the end are logged with the controls.
    /// </summary>
    /// <param name="input">A binary, double-bit or analog input.</param>
    /// <param name="value">0 or 1 for a binary, a <see cref="DoubleBit"/> as its number, or an analog's value.</param>
    /// <param name="duration">How long, up to a day. Forcing a forced input replaces its value and its time.</param>
    /// <param name="by">Who asks, for the log.</param>
    /// <exception cref="ArgumentException">The point cannot be forced, or the value or the duration is out of range.</exception>
    /// <exception cref="InvalidOperationException">The outstation is not running.</exception>
    public void Force(Point input, double value, TimeSpan duration, string by)
    {
        ArgumentNullException.ThrowIfNull(input);
        ArgumentNullException.ThrowIfNull(by);
        using var turn = _runner.Enter();
        var point = Station.Own(input);
        var refusal = ForcedInputs.Refusal(Station, point) ?? point.Type switch
        {
            PointType.BinaryInput when value is not (0 or 1) => "A binary input takes 0 or 1.",
            PointType.DoubleBitInput when value is not (0 or 1 or 2 or 3) => "A double-bit input takes 0, 1, 2 or 3.",
            _ when !double.IsFinite(value) => "The value must be a number.",
            _ when duration <= TimeSpan.Zero || duration > TimeSpan.FromDays(1) => "A force must last more than 0, and at most a day.",
            _ => null,
        };
        if (refusal is not null)
        {
            throw new ArgumentException($"{input}: {refusal}");
        }

        if (Station.Context.IsStopped)
        {
            throw new InvalidOperationException("The outstation is not running.");
        }

        Station.Forces ??= new(Station);
        Station.Forces.Begin(point, value, duration, by, turn.Now);
    }

    /// <summary>Why <see cref="Force"/> refuses a point, as a sentence; null if it can be forced.</summary>
    /// <exception cref="ArgumentException">The point is not this outstation's.</exception>
    public string? GetForceRefusal(Point point)
    {
        ArgumentNullException.ThrowIfNull(point);
        using var scope = _runner.Peek();
        return ForcedInputs.Refusal(Station, Station.Own(point));
    }

    /// <summary>Ends a force before its time. Returns false if the input is not forced.</summary>
    /// <param name="input">The input.</param>
    /// <param name="by">Who asks, for the log.</param>
    /// <exception cref="ArgumentException">The point is not this outstation's.</exception>
    public bool EndForce(Point input, string by)
    {
        ArgumentNullException.ThrowIfNull(input);
        ArgumentNullException.ThrowIfNull(by);
        using var turn = _runner.Enter();
        var point = Station.Own(input);
        return Station.Forces?.End(point, $"ended by {PlainText.Escape(by)}") == true;
    }

    /// <summary>The inputs that are forced, by type and index.</summary>
    public IReadOnlyList<ForcedInput> GetForcedInputs()
    {
        using var scope = _runner.Peek();
        return Station.Forces?.List(Station.Clock.Elapsed) ?? [];
    }
}
