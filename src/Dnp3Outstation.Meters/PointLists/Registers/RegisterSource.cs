namespace Dnp3Outstation.Meters.PointLists.Registers;

/// <summary>The four tables of a Modbus unit, by the function that reads each.</summary>
internal enum RegisterTable
{
    Coils = 1,
    DiscreteInputs = 2,
    HoldingRegisters = 3,
    InputRegisters = 4,
}

internal enum RegisterEncoding
{
    Unsigned,
    TwosComplement,
    SignAndMagnitude,
    Float,

    /// <summary>Four decimal digits in each register.</summary>
    Modulo10000,

    /// <summary>As <see cref="Modulo10000"/>, with a sign in every register.</summary>
    SignedModulo10000,

    /// <summary>0 is off, and anything else is on.</summary>
    Boolean,
    Text,

    /// <summary>
    /// Schneider's float32 from -2 to 2, whose range also tells the quadrant. The value has the sign of the active power.
    /// </summary>
    FourQuadrantPowerFactor,
}

/// <summary>Where a value is in a Modbus unit, and how it is coded there.</summary>
/// <param name="Table">The table.</param>
/// <param name="Address">The first register or the coil, as on the wire.</param>
/// <param name="Encoding">How the bits make a value.</param>
/// <param name="Bits">How many bits the value has.</param>
internal sealed record RegisterSource(RegisterTable Table, int Address, RegisterEncoding Encoding, int Bits)
{
    /// <summary>The unit's address, or null for the meter's own.</summary>
    public int? Unit { get; init; }

    /// <summary>The value's lowest bit, where it is part of a register.</summary>
    public int FirstBit { get; init; }

    public WordOrder Order { get; init; }

    /// <summary>From the register's number to the value that the meter publishes.</summary>
    public Scaling Scaling { get; init; } = Scaling.None;

    /// <summary>Whether the map says that its count goes both ways, as a net energy does; null if it does not say.</summary>
    public bool? IsNet { get; init; }

    public bool Readable { get; init; } = true;

    public bool Writable { get; init; }

    /// <summary>How many registers or coils the value takes.</summary>
    public int Length => (FirstBit + Bits + 15) / 16;

    public bool IsInBitTable => Table is RegisterTable.Coils or RegisterTable.DiscreteInputs;

    public bool IsPartOfRegister => !IsInBitTable && Bits < 16;
}
