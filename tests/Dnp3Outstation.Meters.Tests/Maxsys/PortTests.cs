using System.IO.Ports;
using Dnp3Outstation.Meters.Profiles.Maxsys;
using Dnp3Outstation.Meters.Tests.Support;
using Dnp3Outstation.Serial;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Meters.Tests.Maxsys;

public sealed class PortTests
{
    private const string VoltsEvent = "F1 82 8000 2001 28 0100 0000 01 E6000000";

    // Section 13, with the read of object 80 from section 4.21.
    private const string Rows = """
        1 0-2 1 00,01,06
        2 0-3 1,20-22 06,07,08
        10 0,2 1 00,01,06
        20 0-8 1,7-12 00,01,06
        21 0-12 1 00,01,06
        22 0-8 1,20-22 06,07,08
        23 0-8 1,20-22 06,07,08
        30 0-4 1,7,8,11,12 00,01,06
        31 0-6 1 00,01,06
        32 0-4 1,20-22 06,07,08
        33 0-4 1,20-22 06,07,08
        50 0 1 07,08
        50 1 1,2 07,08
        50 2 11,12 07,08
        60 1 1 06
        60 2-4 1,20-22 06,07,08
        80 1 1,2 00,01
        13,14
        """;

    [Theory]
    [InlineData(0x0E82, "12 1 3,4 17,28")]
    [InlineData(0x0E84, "12 1 5 17,28")]
    [InlineData(0x0E86, "12 1 6 17,28")]
    public Task The_implementation_table_is_kept_to(int flag, string controls) =>
        new ImplementationTable($"{Rows}\n{controls}").WalkAsync(new MaxsysProfile(Card.Tables(flag)));

    [Theory]
    [InlineData(1024, "C0 81 8000")]
    [InlineData(1025, "C0 81 8004")]
    public async Task A_request_has_at_most_1024_octets(int length, string expected)
    {
        await using var card = await Card.StartAsync(0);
        var (threes, fours) = length == 1024 ? (338, 2) : (341, 0);
        var headers = Enumerable.Repeat("3C02 06", threes).Concat(Enumerable.Repeat("3C02 07 01", fours));

        card.Master.Request($"01 {string.Join(' ', headers)}").ShouldBe(expected);
    }

    [Fact]
    public async Task Gen_gives_both_addresses_and_any_master_is_answered()
    {
        await using var card = await Card.StartAsync(new MaxsysOptions { Table32 = new() { Gen = 0xFFEF_1234, Flag = 0x0080 } });

        card.Master.Connection.TakeFrame().Should().BeEquivalentTo(new { Destination = 0xFFEF, Source = 0x1234 });
        card.Master.Ask($"C0 {Card.ClearRestart}").ShouldBe("C0 81 0000");
    }

    [Fact]
    public async Task The_applications_own_settings_win_over_table_32()
    {
        var line = new SerialChannel("unused", new() { BaudRate = 38400 });
        var tables = new MaxsysOptions { Table32 = new() { Gen = 0x0002_0003, Flag = 0x0040 } };
        await using var outstation = new OutstationBuilder(0x0107).AddMaster(9).AddChannel(line)
            .UseProfile(new MaxsysProfile(tables), new ManualMeter()).Build();

        (outstation.Address.Value, outstation.Masters[0].Address.Value).Should().Be((0x0107, 9));
        (line.Settings.BaudRate, line.Settings.CollisionFixedDelay).Should().Be((38400, TimeSpan.FromMilliseconds(70)));
    }

    [Theory]
    [InlineData(0, 300)]
    [InlineData(1, 600)]
    [InlineData(2, 1200)]
    [InlineData(0x13, 2400)]
    [InlineData(0x24, 4800)]
    [InlineData(0x35, 9600)]
    [InlineData(6, 19200)]
    public async Task The_baud_code_sets_a_line_of_8N1(int code, int rate)
    {
        var line = await LineAsync(new() { Table32 = new() { Baud = code } });

        (line.BaudRate, line.DataBits, line.Parity, line.StopBits).Should().Be((rate, 8, Parity.None, StopBits.One));
    }

    [Fact]
    public async Task Collision_avoidance_waits_for_the_low_address_byte_and_up_to_the_value_in_tens_of_milliseconds()
    {
        var line = await LineAsync(new() { Table32 = new() { Flag = 0x0040, Gen = 0x0001_0203, Value = 255 } });

        (line.CollisionAvoidance, line.CollisionFixedDelay, line.CollisionRandomDelay)
            .Should().Be((true, TimeSpan.FromMilliseconds(30), TimeSpan.FromMilliseconds(2550)));
    }

