using Dnp3Outstation.TestKit;
using Dnp3Outstation.Tool.Shell;
using Dnp3Outstation.Tool.Tests.Support;

namespace Dnp3Outstation.Tool.Tests.Commissioning;

public sealed class FilesCommandTests
{
    [Fact]
    public async Task A_file_is_put_listed_got_and_deleted()
    {
        using var scratch = new Scratch();
        scratch.Write("served/logs/old.csv", "old");
        byte[] content = [.. Enumerable.Range(0, 3000).Select(n => (byte)(n % 251))];
        var local = scratch.Write("new.bin", content);
        await using var served =
            await Served.StartSmallAsync(scratch, "--set", $"files.folder={scratch.PathOf("served")}", "--set", "files.writable=true");
        Task<ToolResult> Files(params string[] args) => ToolRun.RunAsync(["files", .. args, "--tcp", $"{served.EndPoints[0]}"]);

        (await Files("put", local, "logs/")).Out.Should().Contain("logs/new.bin (3000 octets)");
        (await Files("list", "logs", "--json")).Lines.Should().HaveCount(2).And.Contain(line => line.Contains("\"size\":3000"));
        (await Files("list")).Out.Should().MatchRegex(@"logs +directory +2 ");
        (await Files("get", "logs/new.bin", local)).Failure(ExitCode.BadInput).Should().Contain("--force");
        (await Files("get", "logs/new.bin", scratch.PathOf("copy"))).Code.Should().Be(ExitCode.Success);
        File.ReadAllBytes(scratch.PathOf("copy")).Should().Equal(content);
        (await Files("delete", "logs/new.bin")).Code.Should().Be(ExitCode.Success);
        (await Files("get", "logs/new.bin", local, "--force")).Failure(ExitCode.Failed).Should().Contain("no such file");
        File.ReadAllBytes(local).Should().Equal(content);
        (await Files("get", "dnpDP.xml", scratch.Folder)).Code.Should().Be(ExitCode.Success);
        Directory.GetFiles(scratch.Folder).Select(Path.GetFileName).Should().BeEquivalentTo("small.csv", "new.bin", "copy", "dnpDP.xml");
    }

    [Fact]
    public async Task Check_refuses_a_missing_folder_and_warns_of_state_inside_a_served_one()
    {
        using var scratch = new Scratch();
        (await ToolRun.RunAsync("check", "--set", $"files.folder={scratch.PathOf("none")}")).Failure(ExitCode.BadInput)
            .Should().Contain("must be a folder that exists");
        (await ToolRun.RunAsync("check", "--set", $"files={scratch.Folder}", "--state", scratch.PathOf("state"))).Error
            .Should().Contain("is inside files.folder");
    }

    [Fact]
    public async Task Check_and_the_status_tell_of_a_certificate_that_is_about_to_expire()
    {
        using var scratch = new Scratch();
        var own = Certificates.Issue("outstation", Certificates.Authority, toDay: 29);
        var file = scratch.Write("own.pem", $"{own.ExportCertificatePem()}\n{own.KeyPem()}");
        var result = await ToolRun.RunAsync(
            "check", "--tcp", Served.AnyPort, "--set", $"tcp.tls.certificate={file}", "--set", "tcp.tls.requireClientCertificate=false");
        result.Code.Should().Be(ExitCode.Success);
        result.Error.Should().Contain("\"CN=outstation\" expires at");

        await using var outstation = new OutstationBuilder()
            .ListenTcp(Served.AnyPort, new() { Tls = Certificates.TrustingTheAuthority with { Certificate = own } }).Build();
        outstation.GetStatus().CertificateWarning.Should().Contain("expires at");
    }
}
