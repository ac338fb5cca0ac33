using System.Buffers.Binary;
using Dnp3Outstation.Objects;
using static Dnp3Outstation.Authentication.Wire.SecurityField;

namespace Dnp3Outstation.Authentication.Wire;

/// <summary>One object of group 120. Its table of layouts serves the outstation, the test master and the decoder.</summary>
internal sealed class SecurityObject(SecurityVariation variation)
{
    public const byte Group = 120;

    /// <summary>Group, variation, qualifier 5B, a count of one, and the object's size.</summary>
    public const int SizedHeaderSize = 6;

    private const int CountedHeaderSize = 4;
    private const int FieldCount = (int)Signature + 1;

    // From variation 1. Numbers come first. A field of octets that is named twice has its length where it is first named, and one that
    // is named once takes the rest of the object.
    private static readonly SecurityField[][] Layouts =
    [
        [Sequence, User, SecurityField.MacAlgorithm, Reason, SecurityField.Random],
        [Sequence, User, Mac],
        [Sequence, User],
        [User],
        [
            Sequence, User, WrapAlgorithm, SecurityField.KeyStatus, SecurityField.MacAlgorithm, SecurityField.Random,
            SecurityField.Random, Mac,
        ],
        [Sequence, User, WrappedKeys],
        [Sequence, User, Association, Error, Time, Text],
        [Method, CertificateType, Certificate],
        [Mac],
        [Method, Operation, Sequence, Role, Days, Name, PublicKey, Certification, Name, PublicKey, Certification],
        [Method, Name, SecurityField.Random, Name, SecurityField.Random],
        [Sequence, User, SecurityField.Random, SecurityField.Random],
        [Sequence, User, WrappedKeys, WrappedKeys],
        [Signature],
        [Mac],
    ];

    // By field. The number of a field of octets is its length.
    private readonly long[] _numbers = new long[FieldCount];
    private readonly byte[]?[] _octets = new byte[]?[FieldCount];

    public SecurityVariation Variation => variation;

    public IEnumerable<SecurityField> Fields => Layout.Distinct();

    public int UserNumber => (int)Number(User);

    private SecurityField[] Layout => Layouts[(int)variation - 1];

    public static bool IsNumber(SecurityField field) => field < SecurityField.Random;

    /// <summary>The size of an object that is sent with a plain count, or 0 for one that is sent with its size.</summary>
    public static int FixedSize(SecurityVariation variation) =>
        variation switch { SecurityVariation.AggressiveRequest => 6, SecurityVariation.KeyStatusRequest => 2, _ => 0 };

    /// <summary>Takes one object apart. Null if the variation is unknown, or the octets do not fit its layout.</summary>
    public static SecurityObject? Parse(SecurityVariation variation, ReadOnlySpan<byte> body)
    {
        if (variation is SecurityVariation.None or > SecurityVariation.Confirmation)
        {
            return null;
        }

        var item = new SecurityObject(variation);
        for (var at = 0; at < item.Layout.Length; at++)
        {
            var field = item.Layout[at];
            var isNumber = item.IsNumberOrLength(at);
            var hasLength = Array.IndexOf(item.Layout, field) < at;
            var size = isNumber ? SizeOf(field) : hasLength ? (int)item.Number(field) : body.Length;
            if (size > body.Length)
            {
                return null;
            }

            _ = isNumber ? item.With(field, ReadNumber(body[..size])) : item.With(field, body[..size].ToArray());
            body = body[size..];
        }

        return body.IsEmpty ? item : null;
    }

    /// <summary>The objects of an authentication request or response, each under a header of its own. Null if any is malformed.</summary>
    public static List<SecurityObject>? ParseAll(ReadOnlySpan<byte> objects)
    {
        // No message has more than two.
        const int Most = 2;
        List<SecurityObject> items = [];
        while (items.Count < Most && objects is [Group, var number, var qualifier, 1, _, _, ..])
        {
            var size = FixedSize((SecurityVariation)number);
            var start = size > 0 ? CountedHeaderSize : SizedHeaderSize;
            var end = start + (size > 0 ? size : BinaryPrimitives.ReadUInt16LittleEndian(objects[CountedHeaderSize..]));
            if ((Qualifier)qualifier != (size > 0 ? Qualifier.Count8 : Qualifier.FreeFormat) || end > objects.Length
                || Parse((SecurityVariation)number, objects[start..end]) is not { } item)
            {
                return null;
            }

            items.Add(item);
            objects = objects[end..];
        }

        return objects.IsEmpty ? items : null;
    }

    public long Number(SecurityField field) => _numbers[(int)field];

    public byte[] Octets(SecurityField field) => _octets[(int)field] ?? [];

    public SecurityObject With(SecurityField field, long number)
    {
        _numbers[(int)field] = number;
        return this;
    }

    public SecurityObject With(SecurityField field, byte[] octets)
    {
        _octets[(int)field] = octets;
        return With(field, octets.Length);
    }

    /// <summary>Some numbers as they are on the wire. For a field of octets, that is its length.</summary>
    public byte[] EncodeNumbers(params SecurityField[] fields)
    {
        List<byte> encoded = [];
        foreach (var field in fields)
        {
            AddNumber(encoded, field);
        }

        return [.. encoded];
    }

    /// <summary>The object without its header.</summary>
    public byte[] EncodeBody()
    {
        List<byte> encoded = [];
        for (var at = 0; at < Layout.Length; at++)
        {
            if (IsNumberOrLength(at))
            {
                AddNumber(encoded, Layout[at]);
            }
            else
            {
                encoded.AddRange(Octets(Layout[at]));
            }
        }

        return [.. encoded];
    }

    public byte[] Encode()
    {
        var body = EncodeBody();
        return FixedSize(variation) > 0
            ? [Group, (byte)variation, (byte)Qualifier.Count8, 1, .. body]
            : [Group, (byte)variation, (byte)Qualifier.FreeFormat, 1, (byte)body.Length, (byte)(body.Length >> 8), .. body];
    }

    private static int SizeOf(SecurityField field) => field switch
    {
        Time => 6,
        Sequence => 4,
        User or Association or Role or Days or >= SecurityField.Random => 2,
        _ => 1,
    };

    private static long ReadNumber(ReadOnlySpan<byte> octets)
    {
        Span<byte> wide = stackalloc byte[sizeof(long)];
        wide.Clear();
        octets.CopyTo(wide);
        return BinaryPrimitives.ReadInt64LittleEndian(wide);
    }

    private void AddNumber(List<byte> encoded, SecurityField field)
    {
        for (var octet = 0; octet < SizeOf(field); octet++)
        {
            encoded.Add((byte)(Number(field) >> (8 * octet)));
        }
    }

    private bool IsNumberOrLength(int at) => IsNumber(Layout[at]) || Array.LastIndexOf(Layout, Layout[at]) > at;
}
