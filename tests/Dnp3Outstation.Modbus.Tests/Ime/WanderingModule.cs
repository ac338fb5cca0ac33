using System.Buffers.Binary;

namespace Dnp3Outstation.Modbus.Tests.Ime;

/// <summary>
/// A seeded module whose clock steps back and forth, and which loses, refuses and fails requests. It keeps its own account of what it
/// has logged, and of which records a reader can get at all. Record n of a log holds n, so each can be told from every other.
/// </summary>
internal sealed class WanderingModule
{
    /// <summary>KTA 200 and KTV 1.0, at which a count is 1 kWh or 0.01 W.</summary>
    public const int WattHoursInCount = 1000;

    private readonly Random _random;
    private readonly Random _faults;
    private readonly SimulatedModule _device;
    private readonly int _realTimeSeconds;
    private readonly int _realTimePerPage;
    private DateTime _clock = new(2021, 6, 10, 12, 0, 0);
    private int _faultsLeft;
    private byte _fault;

    public WanderingModule(int seed, Func<ModuleForm, SimulatedModule> connect)
    {
        _random = new Random(seed);
        _faults = new Random(~seed);

        // Where the cursor does not move, what can be reached is simple to say only for a search from the oldest record.
        var moves = seed % 4 != 0;
        Form = new ModuleForm(moves, Pick(moves ? Enum.GetValues<SeekForm>() : [SeekForm.Inclusive, SeekForm.Exclusive]),
            Pick(Enum.GetValues<EndOfLog>()));
        _device = connect(Form);
        var (intervalCode, type) = (_random.Next(3), Pick([0, 1, 3]));
        _realTimeSeconds = new[] { 2, 5, 10 }[intervalCode];
        _realTimePerPage = type == 3 ? 4 : 2;
        _device.Set(0x5140, (ushort)intervalCode, (ushort)type, 0);
        _device.Set(0x1200, 200, 10);
        _device.Clock = _clock;
    }

    public ModuleForm Form { get; }

    public List<DateTime> RealTimeStamps { get; } = [];

    public List<DateTime> EnergyStamps { get; } = [];

    /// <summary>Whether real-time record n was made while exporting.</summary>
    public static bool IsExport(int n) => n % 3 == 1;

    public void StartFailing()
    {
        _device.Loss = Pick([0, 0.03, 0.1]);
        _device.Refuse = _ =>
        {
            if (_faultsLeft == 0 && _faults.NextDouble() < 0.02)
            {
                _faultsLeft = _faults.Next(1, 5);
                _fault = (byte)_faults.Next(2, 7);
            }

            var isFaulty = _faultsLeft > 0;
            _faultsLeft -= isFaulty ? 1 : 0;
            return isFaulty ? _fault : (byte)0;
        };
    }

    /// <summary>Refuses the next reads of the ratios, as a meter may while it starts.</summary>
    public void RefuseRatios(int times)
    {
        var others = _device.Refuse;
        _device.Refuse = address => address == 0x1200 && times-- > 0 ? (byte)2 : others?.Invoke(address) ?? 0;
    }

    /// <summary>Logs some real-time records, and an energy record with about every other one. The clock may step before each.</summary>
    public void Log(int count)
    {
        for (var i = 0; i < count; i++)
        {
            _clock = _clock.AddSeconds(_realTimeSeconds + NextStep());
            lock (_device.Gate)
            {
                LogRealTime();
                if (_random.Next(2) == 0)
                {
                    _device.Add(_device.Energy, _clock, (uint)EnergyStamps.Count);
                    BinaryPrimitives.WriteInt32BigEndian(_device.Energy.Records[^1].Octets.AsSpan(22), EnergyStamps.Count);
                    EnergyStamps.Add(_clock);
                }
            }
        }
    }

    /// <summary>The numbers of the records that some seek and the reads after it give.</summary>
    public List<int> Reachable(bool energy)
    {
        var (stamps, perPage) = energy ? (EnergyStamps, 8) : (RealTimeStamps, _realTimePerPage);

        // A seek finds only a record that is later than all before it.
        var found = Enumerable.Range(0, stamps.Count).Where(n => stamps.Take(n).All(earlier => earlier < stamps[n])).ToList();
        return [.. Enumerable.Range(0, stamps.Count).Where(n => Form.CursorMoves || found.Exists(at => n >= at && n < at + perPage))];
    }

    private int NextStep() => _random.Next(100) switch
    {
        < 12 => -_random.Next(1, 4 * _realTimeSeconds),
        < 15 => -_random.Next(60, 7200),
        < 16 => -86_400 * _random.Next(1, 40),
        < 21 => _random.Next(1, 7200),
        < 23 => 86_400 * _random.Next(1, 40),
        _ => 0,
    };

    private void LogRealTime()
    {
        var n = RealTimeStamps.Count;
        _device.Add(_device.RealTime, _clock, (uint)n);

        // The active power follows ten fields in type 0 and seven in the others. The power factor follows the three powers.
        var power = _device.RealTime.Records[^1].Octets.AsSpan(6 + (4 * (_device[0x5141] == 0 ? 10 : 7)));
        BinaryPrimitives.WriteInt32BigEndian(power, 100 * (n + 1));
        BinaryPrimitives.WriteInt16BigEndian(power[12..], (short)(IsExport(n) ? -90 : 90));
        RealTimeStamps.Add(_clock);
    }

    private T Pick<T>(T[] choices) => choices[_random.Next(choices.Length)];
}
