namespace Dnp3Outstation.Tests.Properties.Simulation;

/// <summary>
/// A master's application layer, by the standard: it takes only the fragment that it expects, confirms only what it has taken, and
/// repeats an unanswered request with the same sequence.
/// </summary>
internal sealed class ModelMaster(EventModel events, ControlModel controls, Action<byte[]> send)
{
    private byte[]? _request;
    private byte[] _lastUnsolicited = [];
    private bool _expectsFirst;
    private int _sequence;

    public int UnsolicitedWithEvents { get; private set; }

    /// <summary>The last fragment that answered the latest request.</summary>
    public byte[]? Answer { get; private set; }

    public void Request(byte function, byte[] objects)
    {
        _sequence = (_sequence + 1) & 0x0F;
        (_request, _expectsFirst, Answer) = ([(byte)(0xC0 | _sequence), function, .. objects], true, null);
        send(_request);
    }

    /// <summary>Sends the request again if it is unanswered, and returns it then.</summary>
    public byte[]? Retry()
    {
        if (_request is null || !_expectsFirst)
        {
            return null;
        }

        send(_request);
        return _request;
    }

    public void Receive(byte[] fragment)
    {
        var control = fragment[0];
        if ((control & 0x10) != 0)
        {
            if (!fragment.SequenceEqual(_lastUnsolicited))
            {
                events.Take(_lastUnsolicited = fragment);
                UnsolicitedWithEvents += fragment.Length > 4 ? 1 : 0;
            }
        }
        else if (_request is not null && (control & 0x8F) == (_expectsFirst ? 0x80 | _sequence : (_sequence + 1) & 0x0F))
        {
            events.Take(fragment);
            controls.Answered(_request, fragment);
            (_sequence, _expectsFirst, Answer) = (control & 0x0F, false, fragment);
            _request = (control & 0x40) == 0 ? _request : null;
        }
        else
        {
            return;
        }

        if ((control & 0x20) != 0)
        {
            send([(byte)(0xC0 | (control & 0x1F)), 0]);
        }
    }
}
