using System.Buffers.Binary;

namespace Dnp3Outstation.Objects;

/// <summary>Appends headers and objects to the object part of a fragment. Callers check <see cref="Room"/> first.</summary>
internal ref struct FragmentWriter(Span<byte> buffer)
{
    private readonly Span<byte> _buffer = buffer;

    // The last header, if it has indices: further objects of its variation join it.
    private Variation? _openVariation;
    private Qualifier _openQualifier;
    private int _openCountAt;
    private int _openCount;

    public int Length { get; private set; }

    public readonly int Room => _buffer.Length - Length;

    /// <summary>Where the next object goes; follow with <see cref="Advance"/>.</summary>
    public readonly Span<byte> Free => _buffer[Length..];

    public void Advance(int octets) => Length += octets;

    public void Append(scoped ReadOnlySpan<byte> octets)
    {
        octets.CopyTo(Free);
        Length += octets.Length;
    }

    /// <summary>Writes a header for a range or a plain count.</summary>
    public void Header(byte group, byte variation, Qualifier qualifier, int start, int count)
    {
        _openVariation = null;
        _buffer[Length] = group;
        _buffer[Length + 1] = variation;
        _buffer[Length + 2] = (byte)qualifier;
        Length += 3;
        if (qualifier.IsRange())
        {
            AppendNumber(start, qualifier.NumberSize());
        }

        AppendNumber(qualifier.IsRange() ? start + count - 1 : count, qualifier.NumberSize());
    }

    /// <summary>Writes a header for one object, at index 0, and that object.</summary>
    public void Single(Variation variation, scoped in Sample sample, Qualifier qualifier = Qualifier.Count8)
    {
        Header(variation.Group, variation.Number, qualifier, 0, 1);
        AppendNumber(0, qualifier.PrefixSize());
        Length += ObjectEncoder.Write(Free, variation, new(in sample), wrap: false);
    }

    /// <summary>
    /// Writes an index, under a new header if need be. Returns false, writing nothing, if the object would not fit behind it.
    /// </summary>
    public bool TryIndex(Variation variation, Qualifier qualifier, int index)
    {
        var joins = _openVariation == variation && _openQualifier == qualifier
            && _openCount < (qualifier.NumberSize() == 1 ? 0xFF : 0xFFFF);
        if (Room < (joins ? 0 : qualifier.HeaderSize()) + qualifier.PrefixSize() + variation.Size)
        {
            return false;
        }

        if (!joins)
        {
            Header(variation.Group, variation.Number, qualifier, 0, 0);
            _openVariation = variation;
            _openQualifier = qualifier;
            _openCountAt = Length - qualifier.NumberSize();
            _openCount = 0;
        }

        _openCount++;
        WriteNumber(_buffer[_openCountAt..], _openCount, qualifier.NumberSize());
        AppendNumber(index, qualifier.PrefixSize());
        return true;
    }

    /// <summary>Whether the last header is of this variation and qualifier, and can take more indices.</summary>
    public readonly bool IsOpen(Variation variation, Qualifier qualifier) => _openVariation == variation && _openQualifier == qualifier;

    private static void WriteNumber(Span<byte> output, int number, int size)
    {
        if (size == 1)
        {
            output[0] = (byte)number;
        }
        else if (size == 2)
        {
            BinaryPrimitives.WriteUInt16LittleEndian(output, (ushort)number);
        }
    }

    private void AppendNumber(int number, int size)
    {
        WriteNumber(Free, number, size);
        Length += size;
    }
}
