using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;

namespace Dnp3Outstation.Application;

/// <summary>Writes as much of a read plan as fits a fragment.</summary>
internal readonly struct StaticWriter(OutstationOptions options, ReadPlan plan)
{
    private readonly bool _wrap = options.Integers == IntegerConversion.TruncateAndWrap;
    private readonly bool _echoes = options.StaticQualifier >= ResponseQualifier.Echo;

    /// <summary>Returns whether the plan is finished.</summary>
    public bool Write(ref FragmentWriter writer, ref Indications errors)
    {
        for (; plan.Cursor < plan.Items.Length; plan.Cursor++)
        {
            ref var item = ref plan.Items[plan.Cursor];
            if (item.Encoded is { } encoded)
            {
                if (encoded.Length <= writer.Room)
                {
                    writer.Append(encoded);
                }
                else if (writer.Length > 0)
                {
                    return false;
                }
                else
                {
                    // It would fit no fragment of this master's size.
                    errors |= Indications.ParameterError;
                }
            }

            while (item.Next < item.End)
            {
                var written = item.Strings is null ? WriteSamples(ref writer, item) : WriteString(ref writer, item);
                if (written == 0)
                {
                    return false;
                }

                item.Next += written;
            }
        }

        return true;
    }

    /// <summary>Writes one header's worth of samples, or one indexed sample, and returns how many.</summary>
    private int WriteSamples(ref FragmentWriter writer, in ReadItem item)
    {
        ReadOnlySpan<Sample> samples = plan.SamplesOf(item);
        var plain = Variations.Get(item.Group, item.Variation == 0 ? samples[0].Variation : item.Variation);
        var variation = NeedsFlags(plain, samples[0]) ? plain.WithFlags! : plain;

        // The standard has no packed objects with indices, so only a device that echoes qualifiers sends them.
        if (item.Asked.PrefixSize() > 0 && (_echoes || variation.PackedBits == 0))
        {
            if (!writer.TryIndex(variation, IndexQualifier(item.Asked), samples[0].Index))
            {
                return 0;
            }

            writer.Advance(ObjectEncoder.Write(writer.Free, variation, samples[..1], _wrap));
            return 1;
        }

        var count = RunLength(samples[..Math.Clamp(Capacity(variation, writer.Room), 1, samples.Length)], item.Variation == 0, plain);
        var qualifier = RangeQualifier(item.Asked, samples[0].Index, samples[count - 1].Index);
        count = Math.Min(count, Capacity(variation, writer.Room - qualifier.HeaderSize()));
        if (count > 0)
        {
            writer.Header(item.Group, variation.Number, qualifier, samples[0].Index, count);
            writer.Advance(ObjectEncoder.Write(writer.Free, variation, samples[..count], _wrap));
        }

        return count;
    }

    private int WriteString(ref FragmentWriter writer, in ReadItem item)
    {
        if (item.Strings![^(item.End - item.Next)] is not { } octets)
        {
            return 1;
        }

        var (variation, index) = (Variations.Get(item.Group, octets.Length), plan.SamplesOf(item)[0].Index);
        var qualifier = RangeQualifier(item.Asked, index, index);
        if (item.Asked.PrefixSize() > 0
            ? !writer.TryIndex(variation, IndexQualifier(item.Asked), index)
            : writer.Room < qualifier.HeaderSize() + octets.Length)
        {
            return 0;
        }

        if (item.Asked.PrefixSize() == 0)
        {
            writer.Header(item.Group, variation.Number, qualifier, index, 1);
        }

        writer.Append(octets);
        return 1;
    }

    private static int Capacity(Variation variation, int octets) =>
        Math.Max(0, variation.PackedBits > 0 ? octets * 8 / variation.PackedBits : octets / variation.Size);

    /// <summary>How many samples have consecutive indices and go out in the same variation as the first.</summary>
    private int RunLength(ReadOnlySpan<Sample> samples, bool usesDefaults, Variation plain)
    {
        var (firstIndex, firstVariation) = (samples[0].Index, samples[0].Variation);

        // Indices rise, so the last one tells whether there is any gap.
        var count = !usesDefaults && samples[^1].Index == firstIndex + samples.Length - 1 ? samples.Length : 1;
        while (count < samples.Length && samples[count].Index == firstIndex + count
            && (samples[count].Variation == firstVariation || !usesDefaults))
        {
            count++;
        }

        if (plain.WithFlags is null)
        {
            return count;
        }

        var promoted = NeedsFlags(plain, samples[0]);
        var alike = 1;
        while (alike < count && NeedsFlags(plain, samples[alike]) == promoted)
        {
            alike++;
        }

        return alike;
    }

    private bool NeedsFlags(Variation variation, in Sample sample) =>
        variation.WithFlags is not null && options.FlagPromotion != FlagPromotion.Never && (sample.Flags != (byte)Quality.Online
            || (options.FlagPromotion == FlagPromotion.Always && ObjectEncoder.IsOverRange(variation, sample.Value, _wrap)));

    private Qualifier IndexQualifier(Qualifier asked) =>
        _echoes || (asked == Qualifier.Index8 && options.StaticQualifier == ResponseQualifier.Smallest) ? asked : Qualifier.Index16;

    private Qualifier RangeQualifier(Qualifier asked, int first, int last) =>
        _echoes && (asked.IsRange() || (asked.IsPlainCount() && first == 0)) ? asked
        : last > byte.MaxValue || options.StaticQualifier is ResponseQualifier.Wide or ResponseQualifier.EchoOrWide ? Qualifier.Range16
        : Qualifier.Range8;
}
