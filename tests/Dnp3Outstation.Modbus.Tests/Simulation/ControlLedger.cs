namespace Dnp3Outstation.Modbus.Tests.Simulation;

/// <summary>
/// What masters were told and what reached the device, judged by nothing but their order. Controls are numbered as they are sent: a
/// set-point carries its number as its value, and a pulse is known by its coil.
/// </summary>
internal sealed class ControlLedger
{
    private const int Success = 0;
    private const int MayHaveActed = 18;

    private readonly Dictionary<int, int> _statuses = [];
    private readonly HashSet<int> _arrived = [];
    private readonly Dictionary<int, int> _pulseOfCoil = [];
    private int _latestArrived;

    public int Sent { get; private set; }

    public List<string> Faults { get; } = [];

    public int CountOf(int status) => _statuses.Values.Count(each => each == status);

    public int Next(int? coil = null)
    {
        Sent++;
        if (coil is { } pulsed)
        {
            _pulseOfCoil[pulsed] = Sent;
        }

        return Sent;
    }

    /// <summary>Whether the coil's last pulse has been answered, so that a write to it can be told from the next pulse's.</summary>
    public bool IsFree(int coil) => !_pulseOfCoil.TryGetValue(coil, out var control) || _statuses.ContainsKey(control);

    public void PulseArrived(int coil) => Arrived(_pulseOfCoil[coil]);

    public void Arrived(int control)
    {
        Require(_arrived.Add(control), $"Control {control} reached the device twice.");
        Require(!_statuses.TryGetValue(control, out var status), $"Control {control} reached the device after its answer, {status}.");
        Require(control >= _latestArrived, $"Control {control} reached the device after control {_latestArrived}.");
        _latestArrived = Math.Max(_latestArrived, control);
    }

    public void Answered(int control, int status)
    {
        Require(_statuses.GetValueOrDefault(control, status) == status, $"A retry of control {control} got another status, {status}.");
        var isTrue = status == MayHaveActed || (status == Success) == _arrived.Contains(control);
        Require(isTrue, $"Status {status} of control {control} is untrue.");
        _statuses[control] = status;
    }

    private void Require(bool holds, string fault)
    {
        if (!holds)
        {
            Faults.Add(fault);
        }
    }
}
