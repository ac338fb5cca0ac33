namespace Dnp3Outstation.Meters.Quantities;

/// <summary>
/// The present values of one meter, with those that follow from them. It is lost from <see cref="Lose"/> until the next
/// <see cref="Supply"/>. Not thread-safe.
/// </summary>
internal sealed class QuantityTable
{
    private readonly Dictionary<Quantity, Slot> _slots = [];

    // Inputs come before what is derived from them, so one pass settles everything.
    private readonly List<(Slot Slot, (Derivation Way, Slot[] Inputs)[] Ways)> _derived = [];
    private readonly List<Slot> _changed = [];
    private readonly List<Slot> _supplied = [];
    private int[] _ranks = [];
    private QuantityInfo[]? _wanted;
    private HashSet<Quantity>? _expected;
    private bool _knowsWhatIsMissing;

    public IReadOnlyList<QuantityInfo> Wanted => _wanted ??= [.. _slots.Values.Where(slot => slot.IsWanted).Select(slot => slot.Info)];

    /// <summary>The slots that changed since <see cref="ForgetChanges"/>, in order.</summary>
    public IReadOnlyList<Slot> Changed => _changed;

    public bool IsLost { get; private set; }

    /// <summary>Whether the backend has said what it has, so that a pending value is one that will come.</summary>
    public bool HasExpectations => _expected is not null;

    /// <summary>Takes effect with the next readings, so that what they give is never shown as missing.</summary>
    public void ExpectOnly(HashSet<Quantity> quantities)
    {
        _expected = quantities;
        foreach (var slot in _slots.Values)
        {
            slot.IsExpected = quantities.Contains(slot.Info.Quantity);
        }

        _knowsWhatIsMissing = false;
    }

    public void ForgetChanges() => _changed.Clear();

    public Slot Require(Quantity standard) => Require(standard.Standard ?? new(standard, QuantityKind.Measurement));

    public Slot Require(QuantityInfo info)
    {
        var slot = Find(info.Quantity);
        if (slot.IsWanted)
        {
            // One name can stand for a breaker's status and for its control; it must then be known as something commanded.
            if (info.Kind is QuantityKind.Output or QuantityKind.Setpoint && slot.Info.Kind != info.Kind)
            {
                slot.Info = info;
                _wanted = null;
            }

            return slot;
        }

        slot.Info = info;
        slot.IsWanted = true;
        _wanted = null;
        (Derivation, Slot[])[] ways = [.. Derivations.For(info.Quantity).Select(w => (w, w.Inputs.Select(n => Require(n)).ToArray()))];
        if (ways.Length > 0)
        {
            _derived.Add((slot, ways));
            slot.Sample = slot.IsSupplied ? slot.Sample : Derive(slot, ways);
        }

        return slot;
    }

    /// <summary>Takes the backend's readings, which also shows that it answers again.</summary>
    public void Supply(ReadOnlySpan<Reading> readings)
    {
        foreach (ref readonly var reading in readings)
        {
            if (reading.Quantity.Name.Length == 0)
            {
                throw new ArgumentException("A reading has no quantity.", nameof(readings));
            }
        }

        var ranks = RanksOf(readings);
        for (var n = 0; n < readings.Length; n++)
        {
            var slot = _supplied[ranks[n] - 1];
            if (slot.Take(readings[n]))
            {
                _changed.Add(slot);
            }
        }

        if (IsLost || _knowsWhatIsMissing != HasExpectations)
        {
            IsLost = false;
            _knowsWhatIsMissing = HasExpectations;
            Recover();
        }

        DeriveAll();
    }

    /// <summary>Shows a commanded value as an output's status.</summary>
    public void Echo(Slot slot, double value) =>
        Set(slot, new(value, IsLost ? ReadingQuality.CommunicationLost : ReadingQuality.Good, HasValue: true));

    public void Lose()
    {
        IsLost = true;
        foreach (var slot in _slots.Values)
        {
            Set(slot, slot.Sample with { Quality = ReadingQuality.CommunicationLost, Time = null });
        }
    }

