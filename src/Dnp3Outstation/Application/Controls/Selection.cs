using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Application;

/// <summary>
/// The select that an operate must match, in select before operate.
/// <code>
/// State   Known by                   Event                           Next
/// any                                a select                        Open
/// Open    _openedBy is that select   all its controls are accepted   Armed
/// Armed   _objects is not empty      the matching operate            None, and the operate goes ahead if it is in time
/// any                                any other request               None
/// any                                a restart or a broken path      None
/// </code>
/// </summary>
internal sealed class Selection
{
    private OctetBuffer _objects;
    private long? _openedBy;
    private int _sequence;
    private int? _user;
    private TimeSpan _selectedAt;

    public void Arm(in Request select, ReadOnlySpan<byte> objects)
    {
        if (_openedBy == select.Serial)
        {
            _objects.Set(objects);
            _sequence = select.Sequence;
            _user = select.Source.User?.Number;
            _selectedAt = select.ArrivedAt;
        }
    }

    public void End()
    {
        _objects.Clear();
        _openedBy = null;
    }

    /// <summary>Ends the selection, as every request does, and says whether this request may operate on it.</summary>
    public CommandStatus Take(in Request request, ReadOnlySpan<byte> objects, TimeSpan timeout)
    {
        var matches = !_objects.IsEmpty && request.Sequence == ((_sequence + 1) & 0x0F) && objects.SequenceEqual(_objects.Span)
            && request.Source.User?.Number == _user;
        End();
        if (request.Function == FunctionCode.Select)
        {
            _openedBy = request.Serial;
        }

        return !matches ? CommandStatus.NoSelect
            : request.ArrivedAt - _selectedAt > timeout ? CommandStatus.Timeout
            : CommandStatus.Success;
    }
}
