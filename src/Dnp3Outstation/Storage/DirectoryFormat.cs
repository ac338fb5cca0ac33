using System.Text;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Storage;

/// <summary>The directory as one stored value, as docs/durability.md describes it. Never change it.</summary>
internal static class DirectoryFormat
{
    public static byte[] Encode(IEnumerable<DirectoryEntry> entries)
    {
        using var octets = new MemoryStream();
        using var writer = new BinaryWriter(octets, Encoding.UTF8);
        foreach (var entry in entries.OrderBy(entry => entry.Id))
        {
            writer.Write7BitEncodedInt(entry.Id);
            writer.Write((byte)entry.Type);
            writer.Write(entry.Name);
            writer.Write7BitEncodedInt(entry.Periods.Count);
            foreach (var period in entry.Periods)
            {
                writer.Write7BitEncodedInt(period.Index);
                writer.Write7BitEncodedInt64(period.AfterEvent);
                writer.Write7BitEncodedInt64(period.IsOpen ? 0 : period.LastEvent);
            }
        }

        return octets.ToArray();
    }

    /// <exception cref="StoreException">The value is not a directory.</exception>
    public static List<DirectoryEntry> Decode(byte[] stored)
    {
        using var reader = new BinaryReader(new MemoryStream(stored), Encoding.UTF8);
        List<DirectoryEntry> entries = [];
        try
        {
            while (reader.BaseStream.Position < stored.Length)
            {
                var entry = new DirectoryEntry(reader.Read7BitEncodedInt(), (PointType)reader.ReadByte(), reader.ReadString());
                for (var left = reader.Read7BitEncodedInt(); left > 0; left--)
                {
                    var period = new IndexPeriod(reader.Read7BitEncodedInt(), reader.Read7BitEncodedInt64());
                    var last = reader.Read7BitEncodedInt64();
                    entry.Periods.Add(last == 0 ? period : period with { LastEvent = last });
                }

                entries.Add(entry);
            }
        }
        catch (Exception error) when (error is IOException or FormatException)
        {
            throw new StoreException($"The store's value {StateKeys.Directory} is damaged, so its data cannot be given to points.", error);
        }

        return entries;
    }
}
