using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Points;

/// <summary>The values of one type of point, in arrays sorted by index. A frozen table has the same slots as its owner.</summary>
internal sealed class PointTable
{
    private readonly PointDatabase _database;
    private readonly PointTable? _owner;
    private PointOptions[] _options;
    private bool _sharesOptions = true;
    private PointDefaults _defaults = PointDefaults.Standard;
    private Summary? _summary;

    public PointTable(PointKind kind, PointDatabase database, PointTable? owner = null)
    {
        Kind = kind;
        _database = database;
        _owner = owner;
        (Points, _options) = database.Map.Seal(kind.Owner);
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

    /// <summary>Whether any point has a 16-bit rule, shows indications, or has a delta variation as its default.</summary>
    public bool HasDerivedValues => Summarise().HasDerivedValues;

    /// <summary>The default variation if all points have the same one, else 0.</summary>
    public byte CommonVariation => Summarise().CommonVariation;

    public PointOptions OptionsAt(int slot) => (_owner ?? this)._options[slot];

    /// <summary>False for the slot of a point that has no frozen twin.</summary>
    public bool Exists(int slot) => _owner is null || OptionsAt(slot).CanFreeze;

    /// <summary>Whether a class 0 poll returns the point, unless the options list what it returns.</summary>
    public bool IsInClass0(int slot) =>
        _defaults.IsInClass0(Kind, OptionsAt(slot)) && (_owner is null || (Exists(slot) && Baselines[slot].IsSet));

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
        Revise();
    }

    /// <summary>Takes over what the same table of the previous map holds for a point. The options stay as they are.</summary>
    public void TakeOver(int slot, PointTable old, int oldSlot)
    {
        Samples[slot] = old.Samples[oldSlot] with { Index = Samples[slot].Index, Variation = Samples[slot].Variation };
        Baselines[slot] = old.Baselines[oldSlot];
        Strings?[slot] = old.Strings![oldSlot];
        Revise();
    }

    public void SetDefaults(PointDefaults defaults)
    {
        if (defaults == _defaults)
        {
            return;
        }

        _defaults = defaults;
        Revise();
        for (var slot = 0; slot < Samples.Length; slot++)
        {
            Samples[slot].Variation = defaults.VariationOf(Kind, OptionsAt(slot));
        }
    }

    /// <summary>Lets a frozen point join class 0.</summary>
    public void MarkFrozen(int slot)
    {
        if (!Baselines[slot].IsSet)
        {
            Baselines[slot].IsSet = true;
            Revise();
        }
    }

    private void Revise()
    {
        _summary = null;
        _database.Revision++;
    }

    private Summary Summarise() => _summary ??= Survey();

    private Summary Survey()
    {
        var (hasDerivedValues, common) = (false, Samples.FirstOrDefault().Variation);
        for (var slot = 0; slot < Samples.Length; slot++)
        {
            var options = OptionsAt(slot);
            common = Samples[slot].Variation == common ? common : default;
            hasDerivedValues |= options.Scale16 is not null || options.Unsigned16 || options.ShowsIndications != Indications.None
                || Variations.Find(Kind.StaticGroup, Samples[slot].Variation) is { IsDelta: true };
        }

        return new(hasDerivedValues, common);
    }

    private readonly record struct Summary(bool HasDerivedValues, byte CommonVariation);
}
