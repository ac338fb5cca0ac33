using System.Buffers.Binary;
using Dnp3Outstation.Meters.Backends.Ime;
using Dnp3Outstation.Meters.Counting;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.Profiles.Ime;

/// <summary>
/// Flags a logged energy that must not be subtracted from the one before it. A record is history, so its counts are never changed.
/// </summary>
/// <remarks>
/// A count is either rising or has fallen. A fall is a discontinuity, and so are the return to the level before it and a leap. A record
/// of zeros after a count, or a count of all ones, is not a reading and changes nothing. The state is stored with the place in the log.
/// </remarks>
internal sealed class LoggedCounts(Outstation outstation)
{
    private const string Key = "ime.counts.energy";
    private const int StateLength = 2 * sizeof(uint);

    // The unit grows with the ratio, so a meter at full load counts a few thousand between two records.
    private const uint Leap = 1_000_000;
    private const Quality Discontinuity = Quality.Online | Quality.ReferenceError;

    private static readonly ImeField[] Energies = [.. ImeLoggedPoints.Fields.Where(RecordFeed.Energies.Carries)];

    /// <summary>The flags of a record's four energies. What the next record needs goes into the batch.</summary>
    public Dictionary<ImeField, Quality> Judge(ImeRecord record, UpdateBatch batch)
    {
        var length = Energies.Length * StateLength;
        var stored = outstation.GetState(Key);
        var state = stored?.Length == length ? stored : new byte[length];
        var isBlank = Energies.All(energy => record.Counts[energy] == 0);
        Dictionary<ImeField, Quality> flags = [];
        for (var n = 0; n < Energies.Length; n++)
        {
            flags[Energies[n]] = Judge(record.Counts[Energies[n]], isBlank, state != stored, state.AsSpan(n * StateLength, StateLength));
        }

        batch.SetState(Key, state);
        return flags;
    }

    // The state is the last count, then the count before a fall, or 0 while it is rising.
    private static Quality Judge(uint count, bool isBlank, bool isFirst, Span<byte> state)
    {
        var last = BinaryPrimitives.ReadUInt32BigEndian(state);
        var beforeFall = BinaryPrimitives.ReadUInt32BigEndian(state[sizeof(uint)..]);
        if (count == uint.MaxValue || (isBlank && last > 0))
        {
            return Quality.None;
        }

        var falls = count < last;
        var leaps = !isFirst && !falls && count - last >= (last == 0 ? CountLimits.ManySteps : Leap);
        var returns = beforeFall > 0 && count >= beforeFall;
        BinaryPrimitives.WriteUInt32BigEndian(state, count);
        if (falls || returns)
        {
            BinaryPrimitives.WriteUInt32BigEndian(state[sizeof(uint)..], falls ? last : 0);
        }

        return falls || returns || leaps ? Discontinuity : Quality.Online;
    }
}
