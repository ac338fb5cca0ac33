using System.Buffers.Binary;
using System.Diagnostics.CodeAnalysis;
using System.Text;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Options;

/// <summary>
/// A fact about the device that masters can read in group 0. In set 0, variation 242 is the software version, 243 the hardware
/// version, 245 the location, 246 the owner's code, 247 the name, 248 the serial number, 250 the product and 252 the manufacturer.
/// </summary>
[SuppressMessage("Naming", "CA1711", Justification = "The standard's own term.")]
public sealed class DeviceAttribute
{
    private DeviceAttribute(int variation, int set, byte[] encoded)
    {
        Setting.InRange("An attribute's variation", variation, 1, 253);
        Setting.InRange("An attribute's set", set, 0, byte.MaxValue);
        Variation = variation;
        Set = set;
        Encoded = encoded;
    }

    /// <summary>Which attribute it is, from 1 to 253.</summary>
    public int Variation { get; }

    /// <summary>0 for the standard's attributes, from 1 for a vendor's own.</summary>
    public int Set { get; }

    internal byte[] Encoded { get; }

    /// <summary>Makes an attribute whose value is a text of up to 255 octets in UTF-8.</summary>
    public static DeviceAttribute Text(int variation, string value, int set = 0)
    {
        var octets = Encoding.UTF8.GetBytes(value);
        Setting.InRange($"The length of attribute {variation}", octets.Length, 0, byte.MaxValue);
        return new(variation, set, AttributeValue.Encode(AttributeValue.Text, octets));
    }

    /// <summary>Makes an attribute whose value is an unsigned integer.</summary>
    public static DeviceAttribute Count(int variation, uint value, int set = 0) =>
        new(variation, set, AttributeValue.Encode(AttributeValue.Unsigned, value));

    /// <summary>Makes an attribute whose value is a signed integer. The standard also sends yes and no this way, as 1 and 0.</summary>
    public static DeviceAttribute Whole(int variation, int value, int set = 0) =>
        new(variation, set, AttributeValue.Encode(AttributeValue.Signed, value));

    /// <summary>Makes an attribute whose value is a floating-point number.</summary>
    public static DeviceAttribute Real(int variation, double value, int set = 0)
    {
        Span<byte> octets = stackalloc byte[sizeof(double)];
        BinaryPrimitives.WriteDoubleLittleEndian(octets, value);
        return new(variation, set, AttributeValue.Encode(AttributeValue.Float, octets));
    }
}
