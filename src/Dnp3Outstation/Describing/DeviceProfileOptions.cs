using Dnp3Outstation.Points;

namespace Dnp3Outstation.Describing;

/// <summary>A version of the Device Profile schema.</summary>
public enum DeviceProfileSchema
{
    /// <summary>2.07.00, of January 2010.</summary>
    January2010,

    /// <summary>2.11.00, of April 2016.</summary>
    April2016,
}

/// <summary>What a Device Profile document says beyond the outstation's own settings.</summary>
public sealed record DeviceProfileOptions
{
    /// <summary>The device's name, unless attribute 250 gives the product's.</summary>
    public string DeviceName { get; init; } = "DNP3 outstation";

    /// <summary>The master whose settings are described, as an index into <see cref="Outstation.Masters"/>. 0 by default.</summary>
    public int Master { get; init; }

    /// <summary>The version that the document declares. 2.07 by default.</summary>
    public DeviceProfileSchema Schema { get; init; }

    /// <summary>Gives the units and scales of the application's own points. Where it returns null, the modules are asked.</summary>
    public Func<Point, PointDescription?>? Describe { get; init; }
}
