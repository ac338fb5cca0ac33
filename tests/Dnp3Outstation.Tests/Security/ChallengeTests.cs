using Dnp3Outstation.Authentication;
using Dnp3Outstation.Link;
using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;
using static Dnp3Outstation.Authentication.SecurityStatistic;

namespace Dnp3Outstation.Tests.Security;

public sealed class ChallengeTests : SecuredPlant
{
    public static TheoryData<int> CriticalFunctions => [.. Enumerable.Range(2, 30).Except([15, 23])];

    [Fact]
    public async Task A_control_waits_for_its_reply_and_its_handler_and_log_line_know_the_user()
    {
        await StartSecured();
        var signer = Keyed(Operator);
        var reply = signer.Hold(signer.Fragment(Close));

        signer.LastChallenge[..18].ShouldBe("C2 83 0000 7801 5B 01 1800 01000000 0000 04 01 // CSQ 1, user 0, SHA-256 in 16, critical");
        Operated.Should().BeEmpty();
        ShouldSucceed(signer.Ask(reply));
        Operated.Single().Request.Source.User.Should().Be(new AuthenticatedUser(2, "night\nshift"));
        Bench.Log.Lines.Should().Contain(line => line.Contains("user 2 \"night\\u000Ashift\", to outstation 10: DirectOperate"));
    }

    [Theory]
    [MemberData(nameof(CriticalFunctions))]
    public async Task Every_critical_function_is_challenged(int function)
    {
        await StartSecured();
        Master.Ask($"C7 {function:X2}").ShouldStartWith("C7 83 0000 7801");
    }

    [Theory]
    [InlineData("01 4605 5B 01 0800 01000000 00000000", true)] // a block of a file
    [InlineData(ReadBinary0, false)]
    [InlineData("17", false)]
    [InlineData("40", false)]
    public async Task Of_the_rest_only_a_file_read_is(string request, bool isChallenged)
    {
        await StartSecured();
        Master.Request(request)[1].Should().Be((byte)(isChallenged ? 0x83 : 0x81));
    }

    [Fact]
    public async Task The_optional_functions_are_a_setting()
    {
        var signer = await StartSecured(Defaults with { AlsoCritical = [FunctionCode.Read] });
        Master.Ask("C9 07 1400 06").ShouldBe("C9 81 0000");
        signer.Prove(ReadBinary0).ShouldBe("?? 81 ???? 0102 00 00 00 01");
    }

    [Theory]
    [InlineData(0)] // the application sequence
    [InlineData(6)] // the object's size
    [InlineData(8)] // the challenge sequence
    [InlineData(12)] // the user
    [InlineData(29)] // the MAC
    public async Task A_reply_with_any_field_wrong_fails_and_uses_up_the_challenge(int at)
    {
        var signer = await StartSecured();
        var reply = signer.Hold(signer.Fragment(Close));
        byte[] wrong = [.. reply];
        wrong[at] ^= 4;

        ShouldFail(signer.Ask(wrong));
        signer.Ask(reply).Should().BeEmpty();
        Operated.Should().BeEmpty();
        Counted(AuthenticationFailures).Should().Be(1);
        Bench.Log.Lines.Should().Contain(line => line.StartsWith("Warning: Outstation 10, master 1, user") && line.Contains("refused"));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(8)]
    public async Task A_shortened_MAC_fails(int size)
    {
        var signer = await StartSecured();
        var reply = signer.Hold(signer.Fragment(Close));
        ShouldFail(signer.Ask([.. reply[..2], .. HandSigner.Sized(2, reply[8..(14 + size)])]));
    }

    [Fact]
    public async Task A_recorded_exchange_cannot_be_played_again()
    {
        var signer = await StartSecured();
        var request = signer.Fragment(Close);
        var reply = signer.Hold(request);
        signer.Ask(reply);
        Master.Request(ReadBinary0);

        signer.Ask(reply).Should().BeEmpty();
        signer.Hold(request);
        ShouldFail(signer.Ask(reply));
        Operated.Should().HaveCount(1);
    }

