using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Application;

/// <summary>A counter's counts and series at some moment.</summary>
internal readonly record struct DeltaMark(uint Counts, uint Series);

/// <summary>
/// One master's delta counters. They count from what it last confirmed, so that a lost response loses no counts.
/// <para>
/// Each counter has two marks. A read moves the offered mark to the present count, unless it repeats the read before. The confirm of the
/// fragment that held the counter moves the confirmed mark up to the offered one.
/// </para>
/// </summary>
internal sealed class RunningDeltas(MasterSession session)
{
    private (DeltaMark? Confirmed, DeltaMark Offered, byte Flags)[] _marks =
        new (DeltaMark?, DeltaMark, byte)[session.Station.Database[PointType.Counter].Samples.Length];

    /// <summary>Turns a copy of a running counter into its delta, and returns the mark that a confirm would reach.</summary>
    /// <param name="slot">The counter's slot.</param>
    /// <param name="sample">The copy.</param>
    /// <param name="repeats">Whether to count only as far as the response before did.</param>
    public DeltaMark Offer(int slot, ref Sample sample, bool repeats)
    {
        ref var marks = ref _marks[slot];
        if (marks.Confirmed is null)
        {
            // A counter that was added after the response that is repeated has offered nothing.
            marks.Offered = session.Station.Counts.LoadConfirmed(session.Name, slot);
            marks.Confirmed = marks.Offered;
            marks.Flags = (byte)Quality.Restart;
        }

        var confirmed = marks.Confirmed.Value;
        var counter = session.Station.Database.MarksOf(slot);
        if (!repeats)
        {
            var isOverReported = counter.IsOverReported(confirmed.Counts, sample.Counts);
            marks.Offered = counter.Withholds ? confirmed : new(isOverReported ? confirmed.Counts : sample.Counts, counter.Series);
            var isBroken = isOverReported || marks.Offered.Series != confirmed.Series;
            marks.Flags = (byte)((sample.Flags & ~CountMarks.Discontinuity) | (isBroken ? CountMarks.Discontinuity : 0));
        }

        sample.Value = marks.Offered.Counts - confirmed.Counts;
        sample.Flags = counter.HasOwner ? marks.Flags : sample.Flags;
        return marks.Offered;
    }

    public void Follow(PointMoves moves) => _marks = moves.Moved(PointType.Counter, _marks);

    public void Confirm(int slot, DeltaMark mark)
    {
        if (_marks[slot].Confirmed != mark)
        {
            _marks[slot].Confirmed = mark;
            session.Station.Counts.SaveConfirmed(session.Name, slot, mark);
        }
    }
}
