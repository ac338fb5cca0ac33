using Dnp3Outstation.Meters.Profiles.Maxsys;

namespace Dnp3Outstation.Meters.Tests.Maxsys;

public sealed class BadSettingTests
{
    private static readonly Dictionary<string, MaxsysOptions> Cases = new()
    {
        ["table0.max_sense_inputs is 33; it must be from 0 to 32"] = new() { Table0 = new() { MaxSenseInputs = 33 } },
        ["table0.max_outputs is -1; it must be from 0 to 32"] = new() { Table0 = new() { MaxOutputs = -1 } },
        ["table3.unit_status is 65536; it must be from 0 to 65535"] = new() { Table3 = new() { UnitStatus = 0x10000 } },
        ["table3.sense_input_status is 2048; it must be from 0 to 2047"] = new() { Table3 = new() { SenseInputStatus = 0x800 } },
        ["A relay in table19.local_relays is 13; it must be from 1 to 12"] = new() { Table19 = new() { LocalRelays = [1, 13] } },
        ["table32 is not set"] = new() { Table32 = null! },
        ["table32.mode is 13 (0x000D); it must be 0x000C for DNP3"] = new() { Table32 = new() { Mode = 13 } },
        ["table32.flag is -1; it must be 0x0000 to 0xFFFF"] = Card.Tables(-1),
        ["table32.flag is 65536 (0x10000); it must be 0x0000 to 0xFFFF"] = Card.Tables(0x10000),
        ["table32.flag is 256 (0x0100); it must be without bit 8 (0x0100), because the manual does not describe"] = Card.Tables(0x0100),
        ["table32.value is 256; it must be from 0 to 255"] = new() { Table32 = new() { Value = 256 } },
        ["table32.baud is 7 (0x0007); it must be a code from 0 to 6"] = new() { Table32 = new() { Baud = 7 } },
        ["table32.baud is 9600 (0x2580); it must be a code from 0 to 6"] = new() { Table32 = new() { Baud = 9600 } },
        ["table32.gen is 65520 (0xFFF0); it must be 0x0000 to 0xFFEF in each word"] = new() { Table32 = new() { Gen = 0xFFF0 } },
        ["table32.gen is 4293918721 (0xFFF00001); it must be 0x0000 to 0xFFEF"] = new() { Table32 = new() { Gen = 0xFFF0_0001 } },
        ["table32.table_no is 256 (0x0100); it must be 0x00 to 0xFF"] = new() { Table32 = new() { TableNo = 256 } },
        ["table32.output_type is 256; it must be from 0 to 255"] = new() { Table32 = new() { OutputType = 256 } },
        ["Item 2 of table32.list is 'frequncy'; it must be a standard quantity, or analog:NAME or counter:NAME. Did you mean 'freq"] =
            Card.Tables(0, "frequency,frequncy"),
        ["Item 1 of table32.list is empty; it must be a standard quantity"] = Card.Tables(0, ""),
        ["Item 1 of table32.list is 'a\\u000Ab'"] = Card.Tables(0, "a\nb"),
        ["Item 1 of table32.list is 'relay.1'; it must be a measurement, an energy or a pulse count"] = Card.Tables(0, "relay.1"),
        ["Item 1 of table32.list is 'frequency*2'; it must be scaled by a power of ten"] = Card.Tables(0, "frequency*2"),
        ["Item 1 of table32.list is 'frequency*'; it must be scaled by"] = Card.Tables(0, "frequency*"),
        ["Item 1 of table31.list is 'frequency*1e8'; it must be scaled by"] = new() { Table31 = new() { List = ["frequency*1e8"] } },
        ["Item 1 of table30.list is 'frequency*1e-9'; it must be scaled by"] = new() { Table30 = new() { List = ["frequency*1e-9"] } },
        ["The number of items in table30.list is 33; it must be from 0 to 32"] =
            new() { Table30 = new() { List = [.. Enumerable.Repeat("frequency", 33)] } },
        ["table50.object10 is 1; it must be one of 0, 2"] = new() { Table50 = new() { Object10 = 1 } },
        ["table50.object21 is 13; it must be from 0 to 12"] = new() { Table50 = new() { Object21 = 13 } },
        ["table50.object30 is 5; it must be from 0 to 4"] = new() { Table50 = new() { Object30 = 5 } },
        ["table50.object40 is 3; it must be from 0 to 2"] = new() { Table50 = new() { Object40 = 3 } },
        ["table50.pre_transmit_delay is 256; it must be from 0 to 255"] = new() { Table50 = new() { PreTransmitDelay = 256 } },
        ["table50.post_transmit_delay is -1; it must be from 0 to 255"] = new() { Table50 = new() { PostTransmitDelay = -1 } },
        ["table50.time_sync_request is 6; it must be one of Never"] = new() { Table50 = new() { TimeSyncRequest = (MaxsysTimeSync)6 } },
        ["table50.time_sync_period is 0; it must be from 1 to 255"] = new() { Table50 = new() { TimeSyncPeriod = 0 } },
        ["table50.freeze_minutes is 90; it must be one of 0, 1, 2, 3, 4, 5, 6, 10"] = new() { Table50 = new() { FreezeMinutes = 90 } },
        ["table50.opcode is 1; it must be 0 (not used), because the manual does not describe"] = new() { Table50 = new() { Opcode = 1 } },
    };

    public static TheoryData<string> Messages => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Messages))]
    public void A_bad_setting_is_refused_with_its_name_its_value_and_what_is_allowed(string message) =>
        Assert.Throws<ArgumentException>(() => new MaxsysProfile(Cases[message])).Message.Should().StartWith(message);
}
