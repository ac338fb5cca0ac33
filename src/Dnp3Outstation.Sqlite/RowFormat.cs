using System.Buffers.Binary;
using System.Numerics;
using System.Text;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.Storage;

namespace Dnp3Outstation.Sqlite;

/// <summary>
/// The octets of a row, little-endian. Each ends with a CRC-32C of its key and contents, because SQLite does not notice a flipped bit
/// inside a row, and a wrong value is worse than an error. Whatever decodes throws <see cref="InvalidDataException"/> for a damaged row.
/// </summary>
internal static class RowFormat
{
    // The second octet is the length of an octet string. In format 1, where a row is for one master, it is the class.
    private const int TypeAt = 0, LengthAt = 1, Format1ClassAt = 1, VariationAt = 2, FlagsAt = 3, IndexAt = 4, SynchronizedAt = 6;
    private const int ValueAt = 7, TimeAt = 15, CountsAt = 23, OctetsAt = 27;

    // Behind the octets come the masters that have yet to confirm: the class, the length of the name, and the name.
    private const int NameLengthAt = 1, NameAt = 3;
    private const int CheckSize = 4;

    /// <summary>One row for the copies of an event, which differ only in their master and class.</summary>
    public static byte[] Encode(List<StoredEvent> copies)
    {
        var item = copies[0];
        var mastersSize = copies.Sum(copy => NameAt + Encoding.UTF8.GetByteCount(copy.Key.Master));
        var row = new byte[OctetsAt + item.Octets.Length + mastersSize + CheckSize];
        row[TypeAt] = (byte)item.Type;
        row[LengthAt] = (byte)item.Octets.Length;
        row[VariationAt] = item.Variation;
        row[FlagsAt] = item.Flags;
        BinaryPrimitives.WriteUInt16LittleEndian(row.AsSpan(IndexAt), (ushort)item.Index.Value);
        row[SynchronizedAt] = item.Time.IsSynchronized ? (byte)1 : (byte)0;
        BinaryPrimitives.WriteDoubleLittleEndian(row.AsSpan(ValueAt), item.Value);
        BinaryPrimitives.WriteInt64LittleEndian(row.AsSpan(TimeAt), item.Time.Milliseconds);
        BinaryPrimitives.WriteUInt32LittleEndian(row.AsSpan(CountsAt), item.Counts);
        item.Octets.Span.CopyTo(row.AsSpan(OctetsAt));
        var masters = row.AsSpan(OctetsAt + item.Octets.Length);
        foreach (var copy in copies)
        {
            var length = Encoding.UTF8.GetBytes(copy.Key.Master, masters[NameAt..]);
            masters[0] = (byte)copy.Class;
            BinaryPrimitives.WriteUInt16LittleEndian(masters[NameLengthAt..], checked((ushort)length));
            masters = masters[(NameAt + length)..];
        }

        return Seal(row, "", item.Key.Id);
    }

    public static byte[] Encode(string name, byte[] value) => Seal([.. ZeroPacking.Pack(value), .. new byte[CheckSize]], name, 0);

    public static byte[] Encode(long commit)
    {
        var row = new byte[sizeof(long) + CheckSize];
        BinaryPrimitives.WriteInt64LittleEndian(row, commit);
        return Seal(row, "", 0);
    }

    public static long DecodeCommit(byte[] row) => BinaryPrimitives.ReadInt64LittleEndian(Verify(row, "", 0, sizeof(long)));

    /// <summary>Adds a copy of the event for each of its masters.</summary>
    public static void DecodeEvent(long id, byte[] row, List<StoredEvent> copies)
    {
        var contents = Verify(row, "", id, OctetsAt);
        var item = Decode(new("", id), contents[..(OctetsAt + row[LengthAt])]);
        var masters = contents[(OctetsAt + row[LengthAt])..];
        while (!masters.IsEmpty)
        {
            var end = NameAt + BinaryPrimitives.ReadUInt16LittleEndian(masters[NameLengthAt..]);
            copies.Add(item with { Key = new(Encoding.UTF8.GetString(masters[NameAt..end]), id), Class = (EventClass)masters[0] });
            masters = masters[end..];
        }
    }

    public static StoredEvent DecodeFormat1Event(EventKey key, byte[] row) =>
        Decode(key, Verify(row, key.Master, key.Id, OctetsAt)) with { Class = (EventClass)row[Format1ClassAt] };

    public static byte[] DecodeValue(string name, byte[] row) => ZeroPacking.Unpack(Verify(row, name, 0, 1));

    public static byte[] DecodeFormat1Value(string name, byte[] row) => Verify(row, name, 0, 0).ToArray();

    private static StoredEvent Decode(EventKey key, ReadOnlySpan<byte> contents) => new()
    {
        Key = key,
        Type = (PointType)contents[TypeAt],
        Class = EventClass.None,
        Variation = contents[VariationAt],
        Flags = contents[FlagsAt],
        Index = BinaryPrimitives.ReadUInt16LittleEndian(contents[IndexAt..]),
        Value = BinaryPrimitives.ReadDoubleLittleEndian(contents[ValueAt..]),
        Time = new Timestamp(BinaryPrimitives.ReadInt64LittleEndian(contents[TimeAt..]), contents[SynchronizedAt] != 0),
        Counts = BinaryPrimitives.ReadUInt32LittleEndian(contents[CountsAt..]),
        Octets = contents[OctetsAt..].ToArray(),
    };

    private static byte[] Seal(byte[] row, string name, long id)
    {
        BinaryPrimitives.WriteUInt32LittleEndian(row.AsSpan(^CheckSize), Check(name, id, row.AsSpan(..^CheckSize)));
        return row;
    }

    private static ReadOnlySpan<byte> Verify(ReadOnlySpan<byte> row, string name, long id, int leastSize) =>
        row.Length >= leastSize + CheckSize
            && BinaryPrimitives.ReadUInt32LittleEndian(row[^CheckSize..]) == Check(name, id, row[..^CheckSize])
            ? row[..^CheckSize]
            : throw new InvalidDataException("a row fails its checksum");

    private static uint Check(string name, long id, ReadOnlySpan<byte> contents)
    {
        var crc = BitOperations.Crc32C(uint.MaxValue, (ulong)id);
        foreach (var character in name)
        {
            crc = BitOperations.Crc32C(crc, (ushort)character);
        }

        foreach (var octet in contents)
        {
            crc = BitOperations.Crc32C(crc, octet);
        }

        return ~crc;
    }
}
