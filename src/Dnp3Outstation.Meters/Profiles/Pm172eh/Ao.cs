namespace Dnp3Outstation.Meters.Profiles.Pm172eh;

/// <summary>The analog output indices of the set-up registers that the profile acts on, and of the blocks that repeat.</summary>
internal static class Ao
{
    public const int WiringMode = 0;
    public const int PtRatio = 1;
    public const int CtPrimary = 2;
    public const int PowerDemandPeriod = 3;
    public const int VoltAmpereDemandPeriod = 4;
    public const int ResetEnabled = 6;
    public const int DemandPeriods = 8;
    public const int MaximumLoadCurrent = 12;

    public const int BinaryVariation = 32;
    public const int BinaryEventVariation = 33;
    public const int CounterVariation = 34;
    public const int FrozenVariation = 35;
    public const int CounterEventVariation = 37;
    public const int AnalogVariation = 38;
    public const int AnalogEventVariation = 41;
    public const int Scaling = 44;
    public const int MappedAnalogs = 45;
    public const int MappedBinaries = 46;
    public const int MappedCounters = 47;
    public const int SelectTimeout = 48;
    public const int FragmentInterval = 49;
    public const int TimeSyncPeriod = 53;

    public const int EnergyRoll = 93;
    public const int PhaseEnergies = 94;
    public const int AnalogOutputOption = 95;
    public const int ExpanderOption = 96;
    public const int Battery = 97;

    public const int StatusInputs = 130;
    public const int PulseInputs = 131;
    public const int SyncInputs = 133;

    public static Block AnalogChannels => new(192, Count: 2, Size: 3);

    public static Block ExpanderChannels => new(256, Count: 16, Size: 3);

    public static Block PulsingRelays => new(768, Count: 2, Size: 2);

    public static Block PulseCounters => new(832, Count: 4, Size: 2);

    public static Block Setpoints => new(896, Count: 32, Size: 3);

    public static Block Class0Groups => new(1152, Count: 32, Size: 3);

    public static bool IsDnpOption(int index) => index is >= BinaryVariation and <= TimeSyncPeriod;

    /// <summary>Groups of registers that follow each other.</summary>
    internal readonly record struct Block(int First, int Count, int Size)
    {
        public IEnumerable<int> Starts => Enumerable.Range(0, Count).Select(Start);

        /// <summary>The first register of a group, counted from 0.</summary>
        public int Start(int group) => First + (group * Size);

        public bool Contains(int index) => index >= First && index < Start(Count);
    }
}

/// <summary>The registers of one port. Only port 1 has the last two.</summary>
internal readonly record struct PortRegisters(int Number)
{
    public const int Dnp3 = 3;

    public int Protocol => Number == 1 ? 64 : 80;

    public int Interface => Protocol + 1;

    public int Address => Protocol + 2;

    public int BaudRate => Protocol + 3;

    public int DataFormat => Protocol + 4;

    public int FlowControl => Protocol + 5;

    public int RtsControl => Protocol + 6;

    public PortRegisters Other => new(3 - Number);

    public bool HasModemLines => Number == 1;

    /// <summary>Whether the outstation acts on the register itself, when this is its port.</summary>
    public bool ActsOn(int index) => index >= Protocol && index <= RtsControl && index != Interface;
}
