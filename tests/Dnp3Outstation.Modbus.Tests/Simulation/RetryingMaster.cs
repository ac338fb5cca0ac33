using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Modbus.Tests.Simulation;

/// <summary>A master that sends set-points and pulses, repeats them before and after their answer, and sometimes gives up on one.</summary>
internal sealed class RetryingMaster(BenchMaster line, Random random, ControlLedger ledger)
{
    // By sequence number, the control that an answer belongs to.
    private readonly int[] _controls = new int[16];
    private string? _last;
    private int _sequence;
    private bool _isWaiting;

    public void Listen()
    {
        while (line.Next() is { Length: > 0 } response)
        {
            ledger.Answered(_controls[response[0] & 0x0F], response[^1]);
            _isWaiting = false;
        }
    }

    public void Step()
    {
        if (_last is not null && random.Next(30) == 0)
        {
            line.Send(_last);
        }
        else if (random.Next(_isWaiting ? 150 : 15) == 0)
        {
            _sequence = (_sequence + 1) & 0x0F;
            _last = $"{0xC0 | _sequence:X2} 05 {NextControl()} 00";
            _isWaiting = true;
            line.Send(_last);
        }
    }

    private string NextControl()
    {
        var coil = random.Next(2 * ModelDevice.CoilCount);
        var isPulse = coil < ModelDevice.CoilCount && ledger.IsFree(coil);
        var control = _controls[_sequence] = ledger.Next(isPulse ? coil : null);
        return isPulse ? $"0C01 17 01 {coil:X2} 01 01 2C010000 00000000" : $"2902 17 01 00 {ProfileBench.Word(control)}";
    }
}
