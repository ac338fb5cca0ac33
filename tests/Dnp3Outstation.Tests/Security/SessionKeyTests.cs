using Dnp3Outstation.Authentication;
using Dnp3Outstation.Decoding;
using Dnp3Outstation.TestKit;
using Microsoft.Extensions.Logging;
using static Dnp3Outstation.Authentication.SecurityStatistic;

namespace Dnp3Outstation.Tests.Security;

public sealed class SessionKeyTests : SecuredPlant
{
    private const int Ok = 1, NotInitialized = 2, CommunicationFailed = 3, Failed = 4;

    [Fact]
    public async Task Keys_end_with_age()
    {
        var signer = await StartSecured();
        Bench.Advance((30 * 60_000) - 1);
        ShouldSucceed(signer.Prove(Close));
        Bench.Advance(1);
        ShouldFail(signer.Prove(Close));
        signer.KeyStatus().Should().Be(NotInitialized);
    }

    [Fact]
    public async Task Keys_end_with_use()
    {
        var signer = await StartSecured(Defaults with { MaxKeyUses = 2 });
        ShouldSucceed(signer.Prove(Close));
        ShouldSucceed(signer.Ask(signer.Aggressive(Close)));
        ShouldFail(signer.Prove(Close));
    }

    [Fact]
    public async Task Keys_and_the_held_request_end_with_the_connection()
    {
        var signer = await StartSecured();
        var reply = signer.Hold(signer.Fragment(Close));
        var next = new HandSigner(Bench.Connect()) { ControlKey = signer.ControlKey };

        next.Ask(reply).Should().BeEmpty();
        ShouldFail(next.Prove(Close));
        next.KeyStatus().Should().Be(CommunicationFailed);
        Operated.Should().BeEmpty();
    }

    [Fact]
    public async Task Keys_set_over_TCP_serve_UDP_and_outlast_a_stranger_there()
    {
        var signer = await StartSecured();
        new BenchMaster(Bench.Channel.ConnectUdp("127.0.0.2")).Request(ReadBinary0);
        var udp = new HandSigner(new BenchMaster(Bench.Channel.ConnectUdp("127.0.0.1"))) { ControlKey = signer.ControlKey };

        ShouldSucceed(udp.Prove(Close));
        signer.KeyStatus().Should().Be(Ok);
    }

    [Fact]
    public async Task A_reply_from_another_host_does_not_use_up_the_challenge()
    {
        var signer = await StartSecured();
        var reply = signer.Hold(signer.Fragment(Close));
        new BenchMaster(Bench.Channel.ConnectUdp("127.0.0.2")).Ask(Hex.Format(Spoiled(reply))).Should().BeEmpty();
        ShouldSucceed(signer.Ask(reply));
    }

    [Fact]
    public async Task Keys_end_with_a_restart()
    {
        var signer = await StartSecured();
        signer.Prove("0E").ShouldStartWith("?? 81");
        signer.KeyStatus().Should().Be(NotInitialized);
    }

    [Fact]
    public async Task A_rebuild_ends_the_keys_and_keeps_authentication_on()
    {
        await using var bench = await Bench.StartAsync(builder =>
            builder.Use(new OneInput()).ConfigureMasters(master => master with { Authentication = Defaults }));
        var signer = Keyed(1, bench.Master);
        bench.Outstation.Rebuild();

        ShouldFail(signer.Prove("18"));
        signer.SetKeys().Should().BeTrue();
    }

    [Fact]
    public async Task Keys_outlast_a_change_of_other_settings_but_not_of_these()
    {
        var signer = await StartSecured();
        Outstation.ConfigureMasters(master => master with { SelectTimeout = TimeSpan.FromSeconds(1) });
        signer.KeyStatus().Should().Be(Ok);

        Outstation.ConfigureMasters(master => master with { Authentication = Defaults with { Users = [Defaults.Users[1]] } });
        ShouldFail(signer.Prove(Close));
    }

    [Theory]
    [InlineData("another key")]
    [InlineData("an old status")]
    [InlineData("a replay")]
    [InlineData("short keys")]
    [InlineData("long keys")]
    [InlineData("another sequence")]
    public async Task A_bad_key_change_ends_the_keys(string fault)
    {
        var signer = await StartSecured();
        signer.UpdateKey = HandSigner.KeyOf(fault == "another key" ? 9 : 1);
        var change = signer.KeyChange(signer.AskStatus(), fault switch { "short keys" => 8, "long keys" => 40, _ => 32 });
        change[8] += (byte)(fault == "another sequence" ? 1 : 0);
        _ = fault switch { "an old status" => signer.AskStatus(), "a replay" => signer.Ask(change), _ => null };

        ShouldFail(signer.Ask(change));
        signer.KeyStatus().Should().Be(Failed);
        ShouldFail(signer.Prove(Close));
        Counted(FailedSessionKeyChanges).Should().Be(1);
    }

