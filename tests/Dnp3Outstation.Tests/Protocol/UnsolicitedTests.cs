using Dnp3Outstation.Options;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Protocol;

public sealed class UnsolicitedTests : Plant
{
    private const string Event0 = "0201 17 01 00 81";

    private static readonly UnsolicitedOptions AtOnce = new() { Enabled = true, HoldTime = TimeSpan.Zero };

    private async Task StartEnabled(UnsolicitedOptions options)
    {
        await StartWithMaster(master => master with { Unsolicited = options });
        Master.Next().ShouldBe("F0 82 0000");
        Master.Send("D0 00");
        Master.Ask("C0 14 3C02 06").ShouldBe("C0 81 0000");
    }

    private async Task StartAwaitingConfirm(UnsolicitedOptions options)
    {
        await StartEnabled(options);
        Feed(Binaries[0], true);
        Master.Next().ShouldBe($"F1 82 0000 {Event0}");
    }

    private byte[] After(double milliseconds)
    {
        Bench.Advance(milliseconds - 1);
        Master.Next().ShouldBe("");
        Bench.Advance(1);
        return Master.Next();
    }

    [Fact]
    public async Task The_empty_response_is_sent_until_it_is_confirmed_and_data_follows_only_for_enabled_classes()
    {
        await StartWithMaster(master => master with { Unsolicited = AtOnce with { Retries = 0 } });
        Master.Next().ShouldBe("F0 82 0000");
        Master.Ask("C0 14 3C02 06").ShouldBe("C0 81 0000");
        Feed(Analogs[0], 1);
        Feed(Binaries[0], true);
        After(5000).ShouldBe("F1 82 0600"); // a new response, as classes 1 and 2 have events
        Master.Ask("C1 00").ShouldBe(""); // not UNS
        Master.Ask("D0 00").ShouldBe(""); // the wrong sequence
        After(5000).ShouldBe("F1 82 0600");
        Master.Ask("D1 00").ShouldBe($"F2 82 0400 {Event0}");
        Master.Ask("D2 00").ShouldBe("");
    }

    [Fact]
    public async Task Events_are_held_for_the_hold_time_or_until_the_hold_count()
    {
        await StartEnabled(AtOnce with { HoldTime = TimeSpan.FromSeconds(2), HoldCount = 3 });
        Feed(Binaries[0], true);
        Bench.Advance(1000);
        Feed(Binaries[1], true);
        After(1000).ShouldBe("F1 82 0000 0201 17 02 00 81 01 81");
        Master.Send("D1 00");

        Feed(Binaries[2], true, false);
        Master.Next().ShouldBe("");
        Feed(Binaries[2], true);
        Master.Next().ShouldStartWith("F2 82 0000 0201 17 03");
    }

    [Fact]
    public async Task During_the_wait_other_requests_are_answered_and_the_retries_go_on_with_the_same_data()
    {
        await StartAwaitingConfirm(AtOnce);
        Bench.Advance(3000);
        Feed(Binaries[1], true);
        Master.Ask($"C1 05 {Crob(0)}").ShouldBe($"C1 81 0200 {Crob(0)}");
        After(2000).ShouldBe($"F1 82 0000 {Event0}");
        Master.Ask("D1 00").ShouldBe("F2 82 0000 0201 17 01 01 81");
    }

