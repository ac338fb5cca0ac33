using System.Text.Unicode;
using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.Profiles;

/// <summary>
/// Carries one outstation's registers to its points, and holds events back to the scan times. Guarded by the feed's lock.
/// </summary>
internal sealed class Bindings
{
    // Up to this many points it is quicker to look at all of them than to keep an index by quantity.
    private const int MostWithoutIndex = 256;
    private const int LongestText = 255;
    private const Quality NeverShown = (Quality)byte.MaxValue;
    private const Quality Discontinuity = Quality.ReferenceError;

    private readonly Registers _registers;
    private readonly Binding[] _bindings;
    private readonly Scan[] _scans;
    private Dictionary<Slot, int[]>? _bySlot;
    private int[] _withoutSlot = [];
    private bool _lacksTallies = true;

    public Bindings(ProfileMap map, Registers registers)
    {
        Map = map;
        _registers = registers;
        _bindings = new Binding[map.Rows.Count];
        _scans = [new() { Period = map.BinaryScanTime }, new() { Period = map.AnalogScanTime }];
        for (var n = 0; n < _bindings.Length; n++)
        {
            Bind(n, map.Rows[n].Source);
        }

        Want(map.AlsoWanted);
    }

    public ProfileMap Map { get; }

    /// <summary>When the next scan that has something to look at is due.</summary>
    public TimeSpan? NextScan => Earlier(_scans[0].Due, _scans[1].Due);

    public static TimeSpan? Earlier(TimeSpan? a, TimeSpan? b) => a is null || b < a ? b : a;

    public (PointSource? Source, Signal? Signal) this[Point point] =>
        _bindings[Map.NumberOf(point)] is var binding ? (binding.Source, binding.Signal) : default;

    public void Bind(int number, PointSource? source)
    {
        var signal = source is null || source.Quantity == default ? null : _registers.Resolve(Describe(Map.Rows[number].Point, source));
        Want(source?.Inputs ?? []);
        _bindings[number] = new() { Point = Map.Rows[number].Point, Source = source, Signal = signal, Quality = NeverShown };
        _bySlot = null;
        _lacksTallies = true;
    }

    /// <summary>The tally of a point that was last shown as online. A freeze takes nothing from any other.</summary>
    public Tally? OnlineTallyOf(Point point) =>
        _bindings[Map.NumberOf(point)] is var binding && binding.Quality.HasFlag(Quality.Online) ? binding.Tally : null;

    /// <summary>Gives the points that have been bound to counts their tallies, which takes a running outstation and its store.</summary>
    public void OpenTallies(UpdateBatch batch)
    {
        if (!_lacksTallies)
        {
            return;
        }

        _lacksTallies = false;
        _registers.Tallies.Follow(Map);
        for (var n = 0; n < _bindings.Length; n++)
        {
            ref var binding = ref _bindings[n];
            var point = binding.Point;
            if (binding is { Tally: null, Signal: Slot slot, Source: { } source } && Tallies.Covers(point, slot))
            {
                var tally = _registers.Tallies.Open(point, source, slot);
                binding.Tally = tally;
                if (point is Counter counter)
                {
                    // The stored total goes first, so that the first event's delta has what was counted while the outstation was down.
                    batch.SetCount(counter, 0, tally.Total, tally.Series, tally.Retracted, Quality.Restart, mode: UpdateMode.ValueOnly);
                }
            }
        }
    }

    /// <summary>Makes the next full refresh write the point even if its value has not changed.</summary>
    public void Invalidate(Point point) => _bindings[Map.NumberOf(point)].Quality = NeverShown;

    public void InvalidateAll()
    {
        foreach (ref var binding in _bindings.AsSpan())
        {
            binding.Quality = NeverShown;
        }
    }

