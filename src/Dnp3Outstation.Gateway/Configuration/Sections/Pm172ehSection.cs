using Dnp3Outstation.Meters.Profiles.Pm172eh;
using static Dnp3Outstation.Gateway.Configuration.Kinds;

namespace Dnp3Outstation.Gateway.Configuration.Sections;

/// <summary>The <c>pm172eh</c> section.</summary>
internal static class Pm172ehSection
{
    public static Pm172ehOptions Read(Settings s, Pm172ehOptions o) => o with
    {
        CurrentOverRange = s.Get("currentOverRange", o.CurrentOverRange, Number, "Full-scale current as a multiple of the CT primary."),
        VoltageInput = s.Get("voltageInput", o.VoltageInput, Whole, "The voltage input option: 690 or 120."),
        Port = s.Get("port", o.Port, Whole, "Which of the meter's two communication ports the outstation emulates."),
        FirmwareVersion = s.Get("firmwareVersion", o.FirmwareVersion, Whole, "What analog input 1024 reads."),
        FirmwareBuild = s.Get("firmwareBuild", o.FirmwareBuild, Whole, "What analog input 1023 reads."),
        Setup = s.Dictionary(
            "setup",
            o.Setup,
            Text,
            Integer<long>(int.MinValue, uint.MaxValue, "a whole number"),
            "The initial value of a set-up register. KEY is its name (`ctPrimary`) or its analog output index.") ?? o.Setup,
    };
}