    [Fact]
    public async Task An_unknown_user_gets_a_status_and_no_keys()
    {
        await StartSecured();
        var stranger = new HandSigner(Master) { User = 9 };
        stranger.KeyStatus().Should().Be(Failed);
        stranger.SetKeys().Should().BeFalse();
    }

    [Fact]
    public async Task Errors_stop_after_the_third_until_the_keys_change()
    {
        await StartSecured();
        var viewer = Keyed(Viewer);
        Enumerable.Range(0, 5).Select(_ => HandSigner.ErrorIn(viewer.Prove(Close))).Should().Equal(7, 7, 7, null, null);

        viewer.SetKeys();
        ShouldFail(viewer.Prove(Close), 7);
    }

    [Fact]
    public async Task The_fourth_unanswered_challenge_ends_the_keys()
    {
        var signer = await StartSecured();
        Enumerable.Range(0, 4).Select(_ =>
        {
            signer.Hold(signer.Fragment(Close));
            Bench.Advance(2000);
            return signer.KeyStatus();
        }).Should().Equal(Ok, Ok, Ok, CommunicationFailed);
    }

    [Fact]
    public async Task Every_sixth_failure_ends_the_keys_and_the_fourth_time_the_connection()
    {
        var signer = await StartSecured();
        for (var failures = 1; failures < 24; failures++)
        {
            signer.Ask(Spoiled(signer.Hold(signer.Fragment(Close))));
            signer.KeyStatus().Should().Be(failures < 6 ? Ok : Failed);
        }

        Master.Connection.CloseReason.Should().BeNull();
        Master.Send(Hex.Format(Spoiled(signer.Hold(signer.Fragment(Close)))));
        Master.Connection.CloseReason.Should().Contain("failed authentication");
        Counted(RekeysAfterFailures).Should().Be(4);
        Bench.Log.Lines.Should().ContainSingle(line => line.Contains("more than 5 key status requests"));
    }

    [Fact]
    public async Task No_key_shows_in_the_log_the_traffic_or_the_options()
    {
        await StartSecured(Defaults with { Users = [new() { Number = 0x5A, UpdateKey = HandSigner.KeyOf(0x5A) }, .. Defaults.Users] });
        Bench.Log.Minimum = LogLevel.Trace;
        List<string> shown = [];
        using var observing = Outstation.ObserveTraffic(
            notice => shown.AddRange(TrafficDecoder.Decode(notice.Octets.Span).Select(each => $"{each}")));
        var signer = Keyed(0x5A);
        signer.Prove(Close);

        shown.Should().NotBeEmpty();
        shown.AddRange([.. Bench.Log.Lines, $"{Outstation.Masters[0]}", $"{Outstation.Masters[0].Authentication!.Users[0]}"]);
        string.Concat(shown).Replace(" ", "").Should().Contain("wrappedkeys(72octets)")
            .And.NotContainEquivalentOf("5A5A5A5A5A5A").And.NotContainEquivalentOf(Convert.ToHexString(signer.ControlKey[..6]));
    }

    [Fact]
    public void Settings_that_cannot_work_are_refused()
    {
        var user = Defaults.Users[0];
        Refusal(new()).Should().StartWith("Authentication.Users is empty");
        Refusal(new() { Users = [user, user with { Name = "twin" }] }).Should().StartWith("A user's Number is 1");
        Refusal(new() { Users = [user with { Number = 0 }] }).Should().StartWith("A user's Number is 0");
        Refusal(Defaults with { AlsoCritical = [Objects.FunctionCode.Confirm] }).Should().Contain("is Confirm");
        Refusal(Defaults, maxResponseSize: 134).Should().Contain("at least 135");

        static string Refusal(AuthenticationOptions options, int maxResponseSize = 2048) => Assert.Throws<ArgumentException>(
            new OutstationBuilder().ConfigureMasters(master => master with { Authentication = options, MaxResponseSize = maxResponseSize })
                .Build).Message;
    }

    private sealed class OneInput : IOutstationModule
    {
        public void Configure(OutstationBuilder builder) => builder.Points.AddBinaryInput(0);

        public ValueTask StartAsync(Outstation outstation, CancellationToken cancellationToken) => default;

        public Task RunAsync(Outstation outstation, CancellationToken stopping) => Task.CompletedTask;
    }
}
