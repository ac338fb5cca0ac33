using System.Diagnostics;
using System.Net;
using Dnp3Outstation.TestKit;
using Dnp3Outstation.Tool.Tests.Support;

namespace Dnp3Outstation.Tool.Tests.Shell;

/// <summary>What only the real executable can show.</summary>
public class ProcessTests
{
    [Fact]
    public async Task SIGTERM_stops_it_cleanly_even_while_nobody_reads_its_log()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "there are no signals to send here");
        var start = new ProcessStartInfo(Path.Combine(AppContext.BaseDirectory, "dnp3-outstation"))
        {
            ArgumentList = { "serve", "--tcp", Served.AnyPort, "--meter", "stdin", "--set", "log.trace=frames" },
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var tool = Process.Start(start)!;
        try
        {
            var listening = await tool.StandardOutput.ReadLineAsync(Patience.Cancel).AsTask().Limited();
            await using var connection = await Patience.ConnectAsync(IPEndPoint.Parse(listening!.Split(' ')[3]));
            var master = new WireMaster(connection);

            // Each poll logs over a kilobyte, and a pipe holds 64.
            for (var poll = 0; poll < 200; poll++)
            {
                (await master.AskAsync("C1 01 3C01 06")).ShouldStartWith("C1 81");
            }

            await tool.StandardInput.WriteLineAsync("frequency 50");
            (await tool.StandardOutput.ReadLineAsync(Patience.Cancel).AsTask().Limited()).Should().Be("ok");
            using var signal = Process.Start("sh", ["-c", $"kill -TERM {tool.Id}"]);
            await tool.WaitForExitAsync(Patience.Cancel).Limited();
            tool.ExitCode.Should().Be(0);
            var log = await tool.StandardError.ReadToEndAsync(Patience.Cancel);
            log.Length.Should().BeGreaterThan(10_000);
            log.Should().NotContain("\e");
        }
        finally
        {
            tool.Kill();
        }
    }
}
