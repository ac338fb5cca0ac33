using Dnp3Outstation.Meters.PointLists.Registers;
using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.PointLists;

internal enum ListedType
{
    Binary,
    DoubleBit,
    Analog,
    Counter,
    BinaryOutput,
    AnalogOutput,
    OctetString,
}

[Flags]
internal enum ListedControls
{
    None = 0,
    Latch = 1,
    Pulse = 2,
    TripClose = 4,
    All = Latch | Pulse | TripClose,
}

/// <summary>A row of a point list. Null stands for a cell that was left blank.</summary>
internal sealed partial record ListedPoint(int Row, ListedType Type, int Index, string Name)
{
    /// <summary>What a meter publishes for this point: a standard quantity, or else the point's name.</summary>
    public Quantity Quantity { get; init; }

    public string Unit { get; init; } = "";

    /// <summary>The size of <see cref="Unit"/> in a standard quantity's base unit: 1000 for kW.</summary>
    public double UnitSize { get; init; } = 1;

    /// <summary>From the meter's value to the point's. A row with a register has its scale in <see cref="Source"/>.</summary>
    public Scaling Scaling { get; init; } = Scaling.None;

    /// <summary>What one count on the wire is worth, in <see cref="Unit"/>.</summary>
    public double Resolution { get; init; } = 1;

    /// <summary>What a count of 0 on the wire stands for, in <see cref="Unit"/>.</summary>
    public double Zero { get; init; }

    /// <summary>The point's value, in <see cref="Unit"/>, where no meter gives it.</summary>
    public double? Constant { get; init; }

    /// <summary>The count on the wire at which a counter is back at 0.</summary>
    public long? PointRollOver { get; init; }

    /// <summary>The name as the file has it, which may be blank or another row's too.</summary>
    public string StatedName { get; init; } = "";

    public bool IndexIsStated { get; init; }

    /// <summary>Whether the row says what the point shows, other than by a name of its own.</summary>
    public bool QuantityIsStated { get; init; }

    public RegisterSource? Source { get; init; }

    /// <summary>The register that holds a further factor for <see cref="Source"/>. The value is good only together with it.</summary>
    public ScaleRegister? ScaleRegister { get; init; }

    /// <summary>Whether the row names its table, or leaves it to a default.</summary>
    public bool TableIsStated { get; init; }

    /// <summary>Whether the row gives its word order, or leaves it to the options.</summary>
    public bool OrderIsStated { get; init; }

    /// <summary>
    /// The contents of <see cref="Source"/> that mean "no reading": the value's own bits, after word order and before sign and scale.
    /// </summary>
    public ulong[] InvalidContents { get; init; } = [];

    /// <summary>What a count loses when it wraps, in the unit that the meter publishes: 1000000 if 0 follows 999999.</summary>
    public double? RollOver { get; init; }

    /// <summary>Whether a count falls by design, as a daily yield does.</summary>
    public bool Falls { get; init; }

    /// <summary>The most that a count can rise in an hour, in the unit that the meter publishes.</summary>
    public double? MaxRate { get; init; }

    /// <summary>The fixed content of an octet string.</summary>
    public string? Text { get; init; }

    public bool? InClass0 { get; init; }

    public bool? CanFreeze { get; init; }

    public int? Class { get; init; }

    public int? Variation { get; init; }

    public int? EventVariation { get; init; }

    public double? Deadband { get; init; }

    public double? PercentDeadband { get; init; }

    public double? OverThreshold { get; init; }

    public double? UnderThreshold { get; init; }

    public double? Hysteresis { get; init; }

    public int? FrozenClass { get; init; }

    public int? FrozenVariation { get; init; }

    public int? FrozenEventVariation { get; init; }

    public int? CommandClass { get; init; }

    public ListedControls Controls { get; init; } = ListedControls.All;

    public bool SelectRequired { get; init; }
}
