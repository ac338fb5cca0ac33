using Dnp3Outstation.Meters.Profiles.Maxsys;
using static Dnp3Outstation.Gateway.Configuration.Kinds;

namespace Dnp3Outstation.Gateway.Configuration.Sections;

/// <summary>The tables of a MAXsys, with the manual's names for their fields.</summary>
internal static class MaxsysSection
{
    public static readonly string[] Keys = ["table0", "table3", "table19", "table30", "table31", "table32", "table50", "maxsys"];

    private const string ListHelp = "Up to 32 items, each a quantity, `analog:NAME` or `counter:NAME`, with an optional `*scale`.";

    private static Kind<uint> LongBits => Integer(0u, uint.MaxValue) with { Noun = "integer", Show = bits => $"0x{bits:X8}" };

    public static MaxsysOptions Read(Settings s, MaxsysOptions o) => o with
    {
        Table0 = s.Section("table0", o.Table0, Table0, "MAXsys table 0: the firmware's capabilities."),
        Table3 = s.Section("table3", o.Table3, Table3, "MAXsys table 3: fixed status words, for a meter that supplies none."),
        Table19 = s.Section("table19", o.Table19, Table19, "MAXsys table 19: relay control."),
        Table30 = s.Section("table30", o.Table30, Display, "MAXsys table 30: the display list whose points come last."),
        Table31 = s.Section("table31", o.Table31, Display, "MAXsys table 31: the display list whose points come second."),
        Table32 = s.Section("table32", o.Table32, Table32,
            "MAXsys table 32: the port's settings, and the display list whose points come first."),
        Table50 = s.Section("table50", o.Table50, Table50, "MAXsys table 50: the extended DNP3 settings."),
        TimeZone = s.Section("maxsys", o.TimeZone, Clock, "MAXsys settings that belong to no table."),
    };

    private static TimeZoneInfo? Clock(Settings s, TimeZoneInfo? current) =>
        s.Find("timezone", Zone, "The zone of the times that the master writes; UTC if not given.") ?? current;

    private static MaxsysTable0 Table0(Settings s, MaxsysTable0 o) => o with
    {
        MaxSenseInputs = s.Get("max_sense_inputs", o.MaxSenseInputs, Whole, "The number of status inputs, up to 32."),
        MaxOutputs = s.Get("max_outputs", o.MaxOutputs, Whole, "The number of relays, up to 32."),
        HasTable32 = s.Get("has_table32", o.HasTable32, YesOrNo,
            "False emulates firmware without table 32, where the DNP3 card does not answer."),
    };

    private static MaxsysTable3 Table3(Settings s, MaxsysTable3 o) => o with
    {
        UnitStatus = s.Get("unit_status", o.UnitStatus, LongBits, "The 16-bit unit status word. A healthy meter has 0x0400."),
        SenseInputStatus = s.Get("sense_input_status", o.SenseInputStatus, LongBits, "The status inputs, with the first in bit 0."),
    };

    private static MaxsysTable19 Table19(Settings s, MaxsysTable19 o) =>
        o with
        {
            LocalRelays = s.List("local_relays", o.LocalRelays, Whole,
            "The relays, numbered from 1, that are under local control. They refuse controls, and set IIN1.5 (LOCAL_CONTROL).")
        };

    private static MaxsysDisplayTable Display(Settings s, MaxsysDisplayTable o) => o with { List = s.List("list", o.List, Text, ListHelp) };

    private static MaxsysTable32 Table32(Settings s, MaxsysTable32 o) => o with
    {
        Mode = s.Get("mode", o.Mode, Bits, "The port's protocol; 0x000C is DNP3."),
        Flag = s.Get("flag", o.Flag, Bits, "The 16 option bits."),
        Value = s.Get("value", o.Value, Whole, "The greatest random delay of collision avoidance, in tens of milliseconds."),
        Baud = s.Get("baud", o.Baud, Whole, "0 to 6 for 300 to 19200 baud, plus 0x10, 0x20 or 0x30 for a transmit timeout."),
        Gen = s.Get("gen", o.Gen, LongBits, "The link addresses: the meter's in the low word, and the master's in the high word."),
        TableNo = s.Get("table_no", o.TableNo, Bits, "The codes of the unsolicited timeout (bits 0-3) and of its retries (bits 4-7)."),
        OutputType = s.Get("output_type", o.OutputType, Whole, "The deadband of all analogs, in tenths of a percent."),
        List = s.List("list", o.List, Text, ListHelp),
    };

    private static MaxsysTable50 Table50(Settings s, MaxsysTable50 o)
    {
        int Variation(int group, int current) =>
            s.Get($"object{group}", current, Whole, $"The default variation of group {group}. 0 keeps the card's own default.");

        return o with
        {
            Object1 = Variation(1, o.Object1),
            Object2 = Variation(2, o.Object2),
            Object10 = Variation(10, o.Object10),
            Object20 = Variation(20, o.Object20),
            Object21 = Variation(21, o.Object21),
            Object22 = Variation(22, o.Object22),
            Object23 = Variation(23, o.Object23),
            Object30 = Variation(30, o.Object30),
            Object31 = Variation(31, o.Object31),
            Object32 = Variation(32, o.Object32),
            Object33 = Variation(33, o.Object33),
            Object40 = Variation(40, o.Object40),
            PreTransmitDelay = s.Get("pre_transmit_delay", o.PreTransmitDelay, Whole, "The wait before sending, in tens of milliseconds."),
            PostTransmitDelay = s.Get("post_transmit_delay", o.PostTransmitDelay, Whole,
                "The wait after sending, in tens of milliseconds."),
            TimeSyncRequest = s.Get("time_sync_request", o.TimeSyncRequest, Choice<MaxsysTimeSync>(), "The unit of `time_sync_period`."),
            TimeSyncPeriod = s.Get("time_sync_period", o.TimeSyncPeriod, Whole, "How often the outstation sets IIN1.4 (NEED_TIME)."),
            FreezeMinutes = s.Get("freeze_minutes", o.FreezeMinutes, Whole, "The time between the card's own freezes; 0 for none."),
            Opcode = s.Get("opcode", o.Opcode, Whole, "The data point opcode. It must be 0, because the manual describes no other."),
        };
    }
}
