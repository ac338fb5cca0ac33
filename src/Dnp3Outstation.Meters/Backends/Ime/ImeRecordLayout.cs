using System.Buffers.Binary;

namespace Dnp3Outstation.Meters.Backends.Ime;

/// <summary>The fields of a record, in order. A record does not say which it has, and two types have the same length.</summary>
public sealed class ImeRecordLayout
{
    private const int PageLength = 250;
    private const int RealTimeFieldCount = (int)ImeField.Relays + 1;
    private static readonly ulong[] FixedBitmaps = [0x7_FFFF_FFFF, 0x4_0FFF_FC7F, 0x4_0000_FFF8, 0x4_0000_FC7F];

    private ImeRecordLayout(ImeField[] fields)
    {
        Fields = fields.AsReadOnly();
        RecordLength = ImeDates.PackedLength + fields.Sum(field => ImeFieldInfo.Of(field).Words * 2);
    }

    /// <summary>The fields that follow the stamp.</summary>
    public IReadOnlyList<ImeField> Fields { get; }

    internal static ImeRecordLayout Energy { get; } = new(
    [
        ImeField.ActiveEnergyImport, ImeField.ActiveEnergyExport, ImeField.ReactiveEnergyImport, ImeField.ReactiveEnergyExport,
        ImeField.AveragePower, ImeField.MaximumDemand,
    ]);

    internal int RecordLength { get; }

    internal static ImeRecordLayout OfType(int recordType) => OfBitmap(FixedBitmaps[recordType]);

    internal static ImeRecordLayout OfBitmap(ulong bitmap) =>
        new([.. Enumerable.Range(0, RealTimeFieldCount).Where(bit => ((bitmap >> bit) & 1) != 0).Select(bit => (ImeField)bit)]);

    /// <summary>Cuts a page into records. Null when it is not a whole number of them.</summary>
    internal ImePage? Parse(ReadOnlySpan<byte> page)
    {
        if (page.Length % RecordLength != 0)
        {
            return null;
        }

        List<ImeRecord> records = [];
        List<string> invalid = [];
        var lastWasInvalid = false;
        for (; !page.IsEmpty; page = page[RecordLength..])
        {
            var stamp = page[..ImeDates.PackedLength];
            if (ImeDates.FromPacked(stamp) is { } date)
            {
                var counts = ParseFields(page[stamp.Length..]);
                records.Add(new ImeRecord(date, counts, Fingerprint(page[..RecordLength])) { FollowsInvalid = lastWasInvalid });
                lastWasInvalid = false;
            }
            else if (stamp.ContainsAnyExcept((byte)0) && stamp.ContainsAnyExcept((byte)0xFF))
            {
                invalid.Add(Convert.ToHexString(stamp));
                lastWasInvalid = true;
            }
        }

        return new ImePage(records, invalid) { Capacity = PageLength / RecordLength, EndsInvalid = lastWasInvalid };
    }

    // FNV-1a.
    private static ulong Fingerprint(ReadOnlySpan<byte> record)
    {
        var hash = 0xCBF29CE484222325;
        foreach (var octet in record)
        {
            hash = (hash ^ octet) * 0x100000001B3;
        }

        return Math.Max(hash, 1);
    }

    private Dictionary<ImeField, uint> ParseFields(ReadOnlySpan<byte> octets)
    {
        var counts = new Dictionary<ImeField, uint>(Fields.Count);
        foreach (var field in Fields)
        {
            var words = ImeFieldInfo.Of(field).Words;
            counts.Add(field, words == 2 ? BinaryPrimitives.ReadUInt32BigEndian(octets) : BinaryPrimitives.ReadUInt16BigEndian(octets));
            octets = octets[(words * 2)..];
        }

        return counts;
    }
}
