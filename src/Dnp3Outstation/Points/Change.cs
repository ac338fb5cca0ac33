using System.Runtime.CompilerServices;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Points;

internal enum ChangeKind : byte
{
    Value,
    Count,
    Quality,
    Options,
    Freeze,
    FreezeAndClear,
}

/// <summary>One entry of a batch, checked when it is made so that applying it cannot fail.</summary>
internal readonly record struct Change(
    Point Point, ChangeKind Kind, double Value, byte Flags, Timestamp? Time, UpdateMode Mode, object? Extra = null)
{
    private const double CounterModulus = 4294967296.0;

    /// <summary>For a count, what its owner says of it.</summary>
    public (uint Total, uint Series) History { get; init; }

    /// <summary>Whether it gives the point a present value or quality.</summary>
    public bool SetsValue => Kind is ChangeKind.Value or ChangeKind.Count or ChangeKind.Quality && Mode != UpdateMode.EventOnly;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Change Of<T>(Point<T> point, T value, Quality quality, Timestamp? time, UpdateMode mode)
    {
        ArgumentNullException.ThrowIfNull(point);
        return value switch
        {
            double number => new(point, ChangeKind.Value, number, (byte)((int)quality & 0x7F), time, mode),
            bool state => new(point, ChangeKind.Value, state ? 1 : 0, FlagsFor(point, quality), time, mode),
            long count => new(point, ChangeKind.Value, unchecked((uint)count), FlagsFor(point, quality), time, mode),
            DoubleBit state => OfNumber(point, (int)state, quality, time, mode),
            Interval interval => new(point, ChangeKind.Value, interval.Count, interval.Unit, interval.Start, UpdateMode.ValueOnly),
            ReadOnlyMemory<byte> { Length: >= 1 and <= 255 } octets => new(point, ChangeKind.Value, 0, 0, time, mode, octets.ToArray()),
            _ => throw new ArgumentException($"{point}: the value must have from 1 to 255 octets."),
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Change OfNumber(Point point, double value, Quality quality, Timestamp? time, UpdateMode mode)
    {
        var (number, isUsable) = point.Type switch
        {
            PointType.AnalogInput or PointType.AnalogOutput => (value, true),
            PointType.BinaryInput or PointType.BinaryOutput => (value == 0 ? 0 : 1, double.IsFinite(value)),
            PointType.DoubleBitInput => (value, value is 0 or 1 or 2 or 3),
            PointType.Counter => (unchecked((uint)(long)(value % CounterModulus)), double.IsFinite(value)),
            _ => throw new ArgumentException($"{point} does not hold a number."),
        };
        return isUsable
            ? new(point, ChangeKind.Value, number, FlagsFor(point, quality), time, mode)
            : OfQuality(point, quality & ~Quality.Online, time, mode);
    }

    public static Change OfQuality(Point point, Quality quality, Timestamp? time, UpdateMode mode) =>
        point.Type is PointType.OctetString or PointType.TimeAndInterval
            ? throw new ArgumentException($"{point} has no quality.")
            : new(point, ChangeKind.Quality, 0, FlagsFor(point, quality), time, mode);

    // The top bits of the octet carry a binary point's state, which a quality must never alter.
    private static byte FlagsFor(Point point, Quality quality) =>
        (byte)((int)quality & (point.Type <= PointType.BinaryOutput ? 0x3F : 0x7F));
}
