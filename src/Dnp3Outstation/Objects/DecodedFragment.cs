using System.Buffers.Binary;

namespace Dnp3Outstation.Objects;

/// <summary>One object. A relative time has been added to its common time; strings and attributes are in the octets.</summary>
internal sealed record DecodedObject(int Index, ObjectValue Fields, byte[]? Octets = null);

internal sealed record DecodedHeader(
    byte Group, byte Variation, Qualifier Qualifier, int Start, int Count, IReadOnlyList<DecodedObject> Objects);

/// <summary>A request or response taken apart for people to read: the trace and the tool use this, the outstation does not.</summary>
/// <param name="Control">The application control octet.</param>
/// <param name="Function">The function, which may be one that has no name.</param>
/// <param name="Indications">Those of a response.</param>
/// <param name="Headers">All that could be read, and last the one with the fault, without objects.</param>
/// <param name="Fault">Why decoding stopped early, if it did.</param>
internal sealed record DecodedFragment(
    ApplicationControl Control, FunctionCode Function, Indications? Indications, IReadOnlyList<DecodedHeader> Headers, ObjectFault Fault)
{
    /// <summary>Returns null for a fragment too short to hold a function.</summary>
    public static DecodedFragment? Decode(ReadOnlySpan<byte> fragment)
    {
        if (fragment.Length < 2)
        {
            return null;
        }

        var (control, function) = (new ApplicationControl(fragment[0]), (FunctionCode)fragment[1]);
        var isResponse = function >= FunctionCode.Response;
        if (isResponse && fragment.Length < 4)
        {
            return new(control, function, null, [], ObjectFault.Truncated);
        }

        var objects = fragment[(isResponse ? 4 : 2)..];
        var reader = new ObjectReader(function, objects);
        List<DecodedHeader> headers = [];
        Timestamp? commonTime = null;
        while (reader.MoveNext())
        {
            var header = reader.Current;
            headers.Add(
                new(header.Group, header.Variation, header.Qualifier, header.Start, header.Count, ReadObjects(header, ref commonTime)));
        }

        if (reader.Fault != ObjectFault.None && objects.Length - reader.Offset >= 3)
        {
            headers.Add(new(reader.Current.Group, reader.Current.Variation, reader.Current.Qualifier, 0, 0, []));
        }

        return new(
            control,
            function,
            isResponse ? (Indications)BinaryPrimitives.ReadUInt16LittleEndian(fragment[2..]) : null,
            headers,
            reader.Fault);
    }

    private static List<DecodedObject> ReadObjects(ObjectHeader header, ref Timestamp? commonTime)
    {
        if (header.Layout?.Format == ValueFormat.Attribute)
        {
            return ReadAttributes(header);
        }

        List<DecodedObject> objects = [];
        for (var n = 0; n < header.Count && !header.Body.IsEmpty; n++)
        {
            var fields = header.Layout is null ? default : header.ValueAt(n);
            if (header.Group == Variations.CommonTimeGroup && fields.Time is { } time)
            {
                commonTime = new Timestamp(time.Milliseconds, isSynchronized: header.Variation == 1);
            }
            else if (fields.RelativeTime is { } offset && commonTime is { } origin)
            {
                fields = fields with { Time = Timestamp.Clamped(origin.Milliseconds + offset, origin.IsSynchronized) };
            }

            var octets = header.Layout?.Format == ValueFormat.Octets
                ? header.Body.Slice((n * header.Stride) + header.Qualifier.PrefixSize(), header.Variation).ToArray()
                : null;
            objects.Add(new(header.IndexAt(n), fields, octets));
        }

        return objects;
    }

    private static List<DecodedObject> ReadAttributes(ObjectHeader header)
    {
        List<DecodedObject> objects = [];
        var prefixSize = header.Qualifier.PrefixSize();
        for (var rest = header.Body; !rest.IsEmpty;)
        {
            var index = prefixSize == 0 ? header.Start + objects.Count : (header with { Body = rest }).IndexAt(0);
            var end = prefixSize + 2 + AttributeValue.Length(rest[prefixSize..]);
            objects.Add(new(index, default, rest[prefixSize..end].ToArray()));
            rest = rest[end..];
        }

        return objects;
    }
}
