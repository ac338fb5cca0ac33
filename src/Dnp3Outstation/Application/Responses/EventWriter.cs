using System.Runtime.CompilerServices;
using Dnp3Outstation.Events;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Application;

/// <summary>Writes selected events into a fragment, in order of occurrence.</summary>
internal sealed class EventWriter(MasterSession session)
{
    private const int CommonTimeSize = 4 + Variation.TimeSize;

    // For each type, the variation that the master named, or 0.
    private ByType _asked;

    public void Reset() => _asked = default;

    /// <summary>The lanes that a header for a class or an event group means.</summary>
    public LaneSet LanesFor(in ObjectHeader header, bool takeVariation)
    {
        if (header.Group == Variations.ClassGroup)
        {
            return LaneSet.Of((EventClass)(header.Variation - 1));
        }

        var type = PointKind.OfGroup(header.Group)!.Type;
        _asked[(int)type] = takeVariation ? header.Variation : default;
        return LaneSet.Of(type);
    }

    /// <summary>Returns whether all selected events are now written.</summary>
    /// <param name="writer">The fragment.</param>
    /// <param name="offeredOnly">Whether to end the fragment at the first event beyond its lane's <see cref="Lane.Offered"/>.</param>
    public bool Write(ref FragmentWriter writer, bool offeredOnly = false)
    {
        var (queue, options) = (session.Events, session.Station.Options);
        Timestamp? commonTime = null;
        queue.BeginFragment();
        while (queue.NextToSend() is { } lane)
        {
            ref readonly var item = ref lane[lane.Sent];
            var variation = VariationOf(lane.Kind, item.Sample);
            var qualifier = options.WideEventQualifier || item.Sample.Index > byte.MaxValue || writer.IsOpen(variation, Qualifier.Index16)
                ? Qualifier.Index16
                : Qualifier.Index8;
            if ((offeredOnly && lane.Sent >= lane.Offered)
                || (variation.HasRelativeTime && !TryCommonTime(ref writer, ref commonTime, item.Sample.Time))
                || !writer.TryIndex(variation, qualifier, item.Sample.Index))
            {
                return false;
            }

            if (item.Octets is { } octets)
            {
                writer.Append(octets);
            }
            else
            {
                var sample = item.Sample with { Value = ValueOf(lane.Kind, variation, item) };
                var wrap = options.Integers == IntegerConversion.TruncateAndWrap;
                writer.Advance(ObjectEncoder.Write(writer.Free, variation, new(in sample), wrap, commonTime?.Milliseconds ?? 0));
            }

            lane.Sent++;
        }

        return session.SecurityEvents?.Write(ref writer, offeredOnly) ?? true;
    }

    /// <summary>
    /// Writes a new common time if the event cannot be told from the last one, and there is room for the event behind it.
    /// </summary>
    private static bool TryCommonTime(ref FragmentWriter writer, ref Timestamp? commonTime, Timestamp time)
    {
        if (commonTime is { } last && last.IsSynchronized == time.IsSynchronized
            && time.Milliseconds - last.Milliseconds is >= 0 and <= ushort.MaxValue)
        {
            return true;
        }

        const int LargestRelativeEvent = 5 + 2 + 3;
        if (writer.Room < CommonTimeSize + LargestRelativeEvent)
        {
            return false;
        }

        commonTime = time;
        writer.Single(Variations.Get(Variations.CommonTimeGroup, time.IsSynchronized ? 1 : 2), new() { Time = time });
        return true;
    }

    private Variation VariationOf(PointKind kind, in Sample sample)
    {
        var number = _asked[(int)kind.Type] is not 0 and var asked ? asked : session.EventVariation(kind);
        number = number == 0 ? sample.Variation : number;

        // Only a common time can say that the clock was not set, so the certification procedure wants relative time then.
        const byte AbsoluteTime = 2, RelativeTime = 3;
        var mustBeRelative = number == AbsoluteTime && !sample.Time.IsSynchronized
            && kind.Type is PointType.BinaryInput or PointType.DoubleBitInput && session.Station.Options.SubsetLevel != SubsetLevel.None;
        return Variations.Get(kind.EventGroup, mustBeRelative ? RelativeTime : number);
    }

    private double ValueOf(PointKind kind, Variation variation, in QueuedEvent item) =>
        variation.IsDelta ? item.Sample.Counts
        : variation.Format == ValueFormat.Int16 && item.Slot >= 0
            ? session.Station.Database[kind.Owner].OptionsAt(item.Slot).In16Bits(item.Sample.Value, kind.Owner)
        : item.Sample.Value;

    [InlineArray(LaneSet.Count / 3)]
    private struct ByType
    {
        private byte _first;
    }
}