    [Theory]
    [InlineData(1999, 1)]
    [InlineData(2000, 0)]
    public async Task A_late_reply_moves_nothing(int delay, int operated)
    {
        var signer = await StartSecured();
        var reply = signer.Hold(signer.Fragment(Close));
        Bench.Advance(delay);
        signer.Ask(reply);

        Operated.Should().HaveCount(operated);
        Counted(ReplyTimeouts).Should().Be(1 - operated);
    }

    [Fact]
    public async Task The_reply_timeout_starts_once_the_link_has_delivered_the_challenge()
    {
        await Start(builder => builder.ConfigureMasters(master => master with
        {
            Authentication = Defaults,
            Link = new() { Confirms = LinkConfirms.Always, Timeout = TimeSpan.FromSeconds(10) },
        }));
        Master.Send($"C0 {Close}");
        Bench.Advance(5000);
        Master.SendFrame(0x80); // acknowledges the reset of the link
        Master.SendFrame(0x80); // and the challenge
        Bench.Advance(1999);
        Counted(ReplyTimeouts).Should().Be(0);
        Bench.Advance(1);
        Counted(ReplyTimeouts).Should().Be(1);
    }

    [Fact]
    public async Task The_wait_for_the_reply_counts_towards_the_deadline_of_the_control()
    {
        var signer = await StartSecured(Defaults with { ReplyTimeout = TimeSpan.FromMinutes(1) });
        var reply = signer.Hold(signer.Fragment(Close));
        Bench.Time.Advance(Outstation.Options.HandlerTimeout);

        signer.Ask(reply).ShouldBe($"?? 81 0000 {Crob(0, status: "0B")}");
        Operated.Should().BeEmpty();
    }

    [Fact]
    public async Task A_time_write_counts_from_the_request_and_not_from_the_reply()
    {
        var signer = await StartSecured();
        var reply = signer.Hold(signer.Fragment("02 3201 07 01 E80300000000 // 1000 ms"));
        Bench.Advance(700);
        signer.Ask(reply);
        Outstation.Time.Milliseconds.Should().Be(1700);
    }

    [Fact]
    public async Task Other_requests_are_dropped_while_a_challenge_waits_but_a_confirm_is_taken()
    {
        var signer = await StartSecured();
        Feed(Binaries[0], true);
        var events = Master.Request(ReadEvents);
        var reply = signer.Hold(signer.Fragment(Close));

        Master.Request(ReadBinary0).Should().BeEmpty();
        Master.Request("05 " + Crob(1)).Should().BeEmpty();
        signer.AskStatus().Should().BeEmpty();
        Master.Confirm(events);

        Outstation.GetStatus().Masters[0].QueuedEvents.Should().Be(0);
        ShouldSucceed(signer.Ask(reply));
        Counted(DiscardedMessages).Should().Be(3);
    }

    [Theory]
    [InlineData("20")]
    [InlineData("21")]
    public async Task An_error_from_the_master_ends_the_wait(string function)
    {
        var signer = await StartSecured();
        var reply = signer.Hold(signer.Fragment(Close));
        Master.Ask($"C2 {function} 7807 5B 01 0F00 01000000 0100 0000 05 000000000000").Should().BeEmpty();

        signer.Ask(reply).Should().BeEmpty();
        Counted(ErrorsReceived).Should().Be(1);
    }

    [Fact]
    public async Task A_control_without_acknowledge_is_challenged_and_an_unsigned_broadcast_is_dropped()
    {
        var signer = await StartSecured();
        Master.Send($"C0 06 {Crob(1)}", to: 0xFFFF);
        Master.Next().Should().BeEmpty();

        signer.Prove($"06 {Crob(0)}").Should().BeEmpty();
        Operated.Single().Point.Index.Value.Should().Be(0);
    }

    [Fact]
    public async Task A_retry_is_challenged_again_and_gets_the_first_answer_without_acting()
    {
        var signer = await StartSecured();
        var request = signer.Fragment(Close);
        ShouldSucceed(signer.Ask(signer.Hold(request)));
        ShouldSucceed(signer.Ask(signer.Hold(request)));

        Master.Connection.Drop();
        var again = Keyed(1, Bench.Connect());
        ShouldSucceed(again.Ask(again.Hold(request)));
        Operated.Should().HaveCount(1);
    }

