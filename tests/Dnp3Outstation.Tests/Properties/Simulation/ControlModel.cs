namespace Dnp3Outstation.Tests.Properties.Simulation;

/// <summary>Which of one master's controls may operate, judged from the requests that reach the outstation whole.</summary>
internal sealed class ControlModel(DeviceModel device)
{
    private const int SelectTimeout = 5000;

    private byte[] _last = [];
    private int _lastAt;
    private bool _lastCameByTcp;
    private bool _isSelectionEnded;

    public int Operated { get; private set; }

    public int Refused { get; private set; }

    /// <summary>An analog output block for index 0.</summary>
    public static byte[] Block(int value) => [41, 1, 0x17, 1, 0, .. BitConverter.GetBytes(value), 0];

    public void Arrives(byte[] request, bool byTcp, int now)
    {
        if (request[1] == 0)
        {
            return;
        }

        _lastCameByTcp = byTcp;
        if (request.SequenceEqual(_last))
        {
            return;
        }

        var isSelected = !_isSelectionEnded && _last is [var control, 3, .. var objects]
            && request[1] == 4 && ((request[0] - control) & 0x0F) == 1 && objects.SequenceEqual(request.AsSpan(2))
            && now - _lastAt <= SelectTimeout;
        if (isSelected || request[1] == 5)
        {
            device.Allow(BitConverter.ToInt32(request, 7), request[0] & 0x0F);
        }

        _last = request;
        _lastAt = now;
        _isSelectionEnded = false;
        Operated += isSelected ? 1 : 0;
    }

    public void BroadcastArrives(byte[] request)
    {
        EndSelection();
        if (request[1] == 6)
        {
            device.Allow(BitConverter.ToInt32(request, 7), sequence: -1);
        }
    }

    public void EndSelection() => _isSelectionEnded = true;

    /// <summary>The outstation has learnt that the master's TCP connection is over, or that all of them are.</summary>
    public void ConnectionEnded(bool onlyTcp) => _last = onlyTcp && !_lastCameByTcp ? _last : [];

    public void Answered(byte[] request, byte[] response)
    {
        if (request[1] is 4 or 5)
        {
            Assert.Equal(request[2..^1], response[4..^1]);
            Assert.True(response[^1] != 0 || device.HasArrived(BitConverter.ToInt32(request, 7)), "A control succeeded without arriving.");
            Refused += response[^1] is 1 or 2 ? 1 : 0;
        }
    }
}
