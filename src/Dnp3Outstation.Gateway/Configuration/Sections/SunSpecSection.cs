using Dnp3Outstation.Meters.Backends.SunSpec;
using static Dnp3Outstation.Gateway.Configuration.Kinds;

namespace Dnp3Outstation.Gateway.Configuration.Sections;

/// <summary>The <c>sunspec</c> section. The line, the unit and the pace are in the <c>modbus</c> section.</summary>
internal static class SunSpecSection
{
    public static SunSpecOptions Read(Settings s, SunSpecOptions o) => o with
    {
        Model = s.Get("model", o.Model, Whole, "The model to read, such as 203; the first meter or inverter model if not given."),
        Instance = s.Get("instance", o.Instance, Whole,
            "Which instance to read, counted from 1, if the device has the model several times."),
        BaseAddress = s.Get("baseAddress", o.BaseAddress, Whole,
            "The address of the `SunS` marker. By default 40000, 50000 and 0 are tried."),
        InvertPower = s.Get("invertPower", o.InvertPower, YesOrNo, "Inverts the sign of the powers, but not of the energies."),
        Reverse = s.Get("reverse", o.Reverse, YesOrNo, "Exchanges import and export, in powers and energies."),
        ZeroIsCount = s.Get("zeroIsCount", o.ZeroIsCount, YesOrNo,
            "Treats an accumulator of 0 as a real count. By default 0 means \"not implemented\"."),
        MaxPower = s.Get("maxPower", o.MaxPower, Number,
            "The maximum possible power, in W. An energy reading that implies more is rejected as implausible."),
    };
}
