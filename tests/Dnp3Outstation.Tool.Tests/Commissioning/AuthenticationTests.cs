using Dnp3Outstation.Authentication;
using Dnp3Outstation.TestKit;
using Dnp3Outstation.Tool.Shell;
using Dnp3Outstation.Tool.Tests.Support;

namespace Dnp3Outstation.Tool.Tests.Commissioning;

public sealed class AuthenticationTests : IDisposable
{
    private const string Section = "master.authentication.";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("128", 32)]
    [InlineData("256", 64)]
    public async Task A_new_key_file_is_private_and_is_never_shown_or_replaced(string bits, int digits)
    {
        var path = _scratch.PathOf("new.key");
        var result = await ToolRun.RunAsync("keygen", path, "--bits", bits);
        var text = (await File.ReadAllTextAsync(path, TestContext.Current.CancellationToken)).Trim();

        text.Should().MatchRegex($"^[0-9A-F]{{{digits}}}$");
        result.Out.Should().NotContain(text[..12]);
        SecretKey.IsReadableByOthers(path).Should().BeFalse();
        (await ToolRun.RunAsync("keygen", path)).Failure(ExitCode.BadInput).Should().Contain("new file");
        foreach (var command in (string[])["check", "describe"])
        {
            var shown = await ToolRun.RunAsync(command, "--device", "pm8000", "--set", $"{Section}users[0].updateKeyFile={path}");
            (shown.Code, shown.Error).Should().Be((ExitCode.Success, ""));
            shown.Out.Should().NotContainEquivalentOf(text[..12]);
        }
    }

    [Theory]
    [InlineData("master.authentication=8e1eeadd7a894bc77dd25b7728fe12d9")]
    [InlineData("master.authentication.users=0x8e1eeadd7a894bc77dd25b7728fe12d")]
    [InlineData("master.authentication.users[0]=8e1eeadd 7a894bc7 7dd25b77 28fe12d9")]
    [InlineData("master.authentication.users[0].updateKeyFile:8e1eeadd7a894bc77dd25b7728fe12d9")]
    [InlineData("tcp.tls=-----BEGIN PRIVATE KEY-----\n8e1eeadd\n-----END PRIVATE KEY-----")]
    [InlineData("tcp.tls.certificate=-----BEGIN PRIVATE KEY-----\n8e1eeadd\n-----END PRIVATE KEY-----")]
    public async Task A_key_in_the_wrong_place_is_not_shown(string setting)
    {
        var result = await ToolRun.RunAsync("check", "--tcp", Served.AnyPort, "--set", setting);

        result.Code.Should().NotBe(ExitCode.Success);
        (result.Out + result.Error).Should().MatchRegex("looks like a key|is PEM text").And.NotContain("8e1eeadd");
    }

    [Theory]
    [InlineData("sha256-16", "")]
    [InlineData("sha256-8", "--aggressive")]
    [InlineData("sha1-10", "--direct")]
    [InlineData("sha1-8", "--direct --no-ack")]
    public async Task Operate_signs_its_control(string mac, string flags)
    {
        await using var served = await ServeAsync($"mac={mac}", "replyTimeout=1min");
        var result = await OperateAsync(served, ["--key-file", KeyFile(1), .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

        (result.Code, result.Error).Should().Be((ExitCode.Success, ""));
        await served.Run.AwaitLineAsync("latch-on pump");
    }

    [Theory]
    [InlineData(0, 0, "Give --key-file")]
    [InlineData(3, 1, "Check that it has user 1, with this update key")]
    [InlineData(1, 7, "Check that it has user 7")]
    [InlineData(1, 7, "User 7 is unknown to outstation")]
    [InlineData(2, 2, "user 2 does not have that right (error 7)")]
    public async Task Operate_says_why_it_was_refused(int key, int user, string reason)
    {
        await using var served = await ServeAsync("replyTimeout=1min");
        var result = await OperateAsync(served, key == 0 ? [] : ["--key-file", KeyFile(key), "--user", $"{user}"]);

        result.Code.Should().Be(ExitCode.Failed);
        (result.Out + result.Error).Should().Contain(reason);
        served.Run.Out.ToString().Should().NotContain("latch-on");
    }

    [Fact]
    public async Task Poll_signs_where_reads_are_critical_and_shows_the_statistics()
    {
        await using var served = await ServeAsync("alsoCritical=read", "replyTimeout=1min");
        var result = await ToolRun.RunAsync("poll", $"{served.EndPoints[0]}", "--key-file", KeyFile(2), "--user", "2");
        result.Code.Should().Be(ExitCode.Success);
        result.Out.Should().Contain("session-key-changes");

        (await ToolRun.RunAsync("poll", $"{served.EndPoints[0]}")).Failure(ExitCode.Failed).Should().Contain("Give --key-file");
    }

    [Fact]
    public async Task A_key_for_an_outstation_without_authentication_operates_nothing()
    {
        await using var served = await Served.StartSmallAsync(_scratch);
        (await OperateAsync(served, ["--key-file", KeyFile(1)])).Failure(ExitCode.Failed).Should().Contain("Secure Authentication off");
    }

    [Theory]
    [InlineData("maxsys")]
    [InlineData("pm8000")]
    [InlineData("zmp8800")]
    [InlineData("pm172eh")]
    public async Task Every_device_can_be_secured(string device)
    {
        await using var served = await Served.StartAsync(
            "--device", device, "--tcp", Served.AnyPort, "--address", "10", "--master", "1",
            "--set", $"{Section}users[0].updateKeyFile={KeyFile(1)}");

        (await ToolRun.RunAsync("poll", $"{served.EndPoints[0]}", "--key-file", KeyFile(1))).Code.Should().Be(ExitCode.Success);
        (await (await served.ConnectAsync()).AskAsync("C0 0D")).ShouldStartWith("C0 83 ???? 7801");
    }

    [Theory]
    [InlineData("users[0].updateKeyFile=SHORT", "holds 4 hexadecimal digits")]
    [InlineData("users[0].updateKeyFile=missing.key", "no such file")]
    [InlineData("users[0].number=2", "needs an updateKeyFile")]
    [InlineData("mac=sha256-8", "needs a user")]
    [InlineData("authorityKeyFile=GOOD", "needs an outstationName")]
    [InlineData("authorityKeyFile=HALF outstationName=yard", "an authority's key has 32")]
    [InlineData("users[0].updateKeyFile=GOOD users[1].updateKeyFile=GOOD", "that user's alone")]
    [InlineData("users[0].updateKeyFile=GOOD users[0].role=viewer users[0].functions=write", "both a role and functions")]
    [InlineData("users[0].updateKeyFile=GOOD replyTimeout=0s", "replyTimeout")]
    public async Task Check_names_a_fault(string settings, string fault)
    {
        HandSigner.KeyOf(1, 16).WriteFile(_scratch.PathOf("half.key"));
        var flags = settings.Split(' ').SelectMany(setting => (string[])["--set", Section + setting.Replace("GOOD", KeyFile(1))
            .Replace("SHORT", _scratch.Write("short.key", "ABCD")).Replace("HALF", _scratch.PathOf("half.key"))]);
        (await ToolRun.RunAsync(["check", .. flags])).Failure(ExitCode.BadInput).Should().Contain(fault);
    }

    [Fact]
    public async Task Check_warns_of_a_key_that_others_can_read()
    {
        if (OperatingSystem.IsWindows())
        {
            Assert.Skip("Windows has no such permissions");
            return;
        }

        File.SetUnixFileMode(KeyFile(1), UnixFileMode.UserRead | UnixFileMode.OtherRead);
        var result = await ToolRun.RunAsync("check", "--set", $"{Section}users[0].updateKeyFile={KeyFile(1)}");
        result.Code.Should().Be(ExitCode.Success);
        result.Error.Should().Contain("can be read by other users");
    }

    private static Task<ToolResult> OperateAsync(Served served, string[] flags) =>
        ToolRun.RunAsync(["operate", $"{served.EndPoints[0]}", "--index", "0", "--code", "latch-on", "--timeout", "60s", .. flags]);

    private string KeyFile(int octet)
    {
        var path = _scratch.PathOf($"{octet}.key");
        if (!File.Exists(path))
        {
            HandSigner.KeyOf(octet).WriteFile(path);
        }

        return path;
    }

    private Task<Served> ServeAsync(params string[] settings)
    {
        string[] users =
            [$"users[0].updateKeyFile={KeyFile(1)}", $"users[1].updateKeyFile={KeyFile(2)}", "users[1].number=2", "users[1].role=viewer"];
        return Served.StartSmallAsync(_scratch, [.. users.Concat(settings).SelectMany(setting => (string[])["--set", Section + setting])]);
    }
}