    [Fact]
    public async Task A_read_is_held_until_the_confirm()
    {
        await StartAwaitingConfirm(AtOnce);
        Master.Ask($"C1 {ReadEvents}").ShouldBe("");
        Master.Ask("D1 00").ShouldBe("C1 81 0000");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_held_read_takes_the_events_at_the_timeout_even_where_the_wait_has_none(bool hasTimeout)
    {
        await StartAwaitingConfirm(hasTimeout ? AtOnce : AtOnce with { ConfirmTimeout = null });
        Master.Ask($"C1 {ReadEvents}").ShouldBe("");
        After(5000).ShouldBe($"E1 81 0000 {Event0}");
        Master.Ask("C1 00").ShouldBe("");
    }

    [Fact]
    public async Task A_newer_request_discards_a_held_read()
    {
        await StartAwaitingConfirm(AtOnce);
        Master.Send($"C1 {ReadEvents}");
        Master.Ask("C2 18").ShouldBe("C2 81 0000");
        Master.Ask("D1 00").ShouldBe("");
    }

    [Fact]
    public async Task Nothing_unsolicited_goes_out_while_a_polled_response_awaits_its_confirm()
    {
        await StartEnabled(AtOnce);
        Feed(Analogs[0], 1);
        Master.Ask("C1 01 3C03 06").ShouldStartWith("E1 81");
        Feed(Binaries[0], true);
        Master.Next().ShouldBe("");
        Master.Ask("C1 00").ShouldBe($"F1 82 0000 {Event0}");
    }

    [Fact]
    public async Task Enabled_classes_survive_the_connection_and_events_wait_for_the_next()
    {
        await StartEnabled(AtOnce);
        Master.Connection.Drop();
        Feed(Binaries[0], true);
        Bench.Advance(60_000);
        Master.Next().ShouldBe("");
        Bench.Connect().Next().ShouldBe($"F1 82 0000 {Event0}");
    }

    [Fact]
    public async Task A_waiting_connection_takes_over_when_the_old_one_dies()
    {
        await StartAwaitingConfirm(AtOnce);
        var waiting = Bench.Connect();
        waiting.Next().ShouldBe("");
        Master.Connection.Drop();
        waiting.Next().ShouldBe($"F2 82 0000 {Event0}");
    }

    [Fact]
    public async Task After_the_set_number_of_retries_it_rests_and_then_starts_anew()
    {
        await StartAwaitingConfirm(AtOnce with { Retries = 1, OfflineDelay = TimeSpan.FromMinutes(1) });
        After(5000).ShouldBe($"F1 82 0000 {Event0}");
        After(5000).ShouldBe("");
        After(60_000).ShouldBe($"F2 82 0000 {Event0}");
    }

    [Fact]
    public async Task Disabling_ends_the_retries_and_keeps_the_events()
    {
        await StartAwaitingConfirm(AtOnce);
        Master.Ask("C1 15 3C02 06").ShouldBe("C1 81 0200");
        After(60_000).ShouldBe("");
        Master.ReadAll("3C02 06").ShouldBe(Event0);
    }

    [Fact]
    public async Task A_restart_brings_the_empty_response_again_and_disables_the_classes()
    {
        await StartEnabled(AtOnce);
        Master.Ask("C1 0E").ShouldBe("C1 81 0000 3402 07 01 F401");
        Feed(Binaries[0], true);
        After(500).ShouldBe("F1 82 0200");
        Master.Ask("D1 00").ShouldBe("");
    }

    [Fact]
    public async Task Initial_classes_need_no_enabling_and_come_back_when_the_application_announces_a_restart()
    {
        await StartWithMaster(master => master with { Unsolicited = AtOnce with { InitialClasses = [Points.EventClass.Class1] } });
        Master.Next().ShouldBe("F0 82 0000");
        Feed(Binaries[0], true);
        Master.Ask("D0 00").ShouldBe($"F1 82 0000 {Event0}");
        Master.Ask("C0 15 3C02 06").ShouldBe("C0 81 0200");

        Outstation.Configure(options => options with { ReportRestart = true });
        Outstation.AnnounceRestart();
        Master.Next().ShouldBe("F2 82 8200");
        Master.Ask("D2 00").ShouldBe($"F3 82 8000 {Event0}");
    }

    [Fact]
    public async Task As_an_option_a_read_overtakes_the_empty_response()
    {
        await StartWithMaster(master => master with { Unsolicited = AtOnce with { ReadsOvertakeEmptyResponse = true } });
        Master.Next().ShouldBe("F0 82 0000");
        Master.Ask($"C0 {ReadEvents}").ShouldBe("C0 81 0000");
        Master.Next().ShouldBe("F1 82 0000");
    }

    [Fact]
    public async Task With_the_feature_off_nothing_is_sent_and_enable_and_disable_are_unknown()
    {
        await Start();
        Master.Next().ShouldBe("");
        Master.Request("14 3C02 06").ShouldBe("C0 81 0001");
        Master.Request("15 3C02 06").ShouldBe("C1 81 0001");
    }
}