    /// <summary>Adds what has changed to a batch.</summary>
    /// <param name="session">What computed points are given.</param>
    /// <param name="batch">Takes the changes.</param>
    /// <param name="now">The monotonic time.</param>
    /// <param name="changed">The slots that changed, or null to look at every point.</param>
    /// <param name="quietly">Whether these are starting values, which make no events.</param>
    public void Refresh(ProfileSession session, UpdateBatch batch, TimeSpan now, IReadOnlyList<Slot>? changed, bool quietly)
    {
        foreach (ref var scan in _scans.AsSpan())
        {
            scan.IsOpen = !(now < scan.Last + scan.Period);
            changed = scan.IsOpen && scan.HasWork ? null : changed;
        }

        if (changed is null || _bindings.Length <= MostWithoutIndex || changed.Count > _bindings.Length / 8)
        {
            for (var n = 0; n < _bindings.Length; n++)
            {
                Refresh(n, session, batch, quietly);
            }
        }
        else
        {
            _bySlot ??= IndexBySlot();
            for (var n = 0; n < changed.Count; n++)
            {
                Refresh(_bySlot.GetValueOrDefault(changed[n]), session, batch, quietly);
            }

            Refresh(_withoutSlot, session, batch, quietly);
        }

        foreach (ref var scan in _scans.AsSpan())
        {
            if (scan.IsOpen && scan.HasWork)
            {
                scan.Last = now;
                scan.HasWork = false;
            }
        }
    }

    private static QuantityInfo Describe(Point point, PointSource source) => source.Quantity.Standard ?? new(
        source.Quantity,
        point.Type switch
        {
            PointType.BinaryInput => QuantityKind.State,
            PointType.DoubleBitInput => QuantityKind.DoubleState,
            PointType.BinaryOutput => QuantityKind.Output,
            PointType.Counter => QuantityKind.Counter,
            PointType.AnalogOutput => QuantityKind.Setpoint,
            PointType.OctetString => QuantityKind.Text,
            _ => QuantityKind.Measurement,
        },
        source.Unit);

    private static Quality Flags(ReadingQuality quality, PointType type) => quality switch
    {
        ReadingQuality.OverRange when type is PointType.AnalogInput or PointType.AnalogOutput => Quality.Online | Quality.OverRange,
        ReadingQuality.Good or ReadingQuality.OverRange => Quality.Online,
        ReadingQuality.Pending => Quality.Restart,
        ReadingQuality.CommunicationLost => Quality.CommLost,
        _ => Quality.None,
    };

    // A profile's own code runs here, and its fault must cost only its own point.
    private static Sample WorkOut(ref Binding binding, PointSource source, ProfileSession session)
    {
        try
        {
            var sample = SampleOf(binding, source, session);
            sample.Value = sample.HasValue && binding.Point.Type != PointType.OctetString ? source.Scaled(sample.Value) : sample.Value;
            binding.HasFailed = false;
            return sample;
        }
        catch (Exception exception) when (exception is not OutOfMemoryException)
        {
            if (!binding.HasFailed)
            {
                session.Logger.PointFailed(exception, binding.Point);
            }

            binding.HasFailed = true;
            return new(0, ReadingQuality.Unavailable, HasValue: false);
        }
    }

    private static Sample SampleOf(in Binding binding, PointSource source, ProfileSession session) =>
        binding.Tally is { } tally ? tally.Sample
        : binding.Signal is { } signal ? signal.Sample
        : source.Fixed is { } constant ? new(constant, ReadingQuality.Good, HasValue: true)
        : Computed(source.Compute!(session));

    private static Sample Computed(Reading reading) =>
        default(Sample).Then(reading.Value, reading.Quality, reading.Time, reading.Text);

    private static void ShowText(ref Binding binding, string? text, UpdateBatch batch)
    {
        // A string has no flags, so one that is lost can only keep its last value. An overlong one ends at a whole character.
        if (string.IsNullOrEmpty(text) || (text == binding.Text && binding.Quality != NeverShown))
        {
            return;
        }

        binding.Text = text;
        binding.Quality = Quality.Online;
        Span<byte> octets = stackalloc byte[LongestText];
        Utf8.FromUtf16(text, octets, out _, out var length);
        batch.Set<ReadOnlyMemory<byte>>((OctetString)binding.Point, octets[..length].ToArray());
    }

