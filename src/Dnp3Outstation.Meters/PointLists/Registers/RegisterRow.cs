using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.PointLists.Registers;

/// <summary>A row of a register map, with what its unit's poller knows of it. The poller's lock guards what is not atomic.</summary>
internal sealed class RegisterRow(ListedPoint point)
{
    private long _writtenAt;

    public ListedPoint Point => point;

    public RegisterSource Source => point.Source!;

    /// <summary>The latest reading, which may be waiting for the end of its poll.</summary>
    public Reading Latest { get; set; }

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
}
