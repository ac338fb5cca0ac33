using System.Globalization;
using Dnp3Outstation.Link;

namespace Dnp3Outstation.Meters.Profiles.Maxsys;

/// <summary>The tables, checked and with their packed fields taken apart. Later changes to the caller's lists do not reach it.</summary>
internal sealed class CardSetup
{
    public const int Dnp3Mode = 0x000C;

    private const int FirstMode = 0x0003;
    private const int MostBits = 32;

    private static readonly int[] BaudRates = [300, 600, 1200, 2400, 4800, 9600, 19200];
    private static readonly TimeSpan?[] TransmitTimeouts = [null, TimeSpan.FromMinutes(2), TimeSpan.FromHours(1), TimeSpan.FromDays(1)];
    private static readonly int?[] UnsolicitedSeconds = [null, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 15, 20, 30, 45, 60];
    private static readonly int[] FreezeMinutes = [0, 1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30, 60, 120, 180, 240, 360, 480, 720, 1440];

    /// <exception cref="ArgumentException">A setting is out of range.</exception>
    public CardSetup(MaxsysOptions options)
    {
        Options = options;
        CheckMeter(Given("table0", options.Table0), Given("table3", options.Table3));
        CheckPort(Given("table32", options.Table32));
        CheckExtended(Given("table50", options.Table50));
        LocalRelays =
        [
            .. Given("table19.local_relays", Given("table19", options.Table19).LocalRelays)
                .Select(relay => Setting.InRange("A relay in table19.local_relays", relay, 1, options.Table0.MaxOutputs))
                .Distinct().Order(),
        ];
        Items =
        [
            .. DisplayItem.ParseList("table32.list", options.Table32.List),
            .. DisplayItem.ParseList("table31.list", Given("table31", options.Table31).List),
            .. DisplayItem.ParseList("table30.list", Given("table30", options.Table30).List),
        ];
        DefaultVariations = ChooseVariations(options.Table50);
        Fingerprint = Describe();
    }

    public MaxsysOptions Options { get; }

    public IReadOnlyList<DisplayItem> Items { get; }

    public IReadOnlyList<int> LocalRelays { get; }

    /// <summary>For each group, the variation that answers a request for variation 0.</summary>
    public IReadOnlyDictionary<int, int> DefaultVariations { get; }

    /// <summary>Equal for equal tables. It is stored, so a change of its form makes every outstation with a store restart.</summary>
    public string Fingerprint { get; }

    /// <summary>Why the card cannot boot with these tables, if it cannot.</summary>
    public MaxsysError BootError => !Options.Table0.HasTable32 ? MaxsysError.InvalidTable0
        : Port.Mode != Dnp3Mode ? MaxsysError.InvalidTable32
        : MaxsysError.None;

    public PortFlags RelayMode => (PortFlags)Port.Flag & PortFlags.RelayMode;

    public LinkAddress Address => (int)(Port.Gen & 0xFFFF);

    public LinkAddress HostAddress => (int)(Port.Gen >> 16);

    public int BaudRate => BaudRates[Port.Baud & 0x0F];

    public TimeSpan? TransmitTimeout => TransmitTimeouts[Port.Baud >> 4];

    public TimeSpan? UnsolicitedTimeout => UnsolicitedSeconds[Port.TableNo & 0x0F] is { } seconds ? TimeSpan.FromSeconds(seconds) : null;

    public int? UnsolicitedRetries => Port.TableNo >> 4 is not 15 and var retries ? retries : null;

    public TimeSpan? TimeSyncPeriod => Options.Table50.TimeSyncPeriod * Options.Table50.TimeSyncRequest switch
    {
        MaxsysTimeSync.Minutes => TimeSpan.FromMinutes(1),
        MaxsysTimeSync.Hours => TimeSpan.FromHours(1),
        MaxsysTimeSync.Days => TimeSpan.FromDays(1),
        MaxsysTimeSync.Weeks => TimeSpan.FromDays(7),
        MaxsysTimeSync.Months => TimeSpan.FromDays(28),
        _ => (TimeSpan?)null,
    };

    private MaxsysTable32 Port => Options.Table32;

    public static T Given<T>(string setting, T? value)
        where T : class => value ?? throw Setting.Refused(setting, null, "given, or left out");

    public bool Has(PortFlags flag) => ((PortFlags)Port.Flag & flag) != 0;

    private static void CheckMeter(MaxsysTable0 firmware, MaxsysTable3 status)
    {
        Setting.InRange("table0.max_sense_inputs", firmware.MaxSenseInputs, 0, MostBits);
        Setting.InRange("table0.max_outputs", firmware.MaxOutputs, 0, MostBits);
        Setting.InRange("table3.unit_status", status.UnitStatus ?? 0, 0u, ushort.MaxValue);
        Setting.InRange("table3.sense_input_status", status.SenseInputStatus ?? 0, 0, (1L << firmware.MaxSenseInputs) - 1);
    }

