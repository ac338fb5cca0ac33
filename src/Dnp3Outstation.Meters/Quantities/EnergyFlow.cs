namespace Dnp3Outstation.Meters.Quantities;

/// <summary>Which direction of flow an energy register counts.</summary>
public enum EnergyFlow
{
    /// <summary>Delivered to the load.</summary>
    Import,

    /// <summary>Received from the load.</summary>
    Export,

    /// <summary>Import less export; it can be negative.</summary>
    Net,

    /// <summary>Import plus export.</summary>
    Total,
}
