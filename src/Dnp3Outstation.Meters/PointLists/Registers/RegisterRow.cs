using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.PointLists.Registers;

/// <summary>A row of a register map, with what its unit's poller knows of it. The poller's lock guards what is not atomic.</summary>
internal sealed class RegisterRow(ListedPoint point)
{
    private long _writtenAt;

    public ListedPoint Point => point;

    public RegisterSource Source { get; } = point.Source!;

    /// <summary>Set if another register scales this one.</summary>
    public ScaledNumber? Scaled { get; private init; }

    /// <summary>Set if this row is read only to scale others, and is never published.</summary>
    public ScaleContent? Scale { get; private init; }

    /// <summary>The latest value, which may be waiting for the end of its poll.</summary>
    public double Value { get; set; }

    public ReadingQuality Quality { get; set; }

    /// <summary>The latest value of a text.</summary>
    public string? Text { get; set; }

    /// <summary>The block that has the registers as they were last read; null if that read failed.</summary>
    public ReadBlock? ReadBy { get; set; }

    public bool IsUnpublished { get; set; }

    /// <summary>Whether the log has said why the row is not online.</summary>
    public bool IsReported { get; set; }

    /// <summary>Whether the row's block is not answered, although the unit's others are.</summary>
    public bool IsSilent { get; set; }

    /// <summary>Whether the output read as on, with no write since; null if that is not known.</summary>
    public bool? KnownState { get; set; }

    /// <summary>The unit's count of writes when this row's latest one began or ended. A read that began earlier is out of date.</summary>
    public long WrittenAt
    {
        get => Volatile.Read(ref _writtenAt);
        set => Volatile.Write(ref _writtenAt, value);
    }

    /// <summary>A row for each point, and one for each register that scales them.</summary>
    public static RegisterRow[] Of(IEnumerable<ListedPoint> points)
    {
        List<RegisterRow> rows = [];
        Dictionary<RegisterSource, ScaleContent> scales = [];
        foreach (var point in points)
        {
            if (point is not { ScaleRegister.Source: { } source, Source.Readable: true })
            {
                rows.Add(new(point));
                continue;
            }

            if (scales.TryAdd(source, new()))
            {
                rows.Add(new(new(point.Row, ListedType.Analog, 0, point.Name) { Source = source }) { Scale = scales[source] });
            }

            rows.Add(new(point) { Scaled = new(point, scales[source]) });
            scales[source].Users.Add(rows[^1]);
        }

        return [.. rows];
    }
}
