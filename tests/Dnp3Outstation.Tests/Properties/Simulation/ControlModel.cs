namespace Dnp3Outstation.Tests.Properties.Simulation;

/// <summary>Which controls may fire, judged from the requests that reach the outstation whole. Each has its own value.</summary>
internal sealed class ControlModel
{
    private const int SelectTimeout = 5000;

    private readonly HashSet<int> _allowed = [];
    private readonly HashSet<int> _fired = [];
    private readonly List<string> _faults = [];
    private byte[] _last = [];
    private int _lastAt;

    public int Operated { get; private set; }

    public int Refused { get; private set; }

    /// <summary>An analog output block for index 0.</summary>
    public static byte[] Block(int value) => [41, 1, 0x17, 1, 0, .. BitConverter.GetBytes(value), 0];

    public void Arrives(byte[] request, int now)
    {
        if (request[1] == 0 || request.SequenceEqual(_last))
        {
            return;
        }

        var isSelected = _last is [var control, 3, .. var objects]
            && request[1] == 4 && ((request[0] - control) & 0x0F) == 1 && objects.SequenceEqual(request.AsSpan(2))
            && now - _lastAt <= SelectTimeout;
        if (isSelected || request[1] == 5)
        {
            _allowed.Add(BitConverter.ToInt32(request, 7));
        }

        (_last, _lastAt) = (request, now);
        Operated += isSelected ? 1 : 0;
    }

    public void ConnectionChanged() => _last = [];

    // The outstation would swallow an exception from a handler, so faults are kept for later.
    public void Fires(int value)
    {
        if (!_fired.Add(value) || !_allowed.Contains(value))
        {
            _faults.Add($"Control {value} fired {(_allowed.Contains(value) ? "twice" : "without its select")}.");
        }
    }

    public void Answered(byte[] request, byte[] response)
    {
        if (request[1] is 4 or 5)
        {
            Assert.Equal(request[2..^1], response[4..^1]);
            Assert.True(response[^1] != 0 || _fired.Contains(BitConverter.ToInt32(request, 7)), "A control succeeded without firing.");
            Refused += response[^1] is 1 or 2 ? 1 : 0;
        }
    }

    public void Check() => Assert.Empty(_faults);
}
