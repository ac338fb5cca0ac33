using System.Buffers.Binary;
using Dnp3Outstation.Authentication.Wire;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Decoding;

/// <summary>Decodes the headers and objects of one fragment, as far as they can be read.</summary>
internal sealed class HeaderWalk
{
    private const int ShortestHeader = 3;

    private Timestamp? _commonTime;

    public HeaderWalk(FunctionCode function, ReadOnlySpan<byte> objects)
    {
        while (!objects.IsEmpty && Fault == ObjectFault.None)
        {
            var isFreeFormat = objects is [var group, _, (byte)Qualifier.FreeFormat, ..] && ObjectNames.HasFreeFormat(group);
            var size = isFreeFormat ? ReadFreeFormat(objects)
                : objects is [SecurityObject.Group, var number, (byte)Qualifier.Count8, ..]
                    && SecurityObject.FixedSize((SecurityVariation)number) > 0
                    ? ReadCounted(objects)
                : ReadHeader(function, objects);
            if (Fault != ObjectFault.None && objects.Length >= ShortestHeader)
            {
                Headers.Add(new(objects[0], objects[1], (Qualifier)objects[2]));
            }

            objects = objects[size..];
        }
    }

    public List<DecodedHeader> Headers { get; } = [];

    public ObjectFault Fault { get; private set; }

    private static List<DecodedObject> ReadAttributes(ObjectHeader header)
    {
        List<DecodedObject> objects = [];
        var prefixSize = header.Qualifier.PrefixSize();
        for (var rest = header.Body; !rest.IsEmpty;)
        {
            var index = prefixSize == 0 ? header.Start + objects.Count : (header with { Body = rest }).IndexAt(0);
            var end = prefixSize + 2 + AttributeValue.Length(rest[prefixSize..]);
            objects.Add(new(header.Group, header.Variation, index, octets: rest[prefixSize..end].ToArray()));
            rest = rest[end..];
        }

        return objects;
    }

    private int ReadHeader(FunctionCode function, ReadOnlySpan<byte> octets)
    {
        var reader = new ObjectReader(function, octets);
        if (reader.MoveNext())
        {
            var header = reader.Current;
            Headers.Add(new(header.Group, header.Variation, header.Qualifier)
            {
                Start = header.Qualifier.IsRange() ? header.Start : null,
                Count = header.Qualifier == Qualifier.All ? null : header.Count,
                Objects = header.Layout?.Format == ValueFormat.Attribute ? ReadAttributes(header) : ReadObjects(header),
            });
        }

        Fault = reader.Fault;
        return reader.Offset;
    }

    // Qualifier 5B: a count of one octet, and a size of two octets before each object.
    private int ReadFreeFormat(ReadOnlySpan<byte> octets)
    {
        List<DecodedObject> objects = [];
        var at = ShortestHeader + 1;
        while (at + 2 <= octets.Length && objects.Count < octets[ShortestHeader])
        {
            var end = at + 2 + BinaryPrimitives.ReadUInt16LittleEndian(octets[at..]);
            if (end > octets.Length)
            {
                break;
            }

            objects.Add(new(octets[0], octets[1], objects.Count, octets: octets[(at + 2)..end].ToArray()));
            at = end;
        }

        if (at > octets.Length || objects.Count < octets[ShortestHeader])
        {
            Fault = ObjectFault.Truncated;
            return 0;
        }

        Headers.Add(new(octets[0], octets[1], Qualifier.FreeFormat) { Count = objects.Count, Objects = objects });
        return at;
    }

    // The two objects of group 120 that have a fixed size.
    private int ReadCounted(ReadOnlySpan<byte> octets)
    {
        var size = SecurityObject.FixedSize((SecurityVariation)octets[1]);
        var body = octets[Math.Min(octets.Length, ShortestHeader + 1)..];
        if (octets.Length == ShortestHeader || body.Length < octets[ShortestHeader] * size)
        {
            Fault = ObjectFault.Truncated;
            return 0;
        }

        List<DecodedObject> objects = [];
        while (objects.Count < octets[ShortestHeader])
        {
            objects.Add(new(octets[0], octets[1], objects.Count, octets: body.Slice(objects.Count * size, size).ToArray()));
        }

        Headers.Add(new(octets[0], octets[1], Qualifier.Count8) { Count = objects.Count, Objects = objects });
        return ShortestHeader + 1 + (objects.Count * size);
    }

    private List<DecodedObject> ReadObjects(ObjectHeader header)
    {
        List<DecodedObject> objects = [];
        for (var n = 0; n < header.Count && !header.Body.IsEmpty; n++)
        {
            var fields = header.Layout is null ? default : header.ValueAt(n);
            if (header.Group == Variations.CommonTimeGroup && fields.Time is { } time)
            {
                _commonTime = new Timestamp(time.Milliseconds, isSynchronized: header.Variation == 1);
            }
            else if (fields.RelativeTime is { } offset && _commonTime is { } origin)
            {
                fields = fields with { Time = Timestamp.Clamped(origin.Milliseconds + offset, origin.IsSynchronized) };
            }

            var octets = header.Layout?.Format == ValueFormat.Octets
                ? header.Body.Slice((n * header.Stride) + header.Qualifier.PrefixSize(), header.Variation).ToArray()
                : null;
            objects.Add(new(header.Group, header.Variation, header.IndexAt(n), fields, octets)
            {
                Association = header.Layout is { AssociationSize: > 0 }
                    ? BinaryPrimitives.ReadUInt16LittleEndian(header.Body[((n * header.Stride) + header.Qualifier.PrefixSize() + 1)..])
                    : null,
            });
        }

        return objects;
    }
}
