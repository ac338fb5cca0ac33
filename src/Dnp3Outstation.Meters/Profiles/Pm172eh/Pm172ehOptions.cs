using System.Collections.ObjectModel;

namespace Dnp3Outstation.Meters.Profiles.Pm172eh;

/// <summary>How a PM172EH was built, and how it is set up when it starts.</summary>
public sealed record Pm172ehOptions
{
    /// <summary>Full-scale current as a multiple of the CT primary, from 1 to 10. 1.2 by default; the manual's example uses 2.</summary>
    public double CurrentOverRange { get; init; } = 1.2;

    /// <summary>The voltage input option: 690, the default, or 120.</summary>
    public int VoltageInput { get; init; } = 690;

    /// <summary>Which of the meter's two ports the outstation is: 1, the default, or 2. That port's registers give its address.</summary>
    public int Port { get; init; } = 1;

    /// <summary>What analog input 1024 reads. 493 by default, for version 4.93.</summary>
    public int FirmwareVersion { get; init; } = 493;

    /// <summary>What analog input 1023 reads. 3 by default.</summary>
    public int FirmwareBuild { get; init; } = 3;

    /// <summary>
    /// Set-up registers, by name (<c>ctPrimary</c>, in any letter case) or by analog output index (<c>2</c>), with the values that a
    /// master would write. They are validated together, and the rest keep their factory values.
    /// </summary>
    public IReadOnlyDictionary<string, long> Setup { get; init; } = ReadOnlyDictionary<string, long>.Empty;
}
