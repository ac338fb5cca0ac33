using System.Net;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Dnp3Outstation.TestKit;
using Dnp3Outstation.Tool.Shell;
using Dnp3Outstation.Tool.Tests.Support;

namespace Dnp3Outstation.Tool.Tests.Serving;

public sealed class PageTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("needs a password or a token", "--web", "0.0.0.0:8080")]
    [InlineData("needs a password or a token", "--web", "*")]
    [InlineData("allows forcing", "--web", "8080", "--set", "web.forcing=true")]
    [InlineData("at least 8 characters", "--web", "8080", "--set", "web.password=short")]
    [InlineData("passwordFile", "--web", "8080", "--set", "web.passwordFile=absent.txt")]
    [InlineData("port must be", "--web", "99999")]
    public async Task Unsafe_or_wrong_settings_are_refused(string fault, params string[] args) =>
        (await ToolRun.RunAsync(["check", .. args])).Failure(ExitCode.BadInput).Should().Contain(fault);

    [Fact]
    public async Task A_port_that_is_taken_fails_the_start()
    {
        await using var first = ToolRun.Start("serve", "--tcp", Served.AnyPort, "--web", "0");
        var taken = await UrlAsync(first);

        (await ToolRun.RunAsync("serve", "--tcp", Served.AnyPort, "--web", taken.Authority)).Failure(ExitCode.Unavailable)
            .Should().Contain($"The page cannot listen on {taken.Authority}");
    }

    [Fact]
    public async Task With_a_certificate_the_page_is_served_over_HTTPS_with_a_password_from_a_Windows_file()
    {
        var certificate = _scratch.Write("page.pem", $"{Certificates.Ours.ExportCertificatePem()}\n{Certificates.Ours.KeyPem()}");
        var password = _scratch.Write("password.txt", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes("open sesame \r\n")]);
        await using var run = ToolRun.Start(
            "serve", "--tcp", Served.AnyPort, "--web", "0",
            "--set", $"web.certificate={certificate}", "--set", $"web.passwordFile={password}");
        using var client = new HttpClient(new HttpClientHandler { UseProxy = false, ServerCertificateCustomValidationCallback = IsOurs });
        client.BaseAddress = await UrlAsync(run);

        client.BaseAddress.Scheme.Should().Be("https");
        (await client.GetAsync("api/status", Patience.Cancel)).StatusCode.Should().Be(HttpStatusCode.Unauthorized);
        client.DefaultRequestHeaders.Authorization = new("Bearer", "open sesame");
        (await client.GetStringAsync("metrics", Patience.Cancel)).Should()
            .Contain("dnp3_outstation_running{outstation=\"10@tcp 127.0.0.1:");

        static bool IsOurs(HttpRequestMessage request, X509Certificate2? shown, X509Chain? chain, System.Net.Security.SslPolicyErrors _) =>
            shown?.Thumbprint == Certificates.Ours.Thumbprint;
    }

    private static async Task<Uri> UrlAsync(ToolRun run) => new((await run.AwaitLineAsync("The page is at ")).Split(' ')[^1]);
}
