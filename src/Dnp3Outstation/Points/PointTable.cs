using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Points;

/// <summary>The values of one type of point, in arrays sorted by index. A frozen table has the same slots as its owner.</summary>
internal sealed class PointTable
{
    private readonly PointTable? _owner;
    private PointOptions[] _options;
    private bool _sharesOptions = true;
    private PointDefaults _defaults = PointDefaults.Standard;
    private Summary _summary;

    public PointTable(PointKind kind, PointMap map, PointTable? owner = null)
    {
        Kind = kind;
        _owner = owner;
        (Points, _options) = map.Seal(kind.Owner);
        Samples = new Sample[Points.Length];
        Baselines = new Baseline[Points.Length];
        Strings = kind.Type == PointType.OctetString ? new byte[]?[Points.Length] : null;
        var flags = kind.Type is PointType.OctetString or PointType.TimeAndInterval ? default : (byte)Quality.Restart;
        for (var slot = 0; slot < Points.Length; slot++)
        {
            Samples[slot] =
                new() { Index = (ushort)Points[slot].Index.Value, Flags = flags, Variation = kind.VariationOf(OptionsAt(slot)) };
            Baselines[slot].Flags = flags;
        }
    }

    public PointKind Kind { get; }

    public Point[] Points { get; }

    public Sample[] Samples { get; }

    public Baseline[] Baselines { get; }

    /// <summary>The values of octet strings. Each array is replaced, never changed, so events can share it.</summary>
    public byte[]?[]? Strings { get; }

    /// <summary>The runs of slots that a class 0 poll returns.</summary>
    public ReadOnlySpan<Range> Class0 => Summarise().Class0;

    /// <summary>Whether any point has a 16-bit rule, shows indications, or has a delta variation as its default.</summary>
    public bool HasDerivedValues => Summarise().HasDerivedValues;

    /// <summary>The default variation if all points have the same one, else 0.</summary>
    public byte CommonVariation => Summarise().CommonVariation;

    public PointOptions OptionsAt(int slot) => (_owner ?? this)._options[slot];

    /// <summary>False for the slot of a point that has no frozen twin.</summary>
    public bool Exists(int slot) => _owner is null || OptionsAt(slot).CanFreeze;

    /// <summary>The slot of an index, or -1.</summary>
    public int SlotOf(int index)
    {
        var slot = FirstSlotFrom(index);
        return slot < Samples.Length && Samples[slot].Index == index && Exists(slot) ? slot : -1;
    }

    /// <summary>The first slot whose index is at least this one, or the number of slots.</summary>
    public int FirstSlotFrom(int index)
    {
        var (low, high) = (0, Samples.Length);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = Samples[middle].Index < index ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    public void SetOptions(int slot, PointOptions options)
    {
        if (_owner is null)
        {
            _options = _sharesOptions ? [.. _options] : _options;
            _options[slot] = options;
            _sharesOptions = false;
        }

        Samples[slot].Variation = _defaults.VariationOf(Kind, options);
        _summary = default;
    }

    /// <summary>Takes over what the same table of the previous map holds for a point. The options stay as they are.</summary>
    public void TakeOver(int slot, PointTable old, int oldSlot)
    {
        Samples[slot] = old.Samples[oldSlot] with { Index = Samples[slot].Index, Variation = Samples[slot].Variation };
        Baselines[slot] = old.Baselines[oldSlot];
        Strings?[slot] = old.Strings![oldSlot];
        _summary = default;
    }

    public void SetDefaults(PointDefaults defaults)
    {
        if (defaults == _defaults)
        {
            return;
        }

        _defaults = defaults;
        _summary = default;
        for (var slot = 0; slot < Samples.Length; slot++)
        {
            Samples[slot].Variation = defaults.VariationOf(Kind, OptionsAt(slot));
        }
    }

    /// <summary>Asks the processor to fetch what a class 0 poll reads first. It is only a hint, so nothing needs pinning.</summary>
    public unsafe void Prefetch()
    {
        const int CacheLine = 64, MostOctets = 1024;
        if (Sse.IsSupported && _summary.Class0 is { } runs)
        {
            Sse.Prefetch0(Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(runs)));
            var samples = (byte*)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(Samples));
            for (var at = 0; at < Math.Min(Points.Length * sizeof(Sample), MostOctets) + CacheLine; at += CacheLine)
            {
                Sse.Prefetch0(samples + at);
            }
        }
    }

    /// <summary>Lets a frozen point join class 0.</summary>
    public void MarkFrozen(int slot)
    {
        if (!Baselines[slot].IsSet)
        {
            Baselines[slot].IsSet = true;
            _summary = default;
        }
    }

    private Summary Summarise() => _summary.Class0 is null ? _summary = Survey() : _summary;

    private Summary Survey()
    {
        List<Range> runs = [];
        var (hasDerivedValues, common) = (false, Samples.FirstOrDefault().Variation);
        for (var slot = 0; slot < Samples.Length; slot++)
        {
            var options = OptionsAt(slot);
            common = Samples[slot].Variation == common ? common : default;
            hasDerivedValues |= options.Scale16 is not null || options.Unsigned16 || options.ShowsIndications != Indications.None
                || Variations.Find(Kind.StaticGroup, Samples[slot].Variation) is { IsDelta: true };
            if (!_defaults.IsInClass0(Kind, options) || (_owner is not null && !(options.CanFreeze && Baselines[slot].IsSet)))
            {
                continue;
            }

            if (runs.Count > 0 && runs[^1].End.Value == slot)
            {
                runs[^1] = runs[^1].Start..(slot + 1);
            }
            else
            {
                runs.Add(slot..(slot + 1));
            }
        }

        return new([.. runs], hasDerivedValues, common);
    }

    private readonly record struct Summary(Range[]? Class0, bool HasDerivedValues, byte CommonVariation);
}
