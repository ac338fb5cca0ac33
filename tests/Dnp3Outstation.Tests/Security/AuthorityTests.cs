using Dnp3Outstation.Authentication;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Security;

public sealed class AuthorityTests : SecuredPlant, IDisposable
{
    private const int Add = 1, Delete = 2, Change = 3;
    private const string Yard = "north-yard", Accepted = "?? 83 0000", Confirmed = "?? 83 0000 780F 5B 01 2000";

    private static readonly SecretKey Authority = HandSigner.KeyOf(0xA0), NewKey = HandSigner.KeyOf(0xB0);

    private readonly string _folder = Directory.CreateTempSubdirectory("dnp3-keys-").FullName;

    private string KeysFile => Path.Combine(_folder, "state", "changed");

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [Fact]
    public async Task An_added_user_has_the_role_until_it_expires_and_outlasts_a_restart()
    {
        var signer = await Restart();
        signer.Ask(signer.StatusChange(Authority, Add, 1, "dé", days: 2)).ShouldBe(Accepted);
        signer.Ask(signer.UpdateKeyChange(Authority, Yard, "dé", NewKey)).ShouldStartWith(Confirmed);
        signer.User.Should().Be(5);

        signer = await Restart(5, NewKey);
        signer.SetKeys().Should().BeTrue();
        ShouldSucceed(signer.Prove(Close));
        ShouldFail(signer.Prove("02 5001 00 07 07 00"), 7);
        Operated.Single().Request.Source.User.Should().Be(new AuthenticatedUser(5, "dé"));

        Bench.Time.Advance(TimeSpan.FromDays(2));
        signer.SetKeys();
        ShouldFail(signer.Prove(Close), 7);
    }

    [Fact]
    public async Task A_new_key_ends_the_old_one_and_its_session_keys_and_keeps_the_rights()
    {
        var authority = await Restart();
        var old = Keyed(1);
        authority.Ask(authority.UpdateKeyChange(Authority, Yard, "Common", NewKey)).ShouldStartWith(Confirmed);

        ShouldFail(old.Prove(Close));
        (await Restart()).SetKeys().Should().BeFalse();
        var renewed = await Restart(1, NewKey);
        renewed.SetKeys();
        renewed.Prove("02 5001 00 07 07 00").ShouldBe("?? 81 0000");
    }

    [Fact]
    public async Task A_deleted_user_stays_deleted_and_the_message_cannot_be_played_again()
    {
        var signer = await Restart();
        signer.SetKeys();
        var earlier = signer.StatusChange(Authority, Change, 6, "Common");
        signer.Ask(earlier).ShouldBe(Accepted);
        signer.Ask(signer.StatusChange(Authority, Delete, 7, "Common")).ShouldBe(Accepted);
        ShouldFail(signer.Prove(Close));

        signer = await Restart();
        ShouldFail(signer.Ask(earlier), 10);
        ShouldFail(signer.Ask(signer.StatusChange(Authority, Add, 7, "Common")), 10);
        signer.SetKeys().Should().BeFalse();
    }

    [Theory]
    [InlineData(0xA1, Add, "new", 1, 30, 10)]
    [InlineData(0xA0, 4, "new", 1, 30, 10)]
    [InlineData(0xA0, Add, "", 1, 30, 10)]
    [InlineData(0xA0, Add, "new", 99, 30, 10)]
    [InlineData(0xA0, Add, "new", 1, 0, 10)]
    [InlineData(0xA0, Change, "new", 1, 30, 11)]
    [InlineData(0xA0, Delete, "new", 1, 30, 11)]
    public async Task A_bad_status_change_changes_nothing(int key, int operation, string name, int role, int days, int error)
    {
        var signer = await Restart();
        ShouldFail(signer.Ask(signer.StatusChange(HandSigner.KeyOf(key), operation, 1, name, role, days)), error);
        ShouldFail(Master.Request("20 780B 5B 01 0C00 04 0300 0400 6E6577 01020304 // a key for 'new'"), 11);
        File.Exists(KeysFile).Should().BeFalse();
    }

    [Theory]
    [InlineData(0xA1, Yard)]
    [InlineData(0xA0, "south-yard")]
    public async Task A_key_of_another_authority_or_for_another_outstation_is_refused(int key, string outstation)
    {
        var signer = await Restart();
        ShouldFail(signer.Ask(signer.UpdateKeyChange(HandSigner.KeyOf(key), outstation, "Common", NewKey)));
        Keyed(1);
        Counted(SecurityStatistic.FailedUpdateKeyChanges).Should().Be(1);
    }

