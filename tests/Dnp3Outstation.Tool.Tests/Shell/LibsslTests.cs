using System.Diagnostics;
using Dnp3Outstation.TestKit;
using Dnp3Outstation.Tool.Tests.Support;

namespace Dnp3Outstation.Tool.Tests.Shell;

/// <summary>A process that cannot load libssl aborts, so loading it must not wait until a peer first needs it.</summary>
public class LibsslTests
{
    [Theory]
    [InlineData("""{ "device": "pm8000", "state": "state", "web": "127.0.0.1:0" }""", false)]
    [InlineData("""{ "master": { "authentication": { "users": [{ "updateKeyFile": "secret" }] } } }""", true)]
    [InlineData("""{ "web": { "address": "127.0.0.1:0", "passwordFile": "secret" } }""", true)]
    [InlineData("""{ "web": { "address": "127.0.0.1:0", "tokenFile": "secret" } }""", true)]
    public async Task It_is_loaded_before_listening_if_the_settings_need_it(string settings, bool isNeeded)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "only Linux uses libssl");
        using var scratch = new Scratch();
        scratch.Write("secret", new string('A', 64));
        using var tool = Process.Start(new ProcessStartInfo(Path.Combine(AppContext.BaseDirectory, "dnp3-outstation"))
        {
            ArgumentList = { "serve", "--config", scratch.Write("site.json", settings), "--tcp", Served.AnyPort },
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        try
        {
            (await tool.StandardOutput.ReadLineAsync(Patience.Cancel).AsTask().Limited()).Should().StartWith("Listening");
            File.ReadAllText($"/proc/{tool.Id}/maps").Contains("/libssl.so", StringComparison.Ordinal).Should().Be(isNeeded);
        }
        finally
        {
            tool.Kill();
            await tool.WaitForExitAsync(Patience.Cancel);
        }
    }
}
