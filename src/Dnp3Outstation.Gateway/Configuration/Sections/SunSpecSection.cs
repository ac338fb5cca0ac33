using Dnp3Outstation.Meters.Backends.SunSpec;
using static Dnp3Outstation.Gateway.Configuration.Kinds;

namespace Dnp3Outstation.Gateway.Configuration.Sections;

/// <summary>The <c>sunspec</c> section. The line, the unit and the pace are in the <c>modbus</c> section.</summary>
internal static class SunSpecSection
{
    public static SunSpecOptions Read(Settings s, SunSpecOptions o) => o with
    {
        Model = s.Get("model", o.Model, Whole, "The model to read, such as 203; the first meter or inverter model if not given."),
        Instance = s.Get("instance", o.Instance, Whole, "Which of several such models is read, from 1."),
        BaseAddress = s.Get("baseAddress", o.BaseAddress, Whole, "Where the marker `SunS` is; 40000, 50000 or 0 if not given."),
        InvertPower = s.Get("invertPower", o.InvertPower, YesOrNo, "Changes the sign of the powers, and leaves the energies."),
        Reverse = s.Get("reverse", o.Reverse, YesOrNo, "Exchanges import and export, in powers and energies."),
        ZeroIsCount = s.Get("zeroIsCount", o.ZeroIsCount, YesOrNo, "Takes an accumulator of 0 for a count, not for \"not implemented\"."),
        MaxPower = s.Get("maxPower", o.MaxPower, Number, "The greatest possible power in W. An energy that rises faster is not believed."),
    };
}
