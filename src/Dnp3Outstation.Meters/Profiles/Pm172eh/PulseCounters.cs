using System.Buffers.Binary;
using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.Profiles.Pm172eh;

/// <summary>
/// What the two digital inputs drive: the four pulse counters, unless the backend has counters of its own, and the external
/// synchronisation of demands. Guarded by the meter's lock.
/// </summary>
/// <remarks>
/// Each counter has an <see cref="Origin"/>:
/// <code>
/// Unused        it is given an input, or has a stored count    Own
/// Unused, Own   the backend gives a good count for it          Backend, for good
/// </code>
/// A pulse is an input that is online and open at one refresh, and online and closed at the next.
/// </remarks>
internal sealed class PulseCounters(Pm172ehSession session)
{
    public const int Rollover = 1_000_000;

    private const string StateKey = "pm172eh.pulses";
    private const int Count = 4;

    private static readonly Quantity[] Inputs = [Quantity.Input(1), Quantity.Input(2)];
    private static readonly Quantity[] Supplied = [.. Enumerable.Range(1, Count).Select(Quantity.Pulses)];

    private readonly int[] _counts = new int[Count];
    private readonly Origin[] _origins = new Origin[Count];
    private readonly bool[] _wasOpen = new bool[Inputs.Length];

    private enum Origin
    {
        Unused,
        Own,
        Backend,
    }

    public void Start()
    {
        if (session.Outstation.GetState(StateKey) is { Length: Count * sizeof(int) } stored)
        {
            for (var counter = 0; counter < Count; counter++)
            {
                _counts[counter] = BinaryPrimitives.ReadInt32LittleEndian(stored.AsSpan(counter * sizeof(int)));
            }
        }
    }

    /// <summary>The source of a pulse counter that counts here; null for any other point.</summary>
    public PointSource? OwnSource(DataPoint row) => CounterOf(row) is { } counter && _origins[counter] == Origin.Own
        ? PointSource.Computed(_ => Read(counter)) with { MakesEvents = false }
        : null;

    public void Refresh(UpdateBatch batch)
    {
        for (var input = 0; input < Inputs.Length; input++)
        {
            var state = session.Read(Inputs[input]);
            var hasClosed = _wasOpen[input] && state is { IsOnline: true, Value: not 0 };
            _wasOpen[input] = state is { IsOnline: true, Value: 0 };
            if (hasClosed)
            {
                TakePulse(input, batch);
            }
        }

        for (var counter = 0; counter < Count; counter++)
        {
            var wasOwn = _origins[counter] == Origin.Own;
            if (session.Read(Supplied[counter]).IsOnline)
            {
                _origins[counter] = Origin.Backend;
            }
            else if (_origins[counter] == Origin.Unused && (InputOf(counter) >= 0 || _counts[counter] != 0))
            {
                _origins[counter] = Origin.Own;
            }

            if (wasOwn != (_origins[counter] == Origin.Own))
            {
                session.Rebind(DataPoints.Find(PointType.Counter, DataPoints.FirstPulseCounter + counter)!);
            }
        }
    }

    /// <summary>Zeroes the pulse counters among these points, and returns a way to give the counts back.</summary>
    public Action<UpdateBatch> Clear(IEnumerable<DataPoint> rows, UpdateBatch batch)
    {
        (int Counter, int Counts)[] taken = [.. rows.Select(CounterOf).OfType<int>().Select(counter => (counter, _counts[counter]))];
        Array.ForEach(taken, each => Add(each.Counter, -each.Counts, batch));
        return later => Array.ForEach(taken, each => Add(each.Counter, each.Counts, later));
    }

    private static int? CounterOf(DataPoint row) => row.Measure == Measure.Pulses ? row.Index - DataPoints.FirstPulseCounter : null;

    private int InputOf(int counter) => session.Setup[Ao.PulseCounters.Start(counter)] - 1;

    // While its input is unknown a counter may be missing pulses.
    private Reading Read(int counter) =>
        new(default, _counts[counter], InputOf(counter) is >= 0 and var input ? session.Read(Inputs[input]).Quality : ReadingQuality.Good);

    private void TakePulse(int input, UpdateBatch batch)
    {
        for (var counter = 0; counter < Count; counter++)
        {
            if (InputOf(counter) == input && _origins[counter] != Origin.Backend)
            {
                Add(counter, session.Setup[Ao.PulseCounters.Start(counter) + 1], batch);
            }
        }

        if ((session.Setup[Ao.SyncInputs] & (1 << input)) != 0)
        {
            session.EndDemandPeriod();
        }
    }

    private void Add(int counter, int counts, UpdateBatch batch)
    {
        _counts[counter] = (_counts[counter] + counts) % Rollover;
        Span<byte> octets = stackalloc byte[Count * sizeof(int)];
        for (var n = 0; n < Count; n++)
        {
            BinaryPrimitives.WriteInt32LittleEndian(octets[(n * sizeof(int))..], _counts[n]);
        }

        batch.SetState(StateKey, octets);
    }
}