    [Fact]
    public async Task The_same_control_acts_again_when_key_changes_have_brought_its_sequence_number_round()
    {
        var signer = await StartSecured();
        var request = signer.Fragment(Close);
        signer.Ask(signer.Hold(request));
        Bench.Advance(60_000);
        signer.SetKeys();

        ShouldSucceed(signer.Ask(signer.Hold(request)));
        Operated.Should().HaveCount(2);
    }

    [Theory]
    [InlineData(1, "00")]
    [InlineData(Operator, "02")]
    public async Task An_operate_must_come_from_the_user_who_selected(int user, string status)
    {
        await StartSecured();
        var (selecting, operating) = (Keyed(Operator), Keyed(1));
        selecting = user == 1 ? operating : selecting;
        selecting.Ask(selecting.Hold(Hex.Parse($"C8 03 {Crob(0)}")));
        operating.Ask(operating.Hold(Hex.Parse($"C9 04 {Crob(0)}"))).ShouldBe($"C9 81 0000 {Crob(0, status: status)}");
    }

    [Theory]
    [InlineData(Viewer, "05 0C01 17 01 00 03 01 00000000 00000000 00", false)]
    [InlineData(Viewer, "09 1400 06", false)]
    [InlineData(Operator, "09 1400 06", true)]
    [InlineData(Operator, "02 5001 00 07 07 00", false)]
    [InlineData(Operator, "19", false)]
    [InlineData(Engineer, "02 5001 00 07 07 00", true)]
    [InlineData(Engineer, "06 0C01 17 01 00 03 01 00000000 00000000 00", false)]
    [InlineData(Engineer, "02 5001 00 07 07 00 0A01 00 00 00 01", false)] // a write that would move an output
    public async Task A_role_limits_what_its_user_can_sign(int user, string request, bool isAllowed)
    {
        await StartSecured();
        HandSigner.ErrorIn(Keyed(user).Prove(request)).Should().Be(isAllowed ? null : 7);
        Counted(AuthorizationFailures).Should().Be(isAllowed ? 0 : 1);
        Operated.Should().BeEmpty();
    }

    [Fact]
    public async Task A_set_of_functions_replaces_the_role()
    {
        var signer = await StartSecured(Defaults with { Users = [Defaults.Users[0] with { Functions = [FunctionCode.DirectOperate] }] });
        ShouldFail(signer.Prove($"03 {Crob(0)}"), 7);
        ShouldSucceed(signer.Prove(Close));
    }

    [Fact]
    public async Task A_master_without_authentication_sees_no_difference()
    {
        await Start(builder => builder.AddMaster(1).AddMaster(2, master => master with { Authentication = Defaults }));

        Master.Ask("C0 20 7804 07 01 0100").ShouldBe("C0 81 0001");
        Master.Ask("C1 01 7900 06").ShouldBe("C1 81 0002");
        Master.Ask("C2 01 00D1 00 00 00").ShouldBe("C2 81 0002");
        (await Master.Typed.PollAsync(TestContext.Current.CancellationToken)).Objects.Should().NotContain(item => item.Group > 100);
        ShouldSucceed(Master.Ask($"C7 {Close}"));
        Operated.Single().Request.Source.User.Should().BeNull();
        Bench.Connect(2).Ask($"C7 {Close}").ShouldStartWith("C7 83");
    }

    [Theory]
    [InlineData("20")]
    [InlineData("20 7804 07 02 0100 0200")]
    [InlineData("20 7806 5B 01 FF00 01")]
    [InlineData("20 7801 5B 01 0C00 01000000 0100 04 01 AABBCCDD")] // a challenge of the outstation
    public async Task A_request_that_is_malformed_or_not_supported_gets_a_parameter_error(string request)
    {
        await StartSecured();
        Master.Ask($"C9 {request}").ShouldBe("C9 81 0004");
    }
}
