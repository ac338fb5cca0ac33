using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Application;

/// <summary>The select that an operate must match.</summary>
internal sealed class Selection
{
    private readonly OctetBuffer _objects = new();
    private int _sequence;
    private TimeSpan _selectedAt;

    public void Arm(in Request select, ReadOnlySpan<byte> objects)
    {
        _objects.Set(objects);
        (_sequence, _selectedAt) = (select.Sequence, select.ArrivedAt);
    }

    public void End() => _objects.Clear();

    /// <summary>Ends the selection, as every request does, and says whether this request may operate on it.</summary>
    public CommandStatus Take(in Request request, ReadOnlySpan<byte> objects, TimeSpan timeout)
    {
        var matches = !_objects.IsEmpty && request.Sequence == ((_sequence + 1) & 0x0F) && objects.SequenceEqual(_objects.Span);
        End();
        return !matches ? CommandStatus.NoSelect
            : request.ArrivedAt - _selectedAt > timeout ? CommandStatus.Timeout
            : CommandStatus.Success;
    }
}
