using Dnp3Outstation.Link;
using Dnp3Outstation.Options;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Certification;

/// <summary>Sections 6 and 7: the link and transport layers.</summary>
public sealed class LinkSections : Device
{
    private const string Read = $"C0 C0 {ReadBinaries}", Answer = $"C0 C0 81 9000 {Binaries}";
    private const int Ack = 0x80, Nack = 0x81;

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_6_1_2_confirmed_data_needs_a_reset_and_a_repeated_frame_count_bit_is_only_acknowledged(SubsetLevel level)
    {
        await PowerUp(level);
        Master.SendFrame(0xF3, Read);
        Master.NextFrame().Should().Match(frame => frame.Count() < 2);
        Master.NextFrame().ShouldBe("");
        Master.SendFrame(0xC0);
        Master.NextFrame().ShouldBe("00");
        Master.SendFrame(0xF3, Read);
        Master.NextFrame().ShouldBe("00");
        Master.NextFrame().ShouldBe($"44 {Answer}");
        Master.SendFrame(0xF3, Read);
        Master.NextFrame().ShouldBe("00");
        Master.NextFrame().ShouldBe("");
        Master.SendFrame(0xD3, $"C1 C1 {ReadBinaries}");
        Master.NextFrame().ShouldBe("00");
        Master.NextFrame().ShouldBe($"44 C1 C1 81 9000 {Binaries}");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_6_1_2_a_NACK_brings_a_new_reset(SubsetLevel level)
    {
        await AwaitAcknowledgement(level);
        Master.SendFrame(Nack);
        Master.NextFrame().ShouldBe("40");
        Master.SendFrame(Ack);
        Master.NextFrame().ShouldBe($"73 {Answer}");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_6_3_2_a_link_status_request_is_answered(SubsetLevel level)
    {
        await PowerUp(level);
        foreach (var control in (int[])[0xC9, 0xE9])
        {
            Master.SendFrame(control);
            Master.NextFrame().ShouldBe("0B");
        }
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_6_4_2_unacknowledged_resets_and_data_are_repeated_the_set_number_of_times(SubsetLevel level)
    {
        await AwaitAcknowledgement(level);
        ShouldRepeatTwice($"73 {Answer}");
        Master.SendFrame(0xC4, $"C1 C1 {ReadBinaries}");
        Master.NextFrame().ShouldBe("40");
        ShouldRepeatTwice("40");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_6_5_2_the_direction_and_FCV_bits_are_right(SubsetLevel level)
    {
        await PowerUp(level);
        Master.SendFrame(0xC4, Read);
        Master.NextFrame().ShouldBe($"44 {Answer}");
        await AwaitAcknowledgement(level);
        Master.SendFrame(Ack);
        Master.SendFrame(0xC4, $"C1 C1 {ReadBinaries}");
        Master.NextFrame().ShouldStartWith("53");
    }

    [Theory, MemberData(nameof(Levels))]
    public Task Section_6_6_2_test_1_a_frame_with_a_bad_start_is_ignored(SubsetLevel level) =>
        ShouldIgnore(level, WithStart(0x09, 0x64), WithStart(0x05, 0xFF));

    [Theory, MemberData(nameof(Levels))]
    public Task Section_6_6_2_test_2_a_frame_with_an_unknown_function_is_not_passed_up(SubsetLevel level) =>
        ShouldIgnore(level, Frame(0xD5), Frame(0xCA), Frame(0xAA));

    [Theory, MemberData(nameof(Levels))]
    public Task Section_6_6_2_test_3_a_frame_for_another_address_is_ignored(SubsetLevel level) =>
        ShouldIgnore(level, Frame(0xC4, to: 11), Frame(0xF3, to: 266));

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_6_6_2_test_4_a_request_right_behind_a_frame_for_another_station_is_served(SubsetLevel level)
    {
        await PowerUp(level);
        Master.Connection.Write([.. Frame(0xC4, to: 11), .. new WireFrame(0x44, 1, 11, Hex.Parse(Answer)).ToOctets(), .. Frame(0xC4)]);
        Master.NextFrame().ShouldBe($"44 {Answer}");
        Master.NextFrame().ShouldBe("");
    }

    [Theory, MemberData(nameof(Levels))]
    public Task Section_6_6_2_test_5_a_frame_with_a_bad_CRC_is_ignored(SubsetLevel level) =>
        ShouldIgnore(level, Flipped(Frame(0xF3), 8), Flipped(Frame(0xF3), ^1));

    [Theory, MemberData(nameof(Levels))]
    public Task Section_6_6_2_test_6_a_frame_with_the_wrong_FCV_bit_is_not_passed_up(SubsetLevel level) =>
        ShouldIgnore(level, Frame(0xE3), Frame(0xD4), Frame(0xF4));

    [Theory, MemberData(nameof(Levels))]
    public Task Section_6_6_3_test_1_an_acknowledgement_with_a_bad_start_does_not_count(SubsetLevel level) =>
        ShouldNotAcknowledge(level, WithStart(0x05, 0x65, Ack, ""));

    [Theory, MemberData(nameof(Levels))]
    public Task Section_6_6_3_test_2_an_acknowledgement_with_a_wrong_control_octet_does_not_count(SubsetLevel level) =>
        ShouldNotAcknowledge(level, Frame(0x85, ""));

    [Theory, MemberData(nameof(Levels))]
    public Task Section_6_6_3_test_3_an_acknowledgement_for_another_address_does_not_count(SubsetLevel level) =>
        ShouldNotAcknowledge(level, Frame(Ack, "", to: 11));

    [Theory, MemberData(nameof(Levels))]
    public Task Section_6_6_3_test_4_an_acknowledgement_with_a_bad_CRC_does_not_count(SubsetLevel level) =>
        ShouldNotAcknowledge(level, Flipped(Frame(Ack, ""), ^1));

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_6_7_2_the_self_address_works_only_when_it_is_switched_on(SubsetLevel level)
    {
        await PowerUp(level);
        Master.SendFrame(0xC4, Read, to: 0xFFFC);
        Master.NextFrame().ShouldBe("");
        Options = new() { SelfAddress = true };
        await PowerUp(level);
        Master.SendFrame(0xC4, Read, to: 0xFFFC);
        Master.NextFrame().ShouldBe($"44 {Answer}");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_7_2_a_long_fragment_goes_out_in_numbered_segments(SubsetLevel level)
    {
        InputCount = 600;
        await PowerUp(level);
        Master.SendFrame(0xC4, Read);

        // 4 octets of response header, 7 of object header and 600 of points are 249 + 249 + 113.
        var frames = Enumerable.Range(0, 4).Select(_ => Master.NextFrame()).ToArray();
        frames.Select(frame => frame.Length).Should().Equal(251, 251, 115, 0);
        frames[..3].Select(frame => frame[1]).Should().Equal(0x40, 0x01, 0x82);
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_10_2_on_a_shared_line_only_its_own_frames_are_answered(SubsetLevel level)
    {
        await PowerUp(level);
        var line = Bench.Connect(permanent: true);
        foreach (var other in (int[])[0, 9, 11, 65519])
        {
            line.SendFrame(0xC0, to: other);
            line.SendFrame(0xC9, to: other);
            line.SendFrame(0xC4, Read, to: other);
        }

        line.NextFrame().ShouldBe("");
        line.SendFrame(0xC4, Read);
        line.NextFrame().ShouldBe($"44 {Answer}");
    }

    private static byte[] Frame(int control, string data = Read, int to = 10) => new WireFrame(control, to, 1, Hex.Parse(data)).ToOctets();

    /// <summary>A frame whose header CRC is right for its wrong start.</summary>
    private static byte[] WithStart(byte first, byte second, int control = 0xF3, string data = Read)
    {
        var frame = Frame(control, data);
        return [.. WireFrame.WithCrc([first, second, .. frame[2..8]]), .. frame[10..]];
    }

    private static byte[] Flipped(byte[] frame, Index at)
    {
        frame[at] ^= 0x01;
        return frame;
    }

    private async Task AwaitAcknowledgement(SubsetLevel level)
    {
        MasterOptions = new() { Link = new() { Confirms = LinkConfirms.Always } };
        await PowerUp(level);
        Master.SendFrame(0xC4, Read);
        Master.NextFrame().ShouldBe("40");
        Master.SendFrame(Ack);
        Master.NextFrame().ShouldBe($"73 {Answer}");
    }

    private void ShouldRepeatTwice(string frame)
    {
        foreach (var expected in (string[])[frame, frame, ""])
        {
            Bench.Advance(1000);
            Master.NextFrame().ShouldBe(expected);
        }
    }

    /// <summary>A bad frame may get "not supported" but no data, and the good frame with the same frame count bit is served.</summary>
    private async Task ShouldIgnore(SubsetLevel level, params byte[][] frames)
    {
        await PowerUp(level);
        Master.SendFrame(0xC0);
        Master.NextFrame().ShouldBe("00");
        foreach (var frame in frames)
        {
            Master.Connection.Write(frame);
            Hex.Format(Master.NextFrame()).Should().BeOneOf("", "0F");
        }

        Master.SendFrame(0xF3, Read);
        Master.NextFrame().ShouldBe("00");
        Master.NextFrame().ShouldBe($"44 {Answer}");
    }

    private async Task ShouldNotAcknowledge(SubsetLevel level, byte[] damaged)
    {
        await AwaitAcknowledgement(level);
        Master.Connection.Write(damaged);
        Bench.Advance(1000);
        Master.NextFrame().ShouldBe($"73 {Answer}");
    }
}
