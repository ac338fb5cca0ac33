namespace Dnp3Outstation.Meters.Backends.Ime;

/// <summary>
/// A value of the meter. Numbers 0 to 34 are the real-time fields, by their bit in the type 4 bitmap; 35 to 40 are an energy record's.
/// </summary>
public enum ImeField
{
    /// <summary>Phase 1 to neutral, in V.</summary>
    VoltageL1 = 0,

    /// <summary>Phase 2 to neutral, in V.</summary>
    VoltageL2 = 1,

    /// <summary>Phase 3 to neutral, in V.</summary>
    VoltageL3 = 2,

    /// <summary>Phase 1 current, in A.</summary>
    CurrentL1 = 3,

    /// <summary>Phase 2 current, in A.</summary>
    CurrentL2 = 4,

    /// <summary>Phase 3 current, in A.</summary>
    CurrentL3 = 5,

    /// <summary>Neutral current, in A.</summary>
    CurrentNeutral = 6,

    /// <summary>Phase 1 to phase 2, in V.</summary>
    VoltageL12 = 7,

    /// <summary>Phase 2 to phase 3, in V.</summary>
    VoltageL23 = 8,

    /// <summary>Phase 3 to phase 1, in V.</summary>
    VoltageL31 = 9,

    /// <summary>Three-phase active power, in W.</summary>
    ActivePower = 10,

    /// <summary>Three-phase reactive power, in var.</summary>
    ReactivePower = 11,

    /// <summary>Three-phase apparent power, in VA.</summary>
    ApparentPower = 12,

    /// <summary>Three-phase power factor.</summary>
    PowerFactor = 13,

    /// <summary>The power factor's sector: 0 unity, 1 inductive, 2 capacitive.</summary>
    Sector = 14,

    /// <summary>Frequency, in Hz.</summary>
    Frequency = 15,

    /// <summary>Phase 1 active power, in W.</summary>
    ActivePowerL1 = 16,

    /// <summary>Phase 2 active power, in W.</summary>
    ActivePowerL2 = 17,

    /// <summary>Phase 3 active power, in W.</summary>
    ActivePowerL3 = 18,

    /// <summary>Phase 1 reactive power, in var.</summary>
    ReactivePowerL1 = 19,

    /// <summary>Phase 2 reactive power, in var.</summary>
    ReactivePowerL2 = 20,

    /// <summary>Phase 3 reactive power, in var.</summary>
    ReactivePowerL3 = 21,

    /// <summary>Phase 1 power factor.</summary>
    PowerFactorL1 = 22,

    /// <summary>Phase 2 power factor.</summary>
    PowerFactorL2 = 23,

    /// <summary>Phase 3 power factor.</summary>
    PowerFactorL3 = 24,

    /// <summary>The sector of phase 1's power factor.</summary>
    SectorL1 = 25,

    /// <summary>The sector of phase 2's power factor.</summary>
    SectorL2 = 26,

    /// <summary>The sector of phase 3's power factor.</summary>
    SectorL3 = 27,

    /// <summary>Harmonic distortion of phase 1's voltage, in percent.</summary>
    VoltageThdL1 = 28,

    /// <summary>Harmonic distortion of phase 2's voltage, in percent.</summary>
    VoltageThdL2 = 29,

    /// <summary>Harmonic distortion of phase 3's voltage, in percent.</summary>
    VoltageThdL3 = 30,

    /// <summary>Harmonic distortion of phase 1's current, in percent.</summary>
    CurrentThdL1 = 31,

    /// <summary>Harmonic distortion of phase 2's current, in percent.</summary>
    CurrentThdL2 = 32,

    /// <summary>Harmonic distortion of phase 3's current, in percent.</summary>
    CurrentThdL3 = 33,

    /// <summary>The status word of the output relays.</summary>
    Relays = 34,

    /// <summary>Average power over the meter's demand period, in W.</summary>
    AveragePower = 35,

    /// <summary>The highest average power, in W.</summary>
    MaximumDemand = 36,

    /// <summary>Positive active energy, in Wh.</summary>
    ActiveEnergyImport = 37,

    /// <summary>Negative active energy, in Wh.</summary>
    ActiveEnergyExport = 38,

    /// <summary>Positive reactive energy, in varh.</summary>
    ReactiveEnergyImport = 39,

    /// <summary>Negative reactive energy, in varh.</summary>
    ReactiveEnergyExport = 40,

    /// <summary>Phase 1 apparent power, in VA. It is never logged.</summary>
    ApparentPowerL1 = 41,

    /// <summary>Phase 2 apparent power, in VA. It is never logged.</summary>
    ApparentPowerL2 = 42,

    /// <summary>Phase 3 apparent power, in VA. It is never logged.</summary>
    ApparentPowerL3 = 43,
}
