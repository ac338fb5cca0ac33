namespace Dnp3Outstation.Points;

/// <summary>A two-state input.</summary>
public sealed class BinaryInput : Point<bool>
{
    internal BinaryInput(Declaration declaration)
        : base(PointType.BinaryInput, declaration)
    {
    }
}

/// <summary>An input with two contacts, such as a breaker's position.</summary>
public sealed class DoubleBitInput : Point<DoubleBit>
{
    internal DoubleBitInput(Declaration declaration)
        : base(PointType.DoubleBitInput, declaration)
    {
    }
}

/// <summary>A relay. Its value is the status that masters read.</summary>
public sealed class BinaryOutput : Point<bool>
{
    internal BinaryOutput(Declaration declaration)
        : base(PointType.BinaryOutput, declaration)
    {
    }
}

/// <summary>A running count. Its low 32 bits are kept, so a negative count goes out in two's complement.</summary>
public sealed class Counter : Point<long>
{
    internal Counter(Declaration declaration)
        : base(PointType.Counter, declaration)
    {
    }
}

/// <summary>A measurement.</summary>
public sealed class AnalogInput : Point<double>
{
    internal AnalogInput(Declaration declaration)
        : base(PointType.AnalogInput, declaration)
    {
    }
}

/// <summary>A set-point. Its value is the status that masters read.</summary>
public sealed class AnalogOutput : Point<double>
{
    internal AnalogOutput(Declaration declaration)
        : base(PointType.AnalogOutput, declaration)
    {
    }
}

/// <summary>A schedule that masters can read and write.</summary>
public sealed class TimeAndInterval : Point<Interval>
{
    internal TimeAndInterval(Declaration declaration)
        : base(PointType.TimeAndInterval, declaration)
    {
    }
}

/// <summary>From 1 to 255 octets. It has no quality, and is left out of responses until it has a value.</summary>
public sealed class OctetString : Point<ReadOnlyMemory<byte>>
{
    internal OctetString(Declaration declaration)
        : base(PointType.OctetString, declaration)
    {
    }
}
