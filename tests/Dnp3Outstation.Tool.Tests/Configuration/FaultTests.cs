using System.Text;
using Dnp3Outstation.Tool.Shell;
using Dnp3Outstation.Tool.Tests.Support;

namespace Dnp3Outstation.Tool.Tests.Configuration;

public sealed class FaultTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("--set master.confirmTimout=5s", "--set master.confirmTimout is not a setting. Did you mean 'confirmTimeout'?")]
    [InlineData("--set unsolicited=true", "--set unsolicited is not a setting. Did you mean *'master.unsolicited'*")]
    [InlineData("--set master.confirmTimeout=5", "--set master.confirmTimeout is '5'; it must be a duration with its unit*")]
    [InlineData("--set master.link.retries=0x200", "--set master.link.retries is '0x200'; it must be from 0 to 255.")]
    [InlineData("--set master.link=3", "--set master.link is '3'; it must be an object with keys such as confirms*")]
    [InlineData("--set master[2]=3", "--set master[2] leaves a gap*")]
    [InlineData("--set master.events.capacityByType.analogue=3", "*analogue is not a setting: the key must be one of binary-input*")]
    [InlineData("--set trace", "--set is 'trace'; it must be KEY=VALUE*")]
    [InlineData("--set tcp.allow=", "--set tcp.allow: The allow-list is empty*")]
    [InlineData("--set tcp.tls.key=a.pem", "--set tcp.tls needs a certificate.")]
    [InlineData("--set tcp.tls.certificate=missing.pem", "*missing.pem*")]
    [InlineData("--set table32.flag=2", "--set table32 has no effect: it is for the device maxsys.")]
    [InlineData("--device pm800", "--device is 'pm800'; it must be one of *. Did you mean 'pm8000'?")]
    [InlineData("--device maxsys --set table32.value=256", "--set table32.value is '256'; it must be from 0 to 255*")]
    [InlineData("--device ime --modbus tcp:127.0.0.1:1 --set ime.timezone=Mars", "--set ime.timezone is 'Mars'; it must be a time zone*")]
    [InlineData("--address 65535", "--address is '65535'; it must be a link address from 0 to 65519*")]
    [InlineData("--address 1 --address 1", "Address 1 is on tcp 127.0.0.1:20000 twice*")]
    [InlineData("--tcp 20000", "--tcp: The address is \"20000\"*")]
    [InlineData("--baud 9600", "--baud needs a serial device*")]
    [InlineData("--serial COM3 --baud 7", "--baud is '7'; it must be from 50 to*")]
    [InlineData("--serial COM3 --count 2", "count needs consecutive ports*")]
    [InlineData("--tcp 127.0.0.1:65535 --count 2", "count is too large*")]
    [InlineData("--unit 3", "--unit has no effect: it is for the modbus, ime and sunspec meters.")]
    [InlineData("--meter modbus", "The modbus meter needs a line*")]
    [InlineData("--device pm8000 --modbus tcp:127.0.0.1:1", "The modbus meter needs a register map*")]
    public async Task A_bad_flag_is_named(string arguments, string message) =>
        (await ToolRun.RunAsync(["check", .. Configured.Words(arguments)])).Failure(ExitCode.BadInput).Should().Match(message);

    [Theory]
    [InlineData("", "*: the configuration must be a JSON object*")]
    [InlineData("[]", "*: the configuration must be a JSON object*")]
    [InlineData("{\n\"address\": 1\n\"count\": 2 }", "*site.json, line 3: this is not valid JSON.*")]
    [InlineData("{} {}", "*line 1: this is not valid JSON.*")]
    [InlineData(@"{ ""points"": ""C:\lists"" }", @"*In a path, write \ as \\ or /.")]
    [InlineData("{ \"address\": 0x0A }", "*Put a hexadecimal number in quotes.")]
    [InlineData("{ \"address\": 1,\n \"Address\": 2 }", "*line 2: Address is given twice.")]
    [InlineData("{ \"outstation\": [] }", "*line 1: outstation is not a setting. Did you mean 'outstations'?")]
    [InlineData("{ \"outstations\": [] }", "outstations is empty*")]
    [InlineData("{ \"count\": 1.000 }", "*count is '1.000'*")]
    [InlineData("{ \"outstations\": [{},\n{ \"master\": { \"maxResponseSize\": 9 } }] }",
        "*line 2: outstations[1].master.maxResponseSize is '9'*")]
    [InlineData("{ \"tcp\": {}, \"outstations\": [{}, { \"address\": 2, \"tcp\": { \"allow\": \"::1\" } }] }",
        "*twice with different settings*")]
    [InlineData("{ \"state\": \"s\", \"outstations\": [{}, { \"tcp\": \"127.0.0.1:1\" }] }", "*would share the state*")]
    public async Task A_bad_file_is_refused_with_its_line(string json, string message) =>
        (await ToolRun.RunAsync("check", _scratch.Write("site.json", json))).Failure(ExitCode.BadInput).Should().Match(message);

    [Fact]
    public async Task All_faults_come_together_and_each_once()
    {
        var file = _scratch.Write("site.json", "{ \"adress\": 1,\n\"count\": \"many\",\n\"outstations\": [{}, { \"meter\": 3 }] }");
        var result = await ToolRun.RunAsync("check", file);
        result.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split("site.json, ")[1][..6])
            .Should().BeEquivalentTo("line 1", "line 2", "line 3");
    }

    [Fact]
    public async Task A_meter_in_the_file_can_be_replaced_for_one_run_with_a_warning()
    {
        var file = _scratch.Write("site.json", """{ "device": "ime", "modbus": "tcp:127.0.0.1:1" }""");
        (await ToolRun.RunAsync("check", file)).Out.Should().EndWith("ime meter\n");
        var result = await ToolRun.RunAsync("check", file, "--meter", "simulated");
        result.Out.Should().EndWith("simulated meter\n");
        result.Error.Should().Contain("warning: ").And.Contain("modbus has no effect");
    }

    [Theory]
    [InlineData("utf-8", true, "\r\n")]
    [InlineData("utf-8", false, "\r")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16", false, "\n")]
    [InlineData("utf-16BE", true, "\n")]
    public async Task A_file_means_the_same_however_it_was_saved(string name, bool hasMark, string lineEnd)
    {
        var encoding = Encoding.GetEncoding(name);
        var text = "// Süd\n{ /* a note */ \"serial\": \"Süd\", \"address\": 7, }\n".Replace("\n", lineEnd, StringComparison.Ordinal);
        var file = _scratch.Write("site.json", [.. hasMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(text)]);
        (await ToolRun.RunAsync("check", file)).Out.Should().Contain("Süd as outstation 7 ");
    }

    [Fact]
    public async Task A_file_beyond_the_limit_is_refused() =>
        (await ToolRun.RunAsync("check", _scratch.Write("site.json", "{}".PadRight((16 << 20) + 1))))
            .Failure(ExitCode.BadInput).Should().Contain("larger than 16 MiB");

    [Fact]
    public async Task A_code_page_is_not_guessed() =>
        (await ToolRun.RunAsync("check", _scratch.Write("site.json", Encoding.Latin1.GetBytes("{\n\"serial\": \"Süd\" }"))))
            .Failure(ExitCode.BadInput).Should().EndWith("line 2: this is not Unicode text. Save the file as UTF-8.");
}
