using System.Buffers.Binary;
using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.Profiles.Pm172eh;

/// <summary>A self-check alarm, with the state of the backend that raises it or the indication bit that it doubles, if any.</summary>
internal sealed record Alarm(int Index, string Name, Quantity? Cause = null, Indications Twin = Indications.None);

/// <summary>The alarms, which stay raised, across restarts too, until a master resets them. Guarded by the meter's lock.</summary>
/// <remarks>
/// Each alarm is one bit of a word. Its cause raises it at any refresh, and a start raises "Loss of power". Only a master's latch off
/// lowers it. An alarm that doubles an IIN bit has no state here: it follows that bit.
/// </remarks>
internal sealed class SelfCheck(Pm172ehSession session)
{
    public const string BatteryIsGood = "status.battery-ok";

    private const string StateKey = "pm172eh.alarms";
    private const int SamplingFailure = 68;
    private const int PowerUp = 72;
    private const int LowBattery = 76;

    private static readonly Alarm[] Alarms =
    [
        new(65, "ROM error", "status.rom-error"),
        new(66, "RAM error", "status.ram-error"),
        new(67, "Watchdog timer reset", "status.watchdog-reset"),
        new(SamplingFailure, "Sampling failure", "status.sampling-failure"),
        new(69, "Out of control trap", "status.control-trap"),
        new(71, "Timing failure", "status.timing-failure"),
        new(PowerUp, "Loss of power"),
        new(73, "External reset", Twin: Indications.DeviceRestart),
        new(74, "Configuration corrupted", Twin: Indications.ConfigurationCorrupt),
        new(75, "Time synchronization required", Twin: Indications.NeedTime),
        new(LowBattery, "Low battery"),
    ];

    private int _raised;
    private int? _shown;

    public static IEnumerable<Quantity> Quantities => Alarms.Select(alarm => alarm.Cause).OfType<Quantity>();

    public static Alarm? AlarmAt(int index) => Array.Find(Alarms, alarm => alarm.Index == index);

    public void Start()
    {
        var stored = session.Outstation.GetState(StateKey) is { Length: sizeof(int) } octets
            ? BinaryPrimitives.ReadInt32LittleEndian(octets) : 0;
        _raised = stored | Bit(PowerUp);
        _shown = null;
    }

    public void Refresh(UpdateBatch batch)
    {
        foreach (var alarm in Alarms)
        {
            _raised |= alarm.Cause is { } cause && session.IsOn(cause) ? Bit(alarm.Index) : 0;
        }

        _raised |= session.IsMeterLost ? Bit(SamplingFailure) : 0;
        _raised |= session.Setup[Ao.Battery] == 1 && session.Read(BatteryIsGood) is { IsOnline: true, Value: 0 } ? Bit(LowBattery) : 0;
        if (_raised == _shown)
        {
            return;
        }

        for (var index = ControlPoints.FirstAlarm; index < ControlPoints.FirstRelay; index++)
        {
            batch.SetNumber(session.Map.Find(PointType.BinaryOutput, index)!, _raised & Bit(index));
        }

        Span<byte> octets = stackalloc byte[sizeof(int)];
        BinaryPrimitives.WriteInt32LittleEndian(octets, _raised);
        batch.SetState(StateKey, octets);
        _shown = _raised;
    }

    /// <summary>Lowers an alarm. If its cause persists, the refresh that follows raises it again.</summary>
    public void Reset(int index)
    {
        var outstation = session.Outstation;
        _raised &= ~Bit(index);
        switch (AlarmAt(index)?.Twin)
        {
            case Indications.DeviceRestart:
                outstation.AcknowledgeRestart();
                break;
            case Indications.ConfigurationCorrupt:
                ShowCorruption(false);
                break;
            case Indications.NeedTime when outstation.Time is { IsSynchronized: false } time:
                outstation.Time = time; // The master accepts the clock as it stands.
                break;
        }
    }

    public void ShowCorruption(bool isCorrupt) =>
        session.Outstation.SetIndication(Indications.ConfigurationCorrupt, isCorrupt, owner: this);

    private static int Bit(int index) => 1 << (index - ControlPoints.FirstAlarm);
}
