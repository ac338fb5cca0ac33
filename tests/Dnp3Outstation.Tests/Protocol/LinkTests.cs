using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Protocol;

public sealed class LinkTests : Plant
{
    private const string Ack = "00";

    private static byte[] Poll(int sequence = 0, int control = 0xC4, int to = 10) =>
        new WireFrame(control, to, 1, Hex.Parse($"C0 C{sequence:X} {ReadBinary0}")).ToOctets();

    [Fact]
    public async Task Link_status_and_reset_are_answered()
    {
        await Start();
        Master.SendFrame(0xC9);
        Master.NextFrame().ShouldBe("0B");
        Master.SendFrame(0xC0);
        Master.NextFrame().ShouldBe(Ack);
    }

    [Fact]
    public async Task After_a_reset_the_first_confirmed_frame_has_FCB_1_and_its_repeat_is_only_acknowledged()
    {
        await Start();
        Master.SendFrame(0xC0);
        Master.NextFrame().ShouldBe(Ack);

        Master.SendFrame(0xD3, $"C0 C0 {ReadBinary0}"); // FCB 0: taken for a repeat
        Master.NextFrame().ShouldBe(Ack);
        Master.NextFrame().ShouldBe("");

        Master.SendFrame(0xF3, $"C0 C1 {ReadBinary0}");
        Master.NextFrame().ShouldBe(Ack);
        Master.Next().ShouldBe("C1 81 0000 0102 00 00 00 01");

        Master.SendFrame(0xF3, $"C0 C1 {ReadBinary0}");
        Master.NextFrame().ShouldBe(Ack);
        Master.NextFrame().ShouldBe("");
    }

    [Fact]
    public async Task A_link_test_toggles_the_expected_FCB()
    {
        await Start();
        Master.SendFrame(0xC0);
        Master.SendFrame(0xF2);
        Master.SendFrame(0xD3, $"C0 C0 {ReadBinary0}");
        Enumerable.Range(0, 3).SelectMany(_ => Master.NextFrame()).ToArray().ShouldBe("00 00 00");
        Master.Next().ShouldStartWith("C0 81");
    }

    [Fact]
    public async Task Confirmed_data_before_a_reset_is_not_passed_up()
    {
        await Start();
        Master.SendFrame(0xF3, $"C0 C0 05 {Crob(0)}");
        Master.NextFrame().ShouldBe("");
        Operated.Should().BeEmpty();
    }

    [Theory]
    [InlineData(0)] // start
    [InlineData(1)]
    [InlineData(2)] // length
    [InlineData(8)] // header CRC
    [InlineData(12)] // data
    [InlineData(19)] // block CRC
    public async Task A_damaged_frame_is_dropped_and_the_one_right_behind_it_is_answered(int position)
    {
        await Start();
        var damaged = Poll();
        damaged[position] ^= 0x10;
        Master.Connection.Write([.. damaged, .. Poll(1)]);
        Master.Next().ShouldStartWith("C1 81");
        Master.Next().ShouldBe("");
    }

    [Theory]
    [InlineData(0x44, 10)] // DIR clear
    [InlineData(0xD4, 10)] // FCV on unconfirmed data
    [InlineData(0xC9, 10)] // data on a status request
    [InlineData(0xC4, 11)] // another outstation
    [InlineData(0xC4, 0xFFFC)] // the self address, which is off
    public async Task A_frame_with_a_wrong_control_octet_or_address_gets_no_answer(int control, int to)
    {
        await Start();
        Master.Connection.Write([.. Poll(0, control, to), .. Poll(1)]);
        Master.Next().ShouldStartWith("C1 81");
    }

    [Fact]
    public async Task A_length_below_five_is_dropped()
    {
        await Start();
        Master.Connection.Write([.. Hex.Parse("05 64 04 C9 0A00 0100 196F"), .. Poll(1)]);
        Master.Next().ShouldStartWith("C1 81");
        Bench.Log.Lines.Should().ContainMatch("*damaged frame (BadLength)*");
    }

