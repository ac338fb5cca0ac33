using Dnp3Outstation.Meters.Profiles.Zmp8800;
using Dnp3Outstation.Meters.Tests.Support;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Meters.Tests.Profiles.Zmp8800;

/// <summary>The frames of the manual's chapter 9, with its misprints put right. The bench checks each frame's addresses and CRCs.</summary>
public class Zmp8800ManualTests
{
    // The address table's 40 analogs and 25 counters, in its order.
    private static readonly string[] Analogs = """
        frequency voltage.l1 voltage.l2 voltage.l3 voltage.ln-average voltage.l12 voltage.l23 voltage.l31 voltage.ll-average voltage.n
        current.l1 current.l2 current.l3 current.average current.n-calculated current.n
        power.active.l1 power.active.l2 power.active.l3 power.active.total
        power.reactive.l1 power.reactive.l2 power.reactive.l3 power.reactive.total
        power.apparent.l1 power.apparent.l2 power.apparent.l3 power.apparent.total
        power-factor.l1 power-factor.l2 power-factor.l3 power-factor.total voltage.unbalance current.unbalance
        thd.current.l1 thd.current.l2 thd.current.l3 thd.voltage.l1 thd.voltage.l2 thd.voltage.l3
        """.Split(default(char[]), StringSplitOptions.RemoveEmptyEntries);

    private static readonly string[] Counters =
    [
        .. from tariff in (string[])[".tariff1", ".tariff2", ".tariff3", ".tariff4", ""]
           from energy in (string[])["active.import", "reactive.import", "active.export", "reactive.export", "apparent.total"]
           select $"energy.{energy}{tariff}",
    ];

    private readonly ManualMeter _meter = new();

    [Theory]
    [InlineData(0xC0, "00")] // Reset link
    [InlineData(0xC1, "00")] // Reset user
    [InlineData(0xC9, "0B")] // Link status
    public async Task A_link_request_is_answered(int control, string reply)
    {
        await using var bench = await StartAsync();

        bench.Master.SendFrame(control);

        bench.Master.NextFrame().ShouldBe(reply);
    }

    [Theory]
    // The error reply.
    [InlineData("02 5001 00 0707 00", 0x0A, "0001")]
    [InlineData("01 1E01 06", 0x0A, "0002")]
    [InlineData("01 1E05 00 2829", 0x0A, "0004")]
    // Reset energy and reset statistic, with each qualifier. The manual's request for the third has index 01 for 02.
    [InlineData("05 0C01 17 01 01 03 00 00000000 01000000 00", 0x1A, "0000 0C01 17 01 01 03 00 00000000 01000000 00")]
    [InlineData("05 0C01 28 0100 0100 03 00 00000000 01000000 00", 0x1C, "0000 0C01 28 0100 0100 03 00 00000000 01000000 00")]
    [InlineData("05 0C01 17 01 02 03 00 00000000 01000000 00", 0x1A, "0000 0C01 17 01 02 03 00 00000000 01000000 00")]
    [InlineData("05 0C01 28 0100 0200 03 00 00000000 01000000 00", 0x1C, "0000 0C01 28 0100 0200 03 00 00000000 01000000 00")]
    // Reads. The manual's first request has the length 0B for 0D, its third reply 3D for 27, and its fourth the group 1E for 14.
    [InlineData("01 1E04 00 00 07", 0x1F, "0000 1E04 00 00 07 0000 0100 0200 0300 0400 0500 0600 0700")]
    [InlineData("01 1E05 00 03 07", 0x28, "0000 1E05 00 03 07 01 00004040 01 00008040 01 0000A040 01 0000C040 01 0000E040")]
    [InlineData("01 1E04 01 0000 0A00", 0x27, "0000 1E04 01 0000 0A00 0000 0100 0200 0300 0400 0500 0600 0700 0800 0900 0A00")]
    [InlineData("01 1405 00 03 07", 0x23, "0000 1405 00 03 07 1E000000 28000000 32000000 3C000000 46000000")]
    public async Task A_request_gets_the_manuals_frame(string request, int length, string indicationsAndObjects)
    {
        await using var bench = await StartAsync();

        bench.Master.Send("C5 " + request);

        var frame = bench.Master.NextFrame();
        frame.ShouldBe("44 C0 C5 81 " + indicationsAndObjects);
        (frame.Length + 4).Should().Be(length);
    }

    [Fact]
    public async Task Class_0_is_the_forty_floats_in_one_frame_of_length_D7()
    {
        await using var bench = await StartAsync();

        bench.Master.Send("C5 01 3C01 06");

        var floats = Enumerable.Range(0, 40).Select(index => " 01 " + Hex.Format(BitConverter.GetBytes((float)index)));
        var frame = bench.Master.NextFrame();
        frame.ShouldBe("44 C0 C5 81 0000 1E05 00 00 27" + string.Concat(floats));
        (frame.Length + 4).Should().Be(0xD7);
    }

    [Fact]
    public async Task Every_counter_is_its_energy_in_tenths()
    {
        await using var bench = await StartAsync();

        bench.Read("1405 06").Select(point => (point.Index, point.Value))
            .Should().Equal(Enumerable.Range(0, 25).Select(n => (n, 10.0 * n)));
    }

    [Fact]
    public async Task Switch_to_Modbus_gets_no_reply_and_gives_up_the_port()
    {
        await using var bench = await StartAsync();

        bench.Master.Ask("C5 06 0C01 17 01 00 03 00 00000000 01000000 00").ShouldBe("");

        bench.Master.Connection.HandedOver.Should().NotBeNull();
        bench.Log.Lines.Should().Contain(line => line.Contains("switched memory to Modbus"));
    }

    [Fact]
    public Task The_implementation_table_holds() => new ImplementationTable("""
        12 1     5 17,28
        12 1     6 17
        20 0,5   1 00,01,06
        30 0,4,5 1 00,01,06
        60 1-4   1 06
        """).WalkAsync(new Zmp8800Profile());

    [Fact]
    public void The_page_matches_the_profile() => DevicePage.Check("zmp8800", new Zmp8800Profile().Map);

    // Each quantity is given its point's index as its value.
    private async Task<Bench> StartAsync()
    {
        var bench = await ProfileBench.StartAsync(new Zmp8800Profile(), _meter);
        _meter.Set([.. Analogs.Index().Concat(Counters.Index()).Select(point => (point.Item, (double)point.Index))]);
        return bench;
    }
}