    [Fact]
    public async Task An_old_key_change_cannot_be_played_again()
    {
        var signer = await Restart();
        var first = signer.UpdateKeyChange(Authority, Yard, "Common", NewKey);
        signer.Ask(first);
        ShouldFail(signer.Ask(first));

        // After a restart the sequence number is the same again, and only the random octets differ.
        signer = await Restart();
        signer.UpdateKeyChange(Authority, Yard, "Common", NewKey)[8..14].Should().Equal(first[8..14]);
        ShouldFail(signer.Ask(first));
    }

    [Fact]
    public async Task Without_an_authority_the_method_is_not_permitted()
    {
        var signer = await StartSecured();
        ShouldFail(signer.Ask(signer.StatusChange(Authority, Add, 1, "new")), 8);
    }

    [Fact]
    public async Task The_answer_waits_for_the_disk_and_the_file_is_private()
    {
        var signer = await Restart();
        List<Action> waiting = [];
        Bench.Dispatch = waiting.Add;
        signer.Ask(signer.UpdateKeyChange(Authority, Yard, "Common", NewKey)).Should().BeEmpty();
        Bench.Dispatch = work => work();
        waiting.ForEach(work => work());

        Master.Next().ShouldStartWith(Confirmed);
        Directory.GetFiles(Path.GetDirectoryName(KeysFile)!).Should().Equal(KeysFile);
        SecretKey.IsReadableByOthers(KeysFile).Should().BeFalse();
    }

    [Fact]
    public async Task A_change_that_cannot_be_saved_is_refused_and_the_old_key_stays()
    {
        var signer = await Restart();
        await File.WriteAllTextAsync(Path.GetDirectoryName(KeysFile)!, "not a folder", TestContext.Current.CancellationToken);

        ShouldFail(signer.Ask(signer.UpdateKeyChange(Authority, Yard, "Common", NewKey)));
        Keyed(1);
        Bench.Log.Lines.Should().Contain(line => line.Contains($"Cannot write '{KeysFile}'"));
    }

    [Fact]
    public async Task Masters_that_share_the_file_share_the_changes()
    {
        await Start(builder => builder.AddMaster(1, master => master with { Authentication = Options() })
            .AddMaster(2, master => master with { Authentication = Options() }));
        var other = Keyed(1, Bench.Connect(2));
        var signer = new HandSigner(Master);
        signer.Ask(signer.StatusChange(Authority, Delete, 1, "Common")).ShouldBe(Accepted);
        ShouldFail(other.Prove(Close));
    }

    [Fact]
    public async Task A_number_that_the_authority_has_given_cannot_be_configured_for_another_name()
    {
        var signer = await Restart();
        signer.Ask(signer.UpdateKeyChange(Authority, Yard, "Common", NewKey));
        var renamed = Options() with { Users = [Defaults.Users[0] with { Name = "other" }] };

        Assert.Throws<ArgumentException>(() => Outstation.ConfigureMasters(master => master with { Authentication = renamed }))
            .Message.Should().Contain("has given that one to \"Common\"");
    }

    [Fact]
    public async Task The_first_format_of_the_file_opens_and_a_damaged_one_does_not()
    {
        byte[] contents =
        [
            .. "DNP3 changed keys 1\n"u8, .. Hex.Parse("0700000000000000 01000000 // sequence 7, one user"),
            6, .. "Common"u8, 1, 0, 32, .. NewKey.Octets, .. Hex.Parse("01 0100 0000000000020000 // an operator until 2039"),
        ];
        contents = [.. contents, .. System.Security.Cryptography.SHA256.HashData(contents)];
        Directory.CreateDirectory(Path.GetDirectoryName(KeysFile)!);
        await File.WriteAllBytesAsync(KeysFile, contents, TestContext.Current.CancellationToken);
        var signer = await Restart(1, NewKey);
        signer.SetKeys();
        ShouldSucceed(signer.Prove(Close));

        foreach (var damaged in (byte[][])[[], contents[..40], Spoiled(contents)])
        {
            await File.WriteAllBytesAsync(KeysFile, damaged, TestContext.Current.CancellationToken);
            Assert.Throws<IOException>(Options).Message.Should().Contain("damaged");
        }
    }

    private AuthenticationOptions Options() => Defaults with { Authority = new(Authority, Yard, KeysFile) };

    private async Task<HandSigner> Restart(int user = 1, SecretKey? key = null)
    {
        await StartWithMaster(master => master with { Authentication = Options() });
        return new(Master) { User = user, UpdateKey = key ?? HandSigner.KeyOf(user) };
    }
}
