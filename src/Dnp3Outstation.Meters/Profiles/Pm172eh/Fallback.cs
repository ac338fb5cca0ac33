using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.Profiles.Pm172eh;

/// <summary>A quantity that the meter works out itself if the backend does not give it.</summary>
internal sealed class Fallback
{
    private Fallback(Quantity quantity, Func<Pm172ehSession, Reading> compute, params Quantity[] inputs)
    {
        Inputs = inputs;
        Source = PointSource.Computed(
            session => session.Read(quantity) is { Quality: not (ReadingQuality.Pending or ReadingQuality.NotSupplied) } given
                ? given
                : compute((Pm172ehSession)session));
    }

    public IReadOnlyList<Quantity> Inputs { get; }

    public PointSource Source { get; }

    /// <summary>The meter has no neutral CT: its neutral current is the sum of the phases'.</summary>
    public static Fallback NeutralCurrent(string prefix)
    {
        Quantity calculated = prefix + "current.n-calculated";
        return new(prefix + "current.n", session => session.Read(calculated), calculated);
    }

    /// <summary>The harmonic current as a percentage of the maximum demand load current.</summary>
    public static Fallback DemandDistortion(string prefix, string phase)
    {
        Quantity current = $"{prefix}current.{phase}", distortion = $"{prefix}thd.current.{phase}";
        return new($"{prefix}tdd.current.{phase}", Compute, current, distortion);

        Reading Compute(Pm172ehSession session)
        {
            var (amperes, percent) = (session.Read(current), session.Read(distortion));
            var fundamental = amperes.Value / double.Hypot(1, percent.Value / 100);
            return (amperes.IsOnline ? percent : amperes) with { Value = percent.Value * fundamental / session.Setup.MaximumLoadCurrent };
        }
    }

    /// <summary>A backend without a battery has no low one.</summary>
    public static Fallback Battery() => new(SelfCheck.BatteryIsGood, _ => new(default, state: true));
}
