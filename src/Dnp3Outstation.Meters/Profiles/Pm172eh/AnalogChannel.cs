namespace Dnp3Outstation.Meters.Profiles.Pm172eh;

/// <summary>One analog output or expander channel in a set-up. <paramref name="At"/> is the first of its three registers.</summary>
internal readonly record struct AnalogChannel(Setup Setup, int At)
{
    // A parameter's ID is its extended point's index less this. The IDs of lagging and leading power factors have reserved points.
    private const int ExtendedData = 32768;

    public static IEnumerable<int> Starts => Ao.AnalogChannels.Starts.Concat(Ao.ExpanderChannels.Starts);

    /// <summary>The range of its parameter, or null while it has none.</summary>
    public Scale? Range => Setup[At] == 0 ? null : Scale.Of(Measure == Measure.None ? Measure.PowerFactor : Measure, Setup);

    /// <summary>The zero scale that the meter imposes on a signed parameter of a bidirectional output, or null.</summary>
    public int? FixedZero => Setup[Ao.AnalogChannels.Contains(At) ? Ao.AnalogOutputOption : Ao.ExpanderOption] != Setup.Bidirectional
        ? null
        : Measure switch { Measure.SignedPower => 0, Measure.PowerFactor => 1000, _ => null };

    /// <summary>The first scale register that is outside the parameter's range, or null.</summary>
    public int? Misfit => Range is not { } range ? null
        : !range.Contains(Setup[At + 1]) ? At + 1 : !range.Contains(Setup[At + 2]) ? At + 2 : null;

    private Measure Measure => DataPoints.Find(Points.PointType.AnalogInput, Setup[At] + ExtendedData)!.Measure;
}
