using System.Globalization;

namespace Dnp3Outstation.Link;

/// <summary>The address of one station, from 0 to 65519. Higher numbers are reserved for broadcasts and the self address.</summary>
public readonly record struct LinkAddress
{
    /// <summary>The highest address that a station can have.</summary>
    public const int MaxValue = 0xFFEF;

    /// <summary>Checks and wraps an address.</summary>
    /// <exception cref="ArgumentException">The number is negative or reserved.</exception>
    public LinkAddress(int value)
    {
        if (value is < 0 or > MaxValue)
        {
            throw new ArgumentException($"address is {value}; it must be from 0 to {MaxValue} (65520 to 65535 are reserved).");
        }

        Value = value;
    }

    /// <summary>The number on the wire.</summary>
    public int Value { get; }

    /// <inheritdoc cref="LinkAddress(int)"/>
    public static implicit operator LinkAddress(int value) => new(value);

    /// <inheritdoc/>
    public override string ToString() => Value.ToString(CultureInfo.InvariantCulture);
}
