using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Application;

/// <summary>Walks the points that a header names, as runs of slots, and notes whether it named any that do not exist.</summary>
internal ref struct PointSelector
{
    private readonly PointTable _table;
    private readonly ObjectHeader _header;
    private readonly int _end;
    private int _next;
    private int _wanted;

    public PointSelector(PointTable table, ObjectHeader header, OutstationOptions options)
    {
        _table = table;
        _wanted = header.Qualifier == Qualifier.All ? int.MaxValue : header.Count;
        _header = header;
        var isRange = header.Qualifier.IsRange() || (header.Qualifier.IsPlainCount() && options.StaticQualifier >= ResponseQualifier.Echo);
        _next = isRange ? table.FirstSlotFrom(header.Start) : 0;
        _end = isRange ? table.FirstSlotFrom(header.Start + header.Count) : table.Samples.Length;
        MustAllExist = isRange || header.Qualifier.PrefixSize() > 0;
    }

    public Range Current { get; private set; }

    /// <summary>Once the walk is over: a parameter error if part of a range, or a listed index, has no point.</summary>
    public readonly Indications Errors => MustAllExist && _wanted > 0 ? Indications.ParameterError : Indications.None;

    private bool MustAllExist { get; }

    public bool MoveNext()
    {
        if (_header.Qualifier.PrefixSize() > 0)
        {
            while (_next < _header.Count)
            {
                var slot = _table.SlotOf(_header.IndexAt(_next));
                _next++;
                if (slot >= 0)
                {
                    return Yield(slot, slot + 1);
                }
            }

            return false;
        }

        while (_next < _end && !_table.Exists(_next))
        {
            _next++;
        }

        var start = _next;
        var stop = start + Math.Min(_wanted, _end - start);
        _next = _table.Kind.IsFrozen ? start : stop;
        while (_next < stop && _table.Exists(_next))
        {
            _next++;
        }

        return _next > start && Yield(start, _next);
    }

    private bool Yield(int start, int end)
    {
        Current = start..end;
        _wanted -= end - start;
        return true;
    }
}
