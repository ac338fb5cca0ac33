using Dnp3Outstation.Options;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Certification;

/// <summary>Section 8.11: unsolicited responses.</summary>
public sealed class UnsolicitedSections : Device
{
    private const string Event = $"0202 17 01 00 81 {T0}";

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_11_2_test_1_the_null_response_is_repeated_with_the_indications_of_its_moment(SubsetLevel level)
    {
        MasterOptions = new() { Unsolicited = new() { Enabled = true, Retries = 1, HoldTime = TimeSpan.Zero } };
        await PowerUp(level);
        Master.Next().ShouldBe("F0 82 9000");
        ShouldSendAfter(5000, "F0 82 9000");
        Ask(ClearRestart).ShouldBe("1000");

        // A response that differs has a sequence of its own.
        ShouldSendAfter(5000, "F1 82 1000");
        Set(PointType.AnalogInput, 0, 1);
        Ask($"14 {AllEvents}").ShouldBe("1400");
        Master.Ask("D0 00").ShouldBe("");
        ShouldSendAfter(5000, "F2 82 1400");
        ShouldSendAfter(5000, "F2 82 1400");
        Master.Ask("D2 00").ShouldBe("F3 82 1000 2001 17 01 00 01 01000000");
    }

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_11_2_test_2_class_1_is_reported_once_it_is_enabled(SubsetLevel level) =>
        ShouldReportOnceEnabled(level, 1, PointType.BinaryInput, Event);

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_11_2_test_3_class_2_is_reported_once_it_is_enabled(SubsetLevel level) =>
        ShouldReportOnceEnabled(level, 2, PointType.AnalogInput, "2001 17 01 00 01 01000000");

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_11_2_test_4_class_3_is_reported_once_it_is_enabled(SubsetLevel level) =>
        ShouldReportOnceEnabled(level, 3, PointType.Counter, "1601 17 01 00 01 01000000");

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_11_2_5_1_a_change_is_sent_without_a_poll(SubsetLevel level) => AwaitConfirm(level);

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_11_2_5_2_a_confirm_clears_the_events(SubsetLevel level)
    {
        await AwaitConfirm(level);
        Master.Ask("D1 00").ShouldBe("");
        Ask($"01 {AllEvents}").ShouldBe("0000");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_11_2_5_3_a_request_that_is_not_a_read_is_answered_at_once(SubsetLevel level)
    {
        await AwaitConfirm(level);
        Ask(ClearRestart).ShouldBe("0000");
        ShouldSendAfter(5000, $"F1 82 0000 {Event}");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_11_2_5_4_a_read_is_held_until_the_confirm(SubsetLevel level)
    {
        await AwaitConfirm(level);
        Master.Ask($"C9 01 {AllEvents}").ShouldBe("");
        Master.Ask("D1 00").ShouldBe("C9 81 0000");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_11_2_5_5_a_read_is_held_until_the_timeout(SubsetLevel level)
    {
        await AwaitConfirm(level);
        Master.Ask($"C9 01 {AllEvents}").ShouldBe("");
        ShouldSendAfter(5000, $"E9 81 0000 {Event}");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_11_2_5_6_another_request_abandons_a_held_read(SubsetLevel level)
    {
        await AwaitConfirm(level);
        Master.Ask($"C9 01 {AllEvents}").ShouldBe("");
        Master.Ask($"CA {ClearRestart}").ShouldBe("CA 81 0000");
        Master.Ask("D1 00").ShouldBe("");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_11_2_5_7_another_read_replaces_a_held_read(SubsetLevel level)
    {
        await AwaitConfirm(level);
        Master.Ask($"C9 01 {Class0}").ShouldBe("");
        Master.Ask($"CA 01 {AllEvents}").ShouldBe("");
        Master.Ask("D1 00").ShouldBe("CA 81 0000");
        Master.Next().ShouldBe("");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_11_2_5_8_nothing_is_sent_while_a_polled_response_awaits_its_confirm(SubsetLevel level)
    {
        await StartReporting(level);
        Ask("14 3C02 06").ShouldBe("0000");
        Set(PointType.AnalogInput, 0, 1);
        Master.Ask("C9 01 3C03 06").ShouldStartWith("E9 81");
        Set(PointType.BinaryInput, 0, 1);
        ShouldSendAfter(4000, "");
        Master.Ask("C9 00").ShouldBe($"F1 82 0000 {Event}");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_11_2_5_9_retries_end_at_their_limit_and_the_events_are_kept(SubsetLevel level)
    {
        await AwaitConfirm(level, retries: 2);
        ShouldSendAfter(5000, $"F1 82 0000 {Event}");
        ShouldSendAfter(5000, $"F1 82 0000 {Event}");
        ShouldSendAfter(5000, "");
        AskAndConfirm($"01 {AllEvents}").ShouldBe($"0000 {Event}");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_11_2_test_5_with_the_feature_off_nothing_is_sent_and_it_cannot_be_enabled(SubsetLevel level)
    {
        await Start(level);
        Set(PointType.BinaryInput, 0, 1);
        ShouldSendAfter(60_000, "");
        Ask($"14 {AllEvents}").ShouldBe("0201");
        Ask($"15 {AllEvents}").ShouldBe("0201");
    }

    private void ShouldSendAfter(int milliseconds, string fragment)
    {
        Bench.Advance(milliseconds - 1);
        Master.Next().ShouldBe("");
        Bench.Advance(1);
        Master.Next().ShouldBe(fragment);
    }

    private async Task StartReporting(SubsetLevel level, int? retries = null)
    {
        MasterOptions = new() { Unsolicited = new() { Enabled = true, Retries = retries, HoldTime = TimeSpan.Zero } };
        await PowerUp(level);
        Master.Confirm(Master.Next());
        Ask(ClearRestart);
        Ask(WriteTime).ShouldBe("0000");
    }

    private async Task AwaitConfirm(SubsetLevel level, int? retries = null)
    {
        await StartReporting(level, retries);
        Ask($"14 {AllEvents}").ShouldBe("0000");
        Set(PointType.BinaryInput, 0, 1);
        Master.Next().ShouldBe($"F1 82 0000 {Event}");
    }

    private async Task ShouldReportOnceEnabled(SubsetLevel level, int number, PointType type, string objects)
    {
        await StartReporting(level);
        Ask($"14 {AllEvents}");
        Ask($"15 3C{number + 1:X2} 06");
        Set(type, 0, 1);
        ShouldSendAfter(10_000, "");
        Ask($"14 3C{number + 1:X2} 06");
        Master.Next().ShouldBe($"F1 82 0000 {objects}");
        Master.Send("D2 00");
        Master.Send("C1 00");
        ShouldSendAfter(5000, $"F1 82 0000 {objects}");
        Master.Send("D1 00");
        ShouldSendAfter(10_000, "");
    }
}
