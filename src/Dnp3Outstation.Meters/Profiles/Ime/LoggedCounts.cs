using System.Buffers.Binary;
using Dnp3Outstation.Meters.Backends.Ime;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.Profiles.Ime;

/// <summary>
/// Flags a logged energy that must not be subtracted from the one before it. A record is history, so its counts are never changed.
/// </summary>
/// <remarks>
/// A count is either rising or has fallen. A fall is a discontinuity, and so is the return to the level before it. A record of zeros
/// after a count, or a count of all ones, is not a reading and changes nothing. The state is stored with the place in the log.
/// </remarks>
internal sealed class LoggedCounts(Outstation outstation)
{
    private const string Key = "ime.counts.energy";
    private const int StateLength = 2 * sizeof(uint);
    private const Quality Discontinuity = Quality.Online | Quality.ReferenceError;

    private static readonly ImeField[] Energies = [.. ImeLoggedPoints.Fields.Where(RecordFeed.Energies.Carries)];

    /// <summary>The flags of a record's four energies. What the next record needs goes into the batch.</summary>
    public Dictionary<ImeField, Quality> Judge(ImeRecord record, UpdateBatch batch)
    {
        var length = Energies.Length * StateLength;
        var state = outstation.GetState(Key) is { } stored && stored.Length == length ? stored : new byte[length];
        var isBlank = Energies.All(energy => record.Counts[energy] == 0);
        Dictionary<ImeField, Quality> flags = [];
        for (var n = 0; n < Energies.Length; n++)
        {
            flags[Energies[n]] = Judge(record.Counts[Energies[n]], isBlank, state.AsSpan(n * StateLength, StateLength));
        }

        batch.SetState(Key, state);
        return flags;
    }

    // The state is the last count, then the count before a fall, or 0 while it is rising.
    private static Quality Judge(uint count, bool isBlank, Span<byte> state)
    {
        var last = BinaryPrimitives.ReadUInt32BigEndian(state);
        var beforeFall = BinaryPrimitives.ReadUInt32BigEndian(state[sizeof(uint)..]);
        if (count == uint.MaxValue || (isBlank && last > 0))
        {
            return Quality.None;
        }

        var falls = count < last;
        var returns = beforeFall > 0 && count >= beforeFall;
        BinaryPrimitives.WriteUInt32BigEndian(state, count);
        BinaryPrimitives.WriteUInt32BigEndian(state[sizeof(uint)..], falls ? last : returns ? 0 : beforeFall);
        return falls || returns ? Discontinuity : Quality.Online;
    }
}
