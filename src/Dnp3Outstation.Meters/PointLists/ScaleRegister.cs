using Dnp3Outstation.Meters.PointLists.Registers;

namespace Dnp3Outstation.Meters.PointLists;

internal enum FactorKind
{
    Multiplier,
    Divisor,
    PowerOfTen,
}

/// <summary>A register of the same unit whose content scales a row's number, before the row's own scale and offset.</summary>
internal sealed record ScaleRegister(RegisterSource Source, FactorKind Kind)
{
    // SunSpec allows -10 to 10, and marks a factor that is not implemented with -32768.
    private const int LargestPower = 10;

    /// <summary>The row's scaling while this register holds that content; null if the content cannot be a factor.</summary>
    public Scaling? Applied(Scaling own, double content)
    {
        var factor = Kind switch
        {
            FactorKind.PowerOfTen => double.IsInteger(content) && Math.Abs(content) <= LargestPower ? Math.Pow(10, content) : 0,
            FactorKind.Divisor => 1 / content,
            _ => content,
        };
        return double.IsNormal(factor) ? new(own.Times(factor).Factor, own.Offset) : null;
    }
}
