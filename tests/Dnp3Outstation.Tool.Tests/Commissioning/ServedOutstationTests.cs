using System.Text.Json;
using Dnp3Outstation.TestKit;
using Dnp3Outstation.Tool.Polling;
using Dnp3Outstation.Tool.Shell;
using Dnp3Outstation.Tool.Tests.Support;

namespace Dnp3Outstation.Tool.Tests.Commissioning;

public sealed class ServedOutstationTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task The_demo_shows_values_a_control_and_its_event_and_ends()
    {
        var result = await ToolRun.RunAsync("demo");

        (result.Code, result.Error).Should().Be((ExitCode.Success, ""));
        result.Out.Should().MatchRegex(@"voltage\.l1 +2[23]\d(\.\d+)?  V +online")
            .And.Contain("binary output 0 \"relay.1\", latch-on: success")
            .And.MatchRegex(@"relay\.1 +on  online  20\S+Z  g11v2")
            .And.Contain("outstation address 10 and master address 1");
    }

    [Fact]
    public async Task Events_stay_for_the_real_master_until_a_poll_confirms_them()
    {
        await using var served = await Served.StartSmallAsync(_scratch);
        await served.TypeAsync("level 7");
        List<int> counts = [];
        foreach (var confirms in (bool[])[false, false, true, false])
        {
            counts.Add((await PollAsync("--tcp", $"{served.EndPoints[0]}", $"--confirm={confirms}"))
                .GetProperty("events").GetArrayLength());
        }

        counts.Should().Equal(1, 1, 1, 0);
    }

    [Theory]
    [InlineData("maxsys")]
    [InlineData("pm8000")]
    [InlineData("zmp8800")]
    [InlineData("pm172eh")]
    [InlineData("ime")]
    public async Task Every_device_shows_its_simulated_voltage_in_volts(string device)
    {
        string[] setup = device == "maxsys" ? ["--device", device, "--set", "table30.list=voltage.l1*10"] : ["--device", device];
        await using var served = await Served.StartAsync([.. setup, "--tcp", Served.AnyPort]);
        var poll = await PollAsync([.. setup, "--tcp", $"{served.EndPoints[0]}"]);

        poll.GetProperty("points").EnumerateArray()
            .First(point => point.TryGetProperty("engineeringUnit", out var unit) && unit.ValueEquals("V"))
            .GetProperty("engineeringValue").GetDouble().Should().BeInRange(220, 240);
    }

    [Fact]
    public async Task A_range_names_its_variation_for_a_device_that_needs_one()
    {
        await using var served = await Served.StartAsync("--device", "pm172eh", "--tcp", Served.AnyPort);
        var poll = await PollAsync("--device", "pm172eh", "--tcp", $"{served.EndPoints[0]}", "--read", "counter:0-1");

        poll.GetProperty("points").GetArrayLength().Should().Be(2);
    }

    [Fact]
    public async Task On_a_serial_line_the_same_control_twice_acts_twice()
    {
        using PseudoTerminal near = new(), far = new();
        _ = near.JoinAsync(far);
        var list = _scratch.Write("small.csv", Served.SmallList);
        await using var served = await Served.StartAsync("--points", list, "--meter", "stdin", "--serial", far.Path, "--address", "7");
        string[] line = ["--serial", near.Path, "--baud", "19200", "--address", "7", "--points", list];
        for (var n = 0; n < 2; n++)
        {
            var result = await ToolRun.RunAsync(
                ["operate", .. line, "--timeout", "60s", "--name", "pump", "--code", "latch-on", "--direct"]);
            result.Code.Should().Be(ExitCode.Success, result.Error);
            await served.Run.AwaitLineAsync("command latch-on pump");
        }

        (await PollAsync([.. line, "--read", "binary-output"])).GetProperty("points")[0].GetProperty("value").GetInt32().Should().Be(1);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Over_TLS_the_outstation_must_be_the_one_that_is_trusted(bool needsMastersCertificate)
    {
        var authority = _scratch.Write("ca.pem", Certificates.Authority.ExportCertificatePem());
        var ours = _scratch.Write("outstation.pem", $"{Certificates.Ours.ExportCertificatePem()}\n{Certificates.Ours.KeyPem()}");
        var master = _scratch.Write("master.pem", $"{Certificates.Master.ExportCertificatePem()}\n{Certificates.Master.KeyPem()}");
        await using var served = await Served.StartSmallAsync(
            _scratch,
            "--set",
            $"tcp.tls.certificate={ours}",
            "--set",
            needsMastersCertificate ? $"tcp.tls.authorities={authority}" : "tcp.tls.requireClientCertificate=false");
        string[] flags = ["--tcp", $"{served.EndPoints[0]}", .. needsMastersCertificate ? (string[])["--tls-cert", master] : []];

        (await PollAsync([.. flags, "--tls-ca", authority, "--tls-name", "outstation"]))
            .GetProperty("points").GetArrayLength().Should().Be(2);
        (await PollAsync([.. flags, "--tls-pin", ours])).GetProperty("points").GetArrayLength().Should().Be(2);
        (await ToolRun.RunAsync(["poll", .. flags, "--timeout", "60s", "--tls-ca", authority])).Failure(ExitCode.Unavailable)
            .Should().Contain("is not for 127.0.0.1");
        (await ToolRun.RunAsync(["poll", .. flags, "--timeout", "60s", "--tls-pin", master])).Failure(ExitCode.Unavailable)
            .Should().Contain("is not one of those pinned");
    }

    [Fact]
    public async Task Ctrl_C_ends_a_watch_cleanly()
    {
        await using var served = await Served.StartSmallAsync(_scratch);
        await using var watch = ToolRun.Start(
            "poll", "--tcp", $"{served.EndPoints[0]}", "--watch", "--interval", "20ms", "--timeout", "60s");
        await watch.AwaitLineAsync("analog-input 0: 0 (offline, restart)");
        await served.TypeAsync("level 7");
        await watch.AwaitLineAsync("value analog-input 0: 7 (online)");

        (await watch.StopAsync()).Code.Should().Be(ExitCode.Success);
    }

    [Fact]
    public void A_trend_spans_its_least_and_greatest_values_and_has_gaps_for_bad_ones()
    {
        LiveTable.Trend([10, 17, double.NaN, 13], hasUnicode: true).Should().Be("▁█ ▄");
        LiveTable.Trend([5, 5], hasUnicode: false).Should().Be("__");
    }

    [Theory]
    [InlineData("--read analog:9-3", "its range must be")]
    [InlineData("--read countr", "Did you mean")]
    [InlineData("--read g300", "it must start with an object")]
    [InlineData("--class 4", "classes from 0 to 3")]
    [InlineData("--interval 1s", "--interval needs --watch.")]
    [InlineData("--local-port 5", "--local-port needs --udp.")]
    [InlineData("--udp 127.0.0.1 --tls-ca a.pem", "Give --udp or --")]
    [InlineData("--timeout 5", "a duration with its unit")]
    [InlineData("--address 65535", "reserved")]
    [InlineData("--tls-cert a.pem", "--tls-cert needs --tls-ca or --tls-pin.")]
    [InlineData("--tls-ca a.pem", "Give --serial or --tls-ca, not both.")]
    public async Task A_bad_flag_is_named(string flags, string words) =>
        (await ToolRun.RunAsync(["poll", "--serial", _scratch.PathOf("no-line"), .. flags.Split(' ')])).Failure(ExitCode.BadInput)
            .Should().Contain(words);

    private static async Task<JsonElement> PollAsync(params string[] flags)
    {
        var result = await ToolRun.RunAsync(["poll", "--json", "--timeout", "60s", .. flags]);
        result.Code.Should().Be(ExitCode.Success, result.Error);
        return JsonElement.Parse(result.Lines[^1]);
    }
}
