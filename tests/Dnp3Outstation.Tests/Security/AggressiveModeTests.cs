using Dnp3Outstation.Authentication;
using Dnp3Outstation.Files;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Security;

public sealed class AggressiveModeTests : SecuredPlant
{
    private const string AnyCritical = "18";

    [Fact]
    public async Task It_needs_a_challenge_answered_since_the_keys_changed()
    {
        var signer = await Ready();
        signer.SetKeys();
        ShouldFail(signer.Ask(signer.Aggressive(Close)));

        signer.Prove(AnyCritical);
        ShouldSucceed(signer.Ask(signer.Aggressive(Close)));
        Operated.Single().Request.Source.User!.Number.Should().Be(1);
    }

    [Fact]
    public async Task A_repeat_gets_the_first_answer_and_a_later_replay_gets_an_error()
    {
        var signer = await Ready();
        var request = signer.Aggressive(Close);
        ShouldSucceed(signer.Ask(request));
        ShouldSucceed(signer.Ask(request));

        Master.Request(ReadBinary0);
        ShouldFail(signer.Ask(request));
        Operated.Should().HaveCount(1);
    }

    [Theory]
    [InlineData(30, 1800)]
    [InlineData(10, 10)]
    public async Task A_read_can_be_repeated_only_for_half_a_minute_and_while_its_keys_last(int seconds, int keyLifetime)
    {
        var signer = await StartSecured(
            Defaults with { AlsoCritical = [Objects.FunctionCode.Read], KeyLifetime = TimeSpan.FromSeconds(keyLifetime) });
        signer.Prove(AnyCritical);
        var request = signer.Aggressive(ReadBinary0);
        for (var n = 0; n < seconds; n++)
        {
            signer.Ask(request).ShouldBe("?? 81 ???? 0102 00 00 00 01");
            Bench.Advance(1000);
        }

        ShouldFail(signer.Ask(request));
    }

    [Fact]
    public async Task A_replay_by_another_path_does_not_act()
    {
        var signer = await Ready();
        var request = signer.Aggressive($"06 {Crob(0)}");
        signer.Ask(request);

        ShouldFail(new BenchMaster(Bench.Channel.ConnectUdp("127.0.0.2")).Ask(Hex.Format(request)));
        signer.Ask(request);
        Operated.Should().HaveCount(1);
    }

    [Fact]
    public async Task Only_the_next_sequence_number_will_do()
    {
        var signer = await Ready();
        signer.Aggressive(Close);
        ShouldFail(signer.Ask(signer.Aggressive(Close)));
        Operated.Should().BeEmpty();
    }

    [Fact]
    public async Task No_octet_of_a_request_can_be_changed()
    {
        var length = (await Ready()).Aggressive(Close).Length;
        for (var at = 0; at < length; at++)
        {
            var signer = await Ready();
            var request = signer.Aggressive(Close);
            request[at] ^= 1;
            signer.Ask(request);
            Operated.Should().BeEmpty($"octet {at} was changed");
        }
    }

    [Fact]
    public async Task A_signed_broadcast_acts_once()
    {
        var signer = await Ready();
        var request = Hex.Format(signer.Aggressive($"06 {Crob(0)}"));
        Master.Send(request, to: 0xFFFF);
        Master.Send(request, to: 0xFFFF);

        Master.Next().Should().BeEmpty();
        Operated.Should().HaveCount(1);
    }

    [Fact]
    public async Task While_a_challenge_waits_a_bad_one_is_dropped_and_a_good_one_replaces_the_held_request()
    {
        var signer = await Ready();
        var reply = signer.Hold(signer.Fragment($"05 {Crob(1)}"));
        var request = signer.Aggressive(Close);

        signer.Ask(Spoiled(request)).Should().BeEmpty();
        ShouldSucceed(signer.Ask(request));
        signer.Ask(reply).Should().BeEmpty();
        Operated.Should().HaveCount(1);
    }

    [Fact]
    public async Task The_role_is_checked()
    {
        await StartSecured();
        var viewer = Keyed(Viewer);
        viewer.Prove(AnyCritical);
        ShouldFail(viewer.Ask(viewer.Aggressive(Close)), 7);
        viewer.Ask(viewer.Aggressive(ReadBinary0)).ShouldBe("?? 81 0000 0102 00 00 00 01");
    }

    [Theory]
    [InlineData("02")]
    [InlineData("03")]
    public async Task Opening_a_file_to_write_or_append_needs_the_right_to_write(string mode)
    {
        UserOptions auditor = new() { UpdateKey = HandSigner.KeyOf(1), Role = UserRole.SecurityAuditor };
        var signer = await StartSecured(
            Defaults with { Users = [auditor] },
            builder => builder.Configure(options => options with { Files = new() { Files = new MemoryFiles { IsWritable = true } } }));
        var open = $"19 4603 5B 01 1B00 1A00 0100 000000000000 0000 00000000 00000000 {mode}00 0400 0100 61";

        ShouldFail(signer.Prove(open), 7);
        ShouldFail(signer.Ask(signer.Aggressive(open)), 7);
    }

    [Fact]
    public async Task It_can_be_switched_off()
    {
        var signer = await StartSecured(Defaults with { AggressiveMode = false });
        signer.Prove(AnyCritical);
        ShouldFail(signer.Ask(signer.Aggressive(Close)), 4);
        Operated.Should().BeEmpty();
    }

    private async Task<HandSigner> Ready()
    {
        var signer = await StartSecured();
        signer.Prove(AnyCritical);
        return signer;
    }
}