    private void Want(IReadOnlyList<Quantity> quantities)
    {
        foreach (var quantity in quantities)
        {
            _registers.Resolve(quantity);
        }
    }

    private Dictionary<Slot, int[]> IndexBySlot()
    {
        var numbers = Enumerable.Range(0, _bindings.Length).ToLookup(n => _bindings[n].Signal as Slot);
        _withoutSlot = [.. numbers[null]];
        return numbers.Where(group => group.Key is not null).ToDictionary(group => group.Key!, group => group.ToArray());
    }

    private void Refresh(ReadOnlySpan<int> numbers, ProfileSession session, UpdateBatch batch, bool quietly)
    {
        foreach (var number in numbers)
        {
            Refresh(number, session, batch, quietly);
        }
    }

    private void Refresh(int number, ProfileSession session, UpdateBatch batch, bool quietly)
    {
        ref var binding = ref _bindings[number];
        if (binding.Source is not { } source)
        {
            return;
        }

        if (binding is { Tally: null, Signal: { } signal } && source.Adjust is null)
        {
            Show(ref binding, signal.Sample, source.Linear(signal.Sample.Value), session, batch, quietly);
        }
        else
        {
            var sample = WorkOut(ref binding, source, session);
            Show(ref binding, sample, sample.Value, session, batch, quietly);
        }
    }

    private void Show(ref Binding binding, in Sample sample, double scaled, ProfileSession session, UpdateBatch batch, bool quietly)
    {
        var point = binding.Point;
        if (point.Type == PointType.OctetString)
        {
            ShowText(ref binding, sample.Text, batch);
            return;
        }

        var source = binding.Source!;
        var isCounter = point.Type == PointType.Counter;
        var tally = isCounter ? binding.Tally : null;
        var value = sample.HasValue ? scaled : binding.Value;
        value = isCounter ? Math.Truncate(value) % (source.Rollover ?? double.PositiveInfinity) : value;
        var quality = Flags(sample.Quality, point.Type) | (tally?.ShowsDiscontinuity == true ? Discontinuity : Quality.None);
        var history = (tally?.Total ?? 0, tally?.Series ?? 0);
        ref var scan = ref _scans[point.Type <= PointType.BinaryOutput ? 0 : 1];
        if (value.Equals(binding.Value) && quality == binding.Quality && history == binding.History && !(binding.AwaitsScan && scan.IsOpen))
        {
            return;
        }

        var isStillEmpty = binding.Quality is NeverShown or Quality.Restart
            && sample.Quality is ReadingQuality.Pending or ReadingQuality.NotSupplied;
        var isQuiet = quietly || source.Fixed is not null || isStillEmpty;
        var mode = !source.MakesEvents ? UpdateMode.ValueOnly
            : isQuiet ? UpdateMode.Initial
            : scan.IsOpen ? UpdateMode.Detect
            : UpdateMode.ValueOnly;
        scan.HasWork |= source.MakesEvents && !isQuiet;
        binding.Value = value;
        binding.Quality = quality;
        binding.History = history;
        binding.AwaitsScan = source.MakesEvents && mode == UpdateMode.ValueOnly;
        var time = sample.Time is null ? null : Map.ToWire(sample.Time);
        if (tally is not null && double.IsFinite(value))
        {
            batch.SetCount((Counter)point, (long)(value % (1L << 32)), tally.Total, tally.Series, tally.Retracted, quality, time, mode);
        }
        else
        {
            batch.SetNumber(point, value, quality, time, mode);
        }

        if (mode == UpdateMode.Detect)
        {
            session.Scanned(point, value, quality, time, batch);
        }
    }

    private struct Binding
    {
        public Point Point;
        public PointSource? Source;
        public Signal? Signal;
        public Tally? Tally;
        public (uint Total, uint Series) History;
        public double Value;
        public string? Text;
        public Quality Quality;
        public bool AwaitsScan;
        public bool HasFailed;
    }

    private struct Scan
    {
        public TimeSpan Period;
        public TimeSpan? Last;
        public bool IsOpen;
        public bool HasWork;

        public readonly TimeSpan? Due => HasWork ? Last + Period : null;
    }
}