    [Theory]
    [InlineData(0x0000, 255, 3, 2550, 30)]
    [InlineData(0x0000, 0, 3, 0, 0)]
    [InlineData(0x0040, 5, 255, 0, 2550)]
    public async Task The_transmit_delays_count_where_the_manual_says(int flag, int pre, int post, int before, int after)
    {
        var line = await LineAsync(Card.Tables(flag) with { Table50 = new() { PreTransmitDelay = pre, PostTransmitDelay = post } });

        (line.CollisionAvoidance, line.DelayBeforeSending, line.DelayAfterSending)
            .Should().Be((flag != 0, TimeSpan.FromMilliseconds(before), TimeSpan.FromMilliseconds(after)));
    }

    [Theory]
    [InlineData(0x1000, 0)]
    [InlineData(0x3000, 2)]
    public async Task Link_confirms_are_retried_twice_or_not_at_all_and_then_the_link_is_reset(int flag, int retries)
    {
        await using var card = await Card.StartAsync(flag);
        card.Master.Send("C0 01");
        card.Master.NextFrame().ShouldBe("40");
        card.Master.SendFrame(0x80);
        card.Master.NextFrame().ShouldBe("73 ?? C0 81 8000");
        for (var timeout = 0; timeout <= retries; timeout++)
        {
            card.Bench.Advance(999);
            card.Master.NextFrame().ShouldBe("");
            card.Bench.Advance(1);
            card.Master.NextFrame().ShouldBe(timeout < retries ? "73 ?? C0 81 8000" : "");
        }

        card.Master.Send("C1 01");
        card.Master.NextFrame().ShouldBe("40");
    }

    [Fact]
    public async Task Without_bits_7_and_12_nothing_is_unsolicited_and_the_retry_bit_does_nothing()
    {
        await using var card = await Card.StartAsync(0x2000);

        card.Master.Ask("C0 14 3C02 06").ShouldBe("C0 81 8001");
        card.Bench.Advance(5000);
        card.Master.Next().ShouldBe("");
    }

    [Fact]
    public async Task The_low_nibble_is_the_unsolicited_timeout()
    {
        int?[] seconds = [null, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 15, 20, 30, 45, 60];
        for (var code = 0; code < 16; code++)
        {
            await using var card = await ReportingAsync(0x10 | code);
            card.Bench.Advance(((seconds[code] ?? 86_400) * 1000) - 1);
            card.Master.Next().ShouldBe("");
            card.Bench.Advance(1);
            card.Master.Next().ShouldBe(code == 0 ? "" : VoltsEvent);
        }
    }

    [Fact]
    public async Task The_high_nibble_is_the_number_of_unsolicited_retries_and_15_has_no_end()
    {
        const int Timeouts = 40;
        for (var code = 0; code < 16; code++)
        {
            await using var card = await ReportingAsync((code << 4) | 1);
            var retries = 0;
            for (var timeout = 0; timeout < Timeouts; timeout++)
            {
                card.Bench.Advance(1000);
                retries += card.Master.Next().Length > 0 ? 1 : 0;
            }

            retries.Should().Be(code == 15 ? Timeouts : code);
        }
    }

    /// <summary>A card that has just sent an event unsolicited.</summary>
    private static async Task<Card> ReportingAsync(int tableNo)
    {
        var card = await Card.StartAsync(new MaxsysOptions { Table32 = new() { Flag = 0x0090, TableNo = tableNo, List = [Card.Volts] } });
        card.Master.Next().ShouldBe("F0 82 8000");
        card.Master.Send("D0 00");
        card.Master.Ask("C0 14 2000 06").ShouldBe("C0 81 8000");
        card.Meter.Set(Card.Volts, 230);
        card.Bench.Advance(100);
        card.Master.Next().ShouldBe(VoltsEvent);
        return card;
    }

    private static async Task<SerialSettings> LineAsync(MaxsysOptions tables)
    {
        var line = new SerialChannel("unused");
        await using var outstation = new OutstationBuilder().AddChannel(line)
            .UseProfile(new MaxsysProfile(tables), new ManualMeter()).Build();
        return line.Settings;
    }
}
