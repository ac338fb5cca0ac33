using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Text;

namespace Dnp3Outstation.Objects;

/// <summary>The type, length and value of a device attribute (group 0).</summary>
internal static class AttributeValue
{
    public const byte Text = 1;
    public const byte Unsigned = 2;
    public const byte Signed = 3;
    public const byte Float = 4;
    public const byte List = 254;

    /// <summary>A list whose length octet is 256 less than its length.</summary>
    public const byte LongList = 255;

    public static int Length(ReadOnlySpan<byte> attribute) => attribute[1] + (attribute[0] == LongList ? 256 : 0);

    public static byte[] Encode(byte type, ReadOnlySpan<byte> value) =>
        [type == List && value.Length > 255 ? LongList : type, (byte)value.Length, .. value];

    /// <summary>An integer in 1, 2 or 4 octets, whichever is the least that holds it.</summary>
    public static byte[] Encode(byte type, long value)
    {
        var bits = type == Signed ? (int)new BigInteger(value).GetBitLength() + 1 : 64 - BitOperations.LeadingZeroCount((ulong)value);
        Span<byte> octets = stackalloc byte[8];
        BinaryPrimitives.WriteInt64LittleEndian(octets, value);
        return Encode(type, octets[..(bits <= 8 ? 1 : bits <= 16 ? 2 : 4)]);
    }

    public static string Describe(ReadOnlySpan<byte> attribute)
    {
        var value = attribute[2..];
        return (attribute[0], value.Length) switch
        {
            (Text, _) => PlainText.Quote(Encoding.UTF8.GetString(value)),
            (Unsigned or Signed, _) => new BigInteger(value, isUnsigned: attribute[0] == Unsigned).ToString(CultureInfo.InvariantCulture),
            (Float, 4) => BinaryPrimitives.ReadSingleLittleEndian(value).ToString(CultureInfo.InvariantCulture),
            (Float, 8) => BinaryPrimitives.ReadDoubleLittleEndian(value).ToString(CultureInfo.InvariantCulture),
            (List or LongList, _) => "variations " + string.Join(' ', value.ToArray().Where((_, at) => at % 2 == 0)),
            _ => PlainText.Hex(value),
        };
    }
}
