using System.Globalization;

namespace Dnp3Outstation.Points;

/// <summary>A point's number among those of its type, from 0 to 65535.</summary>
public readonly record struct PointIndex
{
    /// <summary>Checks and wraps an index.</summary>
    /// <exception cref="ArgumentException">The number is not from 0 to 65535.</exception>
    public PointIndex(int value)
    {
        Setting.InRange("index", value, 0, ushort.MaxValue);
        Value = value;
    }

    /// <summary>The number on the wire.</summary>
    public int Value { get; }

    /// <inheritdoc cref="PointIndex(int)"/>
    public static implicit operator PointIndex(int value) => new(value);

    /// <inheritdoc/>
    public override string ToString() => Value.ToString(CultureInfo.InvariantCulture);
}