    private static void CheckPort(MaxsysTable32 port)
    {
        Require(port.Mode is >= FirstMode and <= Dnp3Mode, "mode", port.Mode, "0x000C for DNP3, or 0x0003 to 0x000B for error 33");
        Require(port.Flag is >= 0 and <= ushort.MaxValue, "flag", port.Flag, "0x0000 to 0xFFFF");
        Require((port.Flag & (int)PortFlags.ProfileData) == 0, "flag", port.Flag,
            "without bit 8 (0x0100), because the manual does not describe the profile data that it adds");
        Setting.InRange("table32.value", port.Value, 0, byte.MaxValue);
        Require(port.Baud is >= 0 and < 0x40 && (port.Baud & 0x0F) < BaudRates.Length, "baud", port.Baud,
            "a code from 0 to 6 (300 to 19200 baud), plus 0x10, 0x20 or 0x30 for a transmit timeout");
        Require((port.Gen & 0xFFFF) <= LinkAddress.MaxValue && port.Gen >> 16 <= LinkAddress.MaxValue, "gen", port.Gen,
            "0x0000 to 0xFFEF in each word: the meter's address in the low one, the host's in the high one");
        Require(port.TableNo is >= 0 and <= byte.MaxValue, "table_no", port.TableNo, "0x00 to 0xFF");
        Setting.InRange("table32.output_type", port.OutputType, 0, byte.MaxValue);

        static void Require(bool holds, string field, long value, string allowed)
        {
            if (!holds)
            {
                FormattableString shown = value < 0 ? (FormattableString)$"{value}" : $"{value} (0x{value:X4})";
                throw Setting.Refused("table32." + field, shown, allowed);
            }
        }
    }

    private static void CheckExtended(MaxsysTable50 table)
    {
        Setting.OneOf("table50.object10", table.Object10, 0, 2);
        Setting.InRange("table50.object40", table.Object40, 0, 2);
        Setting.InRange("table50.pre_transmit_delay", table.PreTransmitDelay, 0, byte.MaxValue);
        Setting.InRange("table50.post_transmit_delay", table.PostTransmitDelay, 0, byte.MaxValue);
        Setting.Defined("table50.time_sync_request", table.TimeSyncRequest);
        Setting.InRange("table50.time_sync_period", table.TimeSyncPeriod, 1, byte.MaxValue);
        Setting.OneOf("table50.freeze_minutes", table.FreezeMinutes, FreezeMinutes);
        if (table.Opcode != 0)
        {
            throw Setting.Refused("table50.opcode", table.Opcode, "0 (not used), because the manual does not describe the opcodes");
        }
    }

    private Dictionary<int, int> ChooseVariations(MaxsysTable50 table)
    {
        // In every group, the 16-bit variation follows its 32-bit twin.
        var (counter, analog) = (Has(PortFlags.ShortCounters) ? 1 : 0, Has(PortFlags.ShortAnalogs) ? 1 : 0);
        (int Group, int Chosen, int Otherwise)[] groups =
        [
            (1, table.Object1, 1), (2, table.Object2, 1), (10, table.Object10, 2),
            (20, table.Object20, 5 + counter), (21, table.Object21, 1 + counter),
            (22, table.Object22, 1 + counter), (23, table.Object23, 1 + counter),
            (30, table.Object30, 3 + analog), (31, table.Object31, 1 + analog),
            (32, table.Object32, 1 + analog), (33, table.Object33, 1 + analog),
        ];
        return groups.ToDictionary(row => row.Group, row => row.Chosen == 0
            ? row.Otherwise
            : Setting.InRange($"table50.object{row.Group}", row.Chosen, 0, CardRequests.LastVariationOf(row.Group)));
    }

    private string Describe()
    {
        var (firmware, extended) = (Options.Table0, Options.Table50);
        IEnumerable<long>[] numbers =
        [
            [firmware.MaxSenseInputs, firmware.MaxOutputs, firmware.HasTable32 ? 1 : 0],
            [Options.Table3.UnitStatus ?? -1L, Options.Table3.SenseInputStatus ?? -1L],
            LocalRelays.Select(relay => (long)relay),
            [Port.Mode, Port.Flag, Port.Value, Port.Baud, Port.Gen, Port.TableNo, Port.OutputType],
            DefaultVariations.OrderBy(pair => pair.Key).Select(pair => (long)pair.Value),
            [extended.Object40, extended.PreTransmitDelay, extended.PostTransmitDelay, extended.FreezeMinutes],
            [(int)extended.TimeSyncRequest, extended.TimeSyncPeriod],
        ];
        return string.Join(';', numbers
            .Select(row => string.Join(',', row.Select(number => number.ToString(CultureInfo.InvariantCulture))))
            .Concat(Items.Select(item => string.Create(CultureInfo.InvariantCulture, $"{item.Mark}{item.Quantity}*{item.Scale}"))));
    }
}
