using Dnp3Outstation.Options;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Protocol;

/// <summary>Thirty analogs of three octets in fragments of fifty: thirteen fit each.</summary>
public sealed class FragmentTests : Plant
{
    private static string Zeros(int count) => string.Concat(Enumerable.Repeat("01 0000 ", count));

    private Task StartSmall(MultiFragment mode = MultiFragment.Confirmed)
    {
        AnalogCount = 30;
        return StartWithMaster(
            master => master with { MaxResponseSize = 50, MultiFragment = mode, FragmentInterval = TimeSpan.FromMilliseconds(50) });
    }

    [Fact]
    public async Task Later_fragments_count_up_and_each_waits_for_its_own_confirm()
    {
        await StartSmall();
        Master.Ask("CF 01 1E02 06").ShouldBe($"AF 81 0000 1E02 00 00 0C {Zeros(13)}");
        Master.Ask("CE 00").ShouldBe(""); // the wrong sequence
        Master.Ask("DF 00").ShouldBe(""); // the UNS bit
        Master.Ask("CF 00").ShouldBe($"20 81 0000 1E02 00 0D 19 {Zeros(13)}");
        Master.Ask("CF 00").ShouldBe("");
        Master.Ask("C0 00").ShouldBe($"41 81 0000 1E02 00 1A 1D {Zeros(4)}");
    }

    [Fact]
    public async Task A_response_of_many_fragments_is_one_snapshot_and_takes_no_later_events()
    {
        await StartSmall();
        Master.Ask("C0 01 3C03 06 1E02 06");
        Feed(Analogs[29], 9);
        Master.Ask("C0 00");
        Master.Ask("C1 00").ShouldBe($"42 81 0400 1E02 00 1A 1D {Zeros(4)}");
    }

    [Fact]
    public async Task A_new_request_abandons_the_response_and_frees_its_events()
    {
        await StartSmall();
        Feed(Binaries[0], true);
        Master.Ask("C0 01 3C02 06 1E02 06").ShouldStartWith("A0 81 0000 0201 17 01 00 81");
        Master.Ask("C5 01").ShouldBe("C5 81 0200");
        Master.Ask("C0 00").ShouldBe("");
        Master.Ask("C6 01 3C02 06").ShouldBe("E6 81 0000 0201 17 01 00 81");
    }

    [Fact]
    public async Task A_confirm_after_the_timeout_removes_nothing()
    {
        await StartSmall();
        Feed(Binaries[0], true);
        Master.Ask("C0 01 3C02 06 1E02 06");
        Bench.Advance(5000);
        Master.Ask("C0 00").ShouldBe("");
        Master.Ask("C1 01").ShouldBe("C1 81 0200");
    }

    [Fact]
    public async Task On_a_slow_line_the_confirm_timeout_starts_when_the_fragment_has_left()
    {
        await StartSmall();
        Master.Connection.TimePerOctet = TimeSpan.FromMilliseconds(100);
        Master.Ask("C0 01 1E02 06");
        Bench.Advance(10_000); // 65 octets take 6.5 s
        Master.Ask("C0 00").ShouldStartWith("21 81");
    }

    [Fact]
    public async Task Paced_fragments_follow_at_their_interval_and_only_events_need_a_confirm()
    {
        await StartSmall(MultiFragment.Paced);
        Feed(Binaries[0], true);
        Master.Ask("C0 01 3C02 06 1E02 06").ShouldStartWith("A0 81");
        Master.Ask("C0 00").ShouldBe("");
        Bench.Advance(50);
        Master.Next().ShouldStartWith("01 81");
        Bench.Advance(49);
        Master.Next().ShouldBe("");
        Bench.Advance(1);
        Master.Next().ShouldStartWith("42 81");
    }

    [Fact]
    public async Task A_device_without_multi_fragment_responses_refuses_a_read_that_is_too_long()
    {
        await StartSmall(MultiFragment.Never);
        Feed(Binaries[0], true);
        Master.Ask("C0 01 3C02 06 1E02 06").ShouldBe("C0 81 0204");
    }

    [Fact]
    public async Task A_device_without_multi_fragment_responses_gives_up_a_backlog_over_several_polls()
    {
        await StartSmall(MultiFragment.Never);
        Feed(Analogs[0], 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11);
        Master.Ask("C0 01 3C03 06").ShouldStartWith("E0 81 0400 2002 17 0A 00 01 0100");
        Master.Ask("C0 00").ShouldBe("");
        Master.Ask("C1 01 3C03 06").ShouldBe("E1 81 0000 2002 17 01 00 01 0B00");
    }

    [Theory]
    [InlineData(ResponseQualifier.Smallest, "1E04 01 0100 0200", "1E04 00 01 02 0000 0000")]
    [InlineData(ResponseQualifier.Smallest, "1E04 07 02", "1E04 00 00 01 0000 0000")]
    [InlineData(ResponseQualifier.Smallest, "1E04 28 0200 0300 0100", "1E04 28 0200 0300 0000 0100 0000")]
    [InlineData(ResponseQualifier.Smallest, "1E04 18 0100 03", "1E04 28 0100 0300 0000")]
    [InlineData(ResponseQualifier.Smallest, "0101 17 01 02", "0101 00 02 02 00")]
    [InlineData(ResponseQualifier.Wide, "1E04 00 01 01", "1E04 01 0100 0100 0000")]
    [InlineData(ResponseQualifier.Echo, "1405 06", "1405 00 00 01 00000000 00000000")]
    [InlineData(ResponseQualifier.Echo, "1E04 01 0100 0100", "1E04 01 0100 0100 0000")]
    [InlineData(ResponseQualifier.EchoOrWide, "1406 06", "1406 01 0000 0100 0000 0000")]
    [InlineData(ResponseQualifier.EchoOrWide, "1E04 03 01 01", "1E04 03 01 01 0000")]
    [InlineData(ResponseQualifier.EchoOrWide, "1E04 04 0100 0100", "1E04 04 0100 0100 0000")]
    [InlineData(ResponseQualifier.EchoOrWide, "1E04 08 0200", "1E04 08 0200 0000 0000")]
    [InlineData(ResponseQualifier.EchoOrWide, "1E04 18 0100 03", "1E04 18 0100 03 0000")]
    [InlineData(ResponseQualifier.EchoOrWide, "1E04 27 01 0300", "1E04 27 01 0300 0000")]
    public async Task The_response_qualifier_follows_the_option(ResponseQualifier choice, string asked, string answer)
    {
        await StartWith(options => options with { Requests = RequestTable.Extended(), StaticQualifier = choice });
        Master.Request($"01 {asked}").ShouldBe($"C0 81 0000 {answer}");
    }

    [Fact]
    public async Task Class_0_can_be_a_list_of_ranges()
    {
        await StartWith(options => options with { Class0 = [new(30, 4, 2, 100), new(1, 1, 0, 2)] });
        Master.Request("01 3C01 06").ShouldBe("C0 81 0000  1E04 00 02 03 0000 0000  0101 00 00 01 00");
    }
}
