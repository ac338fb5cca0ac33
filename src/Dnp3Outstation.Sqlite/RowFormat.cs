using System.Buffers.Binary;
using System.Numerics;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.Storage;

namespace Dnp3Outstation.Sqlite;

/// <summary>
/// The octets of a row in format 1, little-endian. Each ends with a CRC-32C of its key and contents, because SQLite does not notice
/// a flipped bit inside a row, and a wrong value is worse than an error.
/// </summary>
internal static class RowFormat
{
    private const int TypeAt = 0, ClassAt = 1, VariationAt = 2, FlagsAt = 3, IndexAt = 4, SynchronizedAt = 6;
    private const int ValueAt = 7, TimeAt = 15, CountsAt = 23, OctetsAt = 27;
    private const int CheckSize = 4;

    public static byte[] Encode(in StoredEvent item)
    {
        var row = new byte[OctetsAt + item.Octets.Length + CheckSize];
        (row[TypeAt], row[ClassAt], row[VariationAt], row[FlagsAt]) = ((byte)item.Type, (byte)item.Class, item.Variation, item.Flags);
        BinaryPrimitives.WriteUInt16LittleEndian(row.AsSpan(IndexAt), (ushort)item.Index.Value);
        row[SynchronizedAt] = item.Time.IsSynchronized ? (byte)1 : (byte)0;
        BinaryPrimitives.WriteDoubleLittleEndian(row.AsSpan(ValueAt), item.Value);
        BinaryPrimitives.WriteInt64LittleEndian(row.AsSpan(TimeAt), item.Time.Milliseconds);
        BinaryPrimitives.WriteUInt32LittleEndian(row.AsSpan(CountsAt), item.Counts);
        item.Octets.Span.CopyTo(row.AsSpan(OctetsAt));
        return Seal(row, item.Key.Master, item.Key.Id);
    }

    public static byte[] Encode(string name, byte[] value) => Seal([.. value, .. new byte[CheckSize]], name, 0);

    /// <exception cref="InvalidDataException">The row is damaged.</exception>
    public static StoredEvent DecodeEvent(EventKey key, byte[] row)
    {
        var contents = Verify(row, key.Master, key.Id, OctetsAt);
        return new()
        {
            Key = key,
            Type = (PointType)row[TypeAt],
            Class = (EventClass)row[ClassAt],
            Variation = row[VariationAt],
            Flags = row[FlagsAt],
            Index = BinaryPrimitives.ReadUInt16LittleEndian(contents[IndexAt..]),
            Value = BinaryPrimitives.ReadDoubleLittleEndian(contents[ValueAt..]),
            Time = new Timestamp(BinaryPrimitives.ReadInt64LittleEndian(contents[TimeAt..]), row[SynchronizedAt] != 0),
            Counts = BinaryPrimitives.ReadUInt32LittleEndian(contents[CountsAt..]),
            Octets = contents[OctetsAt..].ToArray(),
        };
    }

    /// <exception cref="InvalidDataException">The row is damaged.</exception>
    public static byte[] DecodeValue(string name, byte[] row) => Verify(row, name, 0, 0).ToArray();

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
