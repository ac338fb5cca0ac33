using Dnp3Outstation.Authentication;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Application.Security;

/// <summary>One master's security statistics: their counts, limits and events, and the answers to reads of groups 121 and 122.</summary>
internal sealed class SecurityStatistics
{
    public const int Number = 18;

    /// <summary>A response's header, a range header and every statistic.</summary>
    public const int SmallestResponse = MasterSession.ResponseHeaderSize + RangeHeaderSize + (Number * ObjectSize);

    private const int RangeHeaderSize = 5, ObjectSize = 7;

    private readonly MasterSession _session;
    private readonly int[] _thresholds = [3, 5, 5, 3, 3, 100, 100, 100, 100, 10, 2, 10, 100, 10, 5, 1, 1, 3];
    private readonly long[] _counts = new long[Number];
    private readonly long[] _limits;
    private readonly byte[] _all = new byte[RangeHeaderSize + (Number * ObjectSize)];

    public SecurityStatistics(MasterSession session, AuthenticationOptions options)
    {
        _session = session;
        Events = new(options.StatisticsClass);
        foreach (var (statistic, threshold) in options.Thresholds ?? Enumerable.Empty<KeyValuePair<SecurityStatistic, int>>())
        {
            _thresholds[(int)statistic] = threshold;
        }

        _limits = Array.ConvertAll(_thresholds, threshold => (long)threshold);
    }

    public SecurityEvents Events { get; }

    /// <summary>The error indication for a header of group 121 or 122, if any. A device's table of requests has no say in these.</summary>
    public static Indications Check(FunctionCode function, in ObjectHeader header) =>
        function != FunctionCode.Read ? Indications.ObjectUnknown
        : header.Group == Variations.StatisticGroup ? Indications.None
        : header.Qualifier == Qualifier.All || header.Qualifier.IsPlainCount() ? Indications.None
        : Indications.ParameterError;

    public Dictionary<SecurityStatistic, long> Snapshot() =>
        Enumerable.Range(0, Number).ToDictionary(index => (SecurityStatistic)index, index => _counts[index]);

    public void Count(SecurityStatistic statistic)
    {
        var index = (int)statistic;
        _counts[index]++;
        if (_counts[index] % _thresholds[index] == 0)
        {
            var clock = _session.Station.Clock;
            Events.Add(SampleOf(index) with { Time = clock.Reported(clock.Now) });
        }
    }

    /// <summary>Counts, and returns whether that has passed the limit. The limit then moves on by the threshold.</summary>
    public bool CountPastLimit(SecurityStatistic statistic)
    {
        Count(statistic);
        if (_counts[(int)statistic] <= _limits[(int)statistic])
        {
            return false;
        }

        MoveLimit(statistic);
        return true;
    }

    public void MoveLimit(SecurityStatistic statistic) => _limits[(int)statistic] = _counts[(int)statistic] + _thresholds[(int)statistic];

    public void PlanAll(ReadPlan plan) => Plan(plan, _all, 0, Number);

    public Indications Plan(ReadPlan plan, in ObjectHeader header)
    {
        if (header.Qualifier == Qualifier.All)
        {
            PlanAll(plan);
            return Indications.None;
        }

        var errors = Indications.None;
        var isList = header.Qualifier.PrefixSize() > 0;
        for (var n = 0; n < (isList ? header.Count : 1); n++)
        {
            var start = header.IndexAt(n);
            var asked = isList ? 1 : header.Count;
            var count = Math.Min(asked, Number - start);
            errors |= count < asked && !header.Qualifier.IsPlainCount() ? Indications.ParameterError : Indications.None;
            if (count > 0)
            {
                Plan(plan, new byte[RangeHeaderSize + (count * ObjectSize)], start, count);
            }
        }

        return errors;
    }

    private Sample SampleOf(int index) => new() { Index = (ushort)index, Value = (uint)_counts[index], Flags = (byte)Quality.Online };

    private void Plan(ReadPlan plan, byte[] encoded, int start, int count)
    {
        var writer = new FragmentWriter(encoded);
        writer.Header(Variations.StatisticGroup, 1, Qualifier.Range8, start, count);
        for (var index = start; index < start + count; index++)
        {
            writer.Advance(ObjectEncoder.Write(writer.Free, Variations.Get(Variations.StatisticGroup, 1), [SampleOf(index)], wrap: false));
        }

        plan.Add().Encoded = encoded;
    }
}