    public Slot Find(Quantity quantity)
    {
        if (!_slots.TryGetValue(quantity, out var slot))
        {
            slot = new(new(quantity, QuantityKind.Measurement));
            _slots.Add(quantity, slot);
            slot.IsExpected = _expected?.Contains(quantity) == true;
            slot.Sample = new(0, WithoutValue(slot), HasValue: false);
        }

        return slot;
    }

    // A backend publishes in much the same order each time, so a slot is most likely the one ranked after the last. Among many meters
    // the slots have left the processor's cache, and only in a loop this short are they fetched side by side.
    private int[] RanksOf(ReadOnlySpan<Reading> readings)
    {
        if (_ranks.Length < readings.Length)
        {
            _ranks = new int[readings.Length];
        }

        var ranks = _ranks;
        var rank = 0;
        for (var n = 0; n < readings.Length; n++)
        {
            var quantity = readings[n].Quantity;
            var isNext = rank < _supplied.Count && ReferenceEquals(_supplied[rank].PublishedAs, quantity.Name);
            rank = isNext ? rank + 1 : RankOf(quantity);
            ranks[n] = rank;
        }

        return ranks;
    }

    private int RankOf(Quantity quantity)
    {
        var slot = Find(quantity);
        slot.PublishedAs = quantity.Name;
        if (!slot.IsSupplied)
        {
            _supplied.Add(slot);
            slot.Rank = _supplied.Count;
            slot.DerivedFrom = null;
        }

        return slot.Rank;
    }

    private ReadingQuality WithoutValue(Slot slot) => IsLost ? ReadingQuality.CommunicationLost
        : _knowsWhatIsMissing && !slot.IsExpected ? ReadingQuality.NotSupplied
        : ReadingQuality.Pending;

    // What the backend supplies stays lost until it is published again. The rest is ours to restore.
    private void Recover()
    {
        var derived = _derived.Select(entry => entry.Slot).ToHashSet();
        foreach (var slot in _slots.Values.Where(slot => !slot.IsSupplied && !derived.Contains(slot)))
        {
            Set(slot, slot.Sample with { Quality = slot.Sample.HasValue ? ReadingQuality.Good : WithoutValue(slot) });
        }
    }

    private void DeriveAll()
    {
        foreach (var (slot, ways) in _derived)
        {
            if (!slot.IsSupplied)
            {
                Set(slot, Derive(slot, ways));
            }
        }
    }

    // The first way whose inputs have all had a value is used, online or not: changing ways on a fault would make the value jump.
    private Sample Derive(Slot slot, (Derivation Way, Slot[] Inputs)[] ways)
    {
        Span<double> values = stackalloc double[Derivations.MostInputs];
        var (last, unmet) = (slot.Sample, WithoutValue(slot));
        foreach (var (way, inputs) in ways)
        {
            var (quality, complete, time) = (ReadingQuality.Good, true, inputs[0].Sample.Time);
            for (var i = 0; i < inputs.Length; i++)
            {
                ref readonly var input = ref inputs[i].Sample;
                values[i] = input.Value;
                complete &= input.HasValue;
                quality = Sample.Worse(quality, input.Quality);
                time = input.Time is null || input.Time > time ? input.Time : time;
            }

            if (complete)
            {
                slot.DerivedFrom = (way, inputs);
                return last.Then(way.Compute(values[..inputs.Length]), quality, time);
            }

            // A way that lacks an input for good says nothing about whether a value is still to come.
            if (quality != ReadingQuality.NotSupplied)
            {
                unmet = unmet == ReadingQuality.NotSupplied ? quality : Sample.Worse(unmet, quality);
            }
        }

        return last with { Quality = unmet };
    }

    private void Set(Slot slot, in Sample sample)
    {
        if (slot.Sample != sample)
        {
            slot.Sample = sample;
            _changed.Add(slot);
        }
    }
}
