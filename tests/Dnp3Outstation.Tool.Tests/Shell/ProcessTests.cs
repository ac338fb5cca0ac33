using System.Diagnostics;
using System.Net;
using Dnp3Outstation.TestKit;
using Dnp3Outstation.Tool.Tests.Support;

namespace Dnp3Outstation.Tool.Tests.Shell;

/// <summary>What only the real executable can show.</summary>
public class ProcessTests
{
    [Fact]
    public async Task SIGHUP_reloads_the_file_and_a_faulty_one_is_reported_while_the_old_one_goes_on()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "there are no signals to send here");
        using var scratch = new Scratch();
        var file = scratch.Write("site.json", "{}");
        using var tool = Process.Start(new ProcessStartInfo(Path.Combine(AppContext.BaseDirectory, "dnp3-outstation"))
        {
            ArgumentList = { "serve", "--config", file, "--tcp", Served.AnyPort },
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        try
        {
            var listening = await LineAsync(tool.StandardOutput, "Listening");
            await using var connection = await Patience.ConnectAsync(IPEndPoint.Parse(listening.Split(' ')[3]));
            var master = new WireMaster(connection);

            Reload("{ \"adress\": 11 }");
            await LineAsync(tool.StandardError, "adress is not a setting");
            await LineAsync(tool.StandardError, "the old one stays in use");
            (await master.AskAsync("C1 01 3C01 06")).ShouldStartWith("C1 81");

            Reload("{ \"address\": 11 }");
            await LineAsync(tool.StandardOutput, "as outstation 11");
            master.Outstation = 11;
            (await master.AskAsync("C2 01 3C01 06")).ShouldStartWith("C2 81");
        }
        finally
        {
            tool.Kill();
        }

        void Reload(string json)
        {
            File.WriteAllText(file, json);
            Process.Start("sh", ["-c", $"kill -HUP {tool.Id}"]).Dispose();
        }

        static async Task<string> LineAsync(StreamReader output, string containing)
        {
            var line = await output.ReadLineAsync(Patience.Cancel).AsTask().Limited() ?? throw new EndOfStreamException(containing);
            return line.Contains(containing, StringComparison.Ordinal) ? line : await LineAsync(output, containing);
        }
    }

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