    [Fact]
    public async Task A_good_frame_inside_a_cut_off_one_is_found()
    {
        await Start();
        var cutOff = new WireFrame(0xC4, 10, 1, new byte[250]).ToOctets()[..14];
        Master.Connection.Write([0x05, 0x05, .. cutOff, .. Poll(1)]);
        Master.Next().ShouldStartWith("C1 81");
    }

    [Fact]
    public async Task Silence_ends_a_partial_frame_and_frees_a_short_one_held_behind_it()
    {
        await Start();
        Master.Connection.Write(new WireFrame(0xC4, 10, 1, new byte[250]).ToOctets().AsSpan(0, 10));
        Master.SendFrame(0xC9);
        Master.NextFrame().ShouldBe("");
        Master.Connection.FallSilent();
        Master.NextFrame().ShouldBe("0B");
    }

    [Theory]
    [InlineData(0xFFFD)]
    [InlineData(0xFFFE)]
    [InlineData(0xFFFF)]
    public async Task Broadcasts_get_no_reply_at_any_layer(int address)
    {
        await Start();
        Master.SendFrame(0xC9, to: address);
        Master.SendFrame(0xC0, to: address);
        Master.SendFrame(0xF3, "C0 C0 07 1400 06", address);
        Master.Send($"C1 {ReadBinary0}", address);
        Master.NextFrame().ShouldBe("");
    }

    [Fact]
    public async Task The_self_address_is_answered_from_the_real_one_when_enabled()
    {
        await StartWith(options => options with { SelfAddress = true });
        Master.SendFrame(0xC9, to: 0xFFFC);
        Master.Connection.TakeFrame().Should().BeEquivalentTo(new WireFrame(0x0B, 1, 10, []));
    }

    [Theory]
    [InlineData(false, "0F")]
    [InlineData(true, "00")]
    public async Task Reset_user_process_is_acknowledged_only_as_an_option(bool accept, string reply)
    {
        await StartWithMaster(master => master with { Link = new() { AcceptResetUserProcess = accept } });
        Master.SendFrame(0xC1);
        Master.NextFrame().ShouldBe(reply);
    }

    [Fact]
    public async Task A_frame_for_an_unknown_address_is_logged_once_beside_the_configured_ones()
    {
        await Start();
        var stranger = Bench.Connect(address: 3);
        for (var n = 0; n < 100; n++)
        {
            stranger.SendFrame(0xC9, to: 4);
        }

        Bench.Log.Lines.Should().ContainSingle().Which.Should().Match("*from master 3 to outstation 4*outstation 10 with master 1");
    }

    [Fact]
    public async Task A_segment_with_no_first_one_before_it_is_dropped()
    {
        await Start();
        Master.SendFrame(0xC4, $"81 C0 {ReadBinary0}");
        Master.Next().ShouldBe("");
    }

    [Fact]
    public async Task A_gap_spoils_the_fragment_and_a_new_first_segment_starts_afresh()
    {
        await Start();
        Master.SendFrame(0xC4, "45 C0 01");
        Master.SendFrame(0xC4, "07 0102");
        Master.SendFrame(0xC4, "86 0102 06");
        Master.Next().ShouldBe("");

        Master.SendFrame(0xC4, "50 C1 05");
        Master.SendFrame(0xC4, "7F C2 01"); // FIR again; the sequence wraps after it
        Master.SendFrame(0xC4, "00 0102 00");
        Master.SendFrame(0xC4, "00 0102 00"); // an exact repeat is passed over
        Master.SendFrame(0xC4, "81 00 00");
        Master.Next().ShouldBe("C2 81 0000 0102 00 00 00 01");
    }

    [Fact]
    public async Task A_fragment_beyond_the_limit_is_refused_with_a_parameter_error()
    {
        await StartWithMaster(master => master with { MaxRequestSize = 249 });
        Master.Ask("C3 01" + string.Concat(Enumerable.Repeat("010206", 200))).ShouldBe("C3 81 0004");
    }

    [Fact]
    public async Task All_frames_of_a_fragment_leave_in_one_write()
    {
        AnalogCount = 600;
        await Start();
        Master.Request("01 1E02 06").Should().HaveCount(4 + 7 + (600 * 3));
        Master.Writes.Should().Be(1);
    }
}
