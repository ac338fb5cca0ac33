using System.Diagnostics;
using System.Security.Cryptography.X509Certificates;
using static Dnp3Outstation.TestKit.Certificates;

namespace Dnp3Outstation.Channels.Tests.Wire;

/// <summary>DNP3 through OpenSSL's command-line client, which checks our certificate in turn.</summary>
public sealed class OpenSslTests : IDisposable
{
    private readonly string _openssl = OutsideProgram.Require("openssl");
    private readonly ScratchFolder _folder = new();
    private readonly List<Process> _started = [];

    public void Dispose()
    {
        foreach (var process in _started)
        {
            process.Kill();
            process.Dispose();
        }

        _folder.Dispose();
    }

    [Theory]
    [InlineData("-tls1_2")]
    [InlineData("-tls1_3")]
    public async Task A_trusted_client_polls_and_refused_ones_cannot_displace_it(string version)
    {
        await using var feeder = await Feeder.StartAsync(builder => builder.ListenTcp("127.0.0.1:0", new() { Tls = TrustingTheAuthority }));
        var authority = _folder.Write("authority.pem", Authority.ExportCertificatePem());
        var master = MasterOn(Client(feeder, authority, [version, .. Identity(Master)]));
        await master.PollAsync();

        (string[] Identity, string Reason)[] strangers =
        [
            ([], "it sent no certificate"),
            (Identity(Issue("master", Authority, fromDay: -9, toDay: -2)), "expired at"),
            (Identity(Issue("master", Issue("another", issuer: null, isAuthority: true))), "is not trusted"),
        ];
        foreach (var (identity, reason) in strangers)
        {
            var client = Client(feeder, authority, [version, .. identity]);
            await Record.ExceptionAsync(() => MasterOn(client).SendAsync(Feeder.Poll));

            (await client.StandardOutput.ReadToEndAsync(Cancel).Limited()).Should().BeEmpty();
            await feeder.Log.ExpectAsync(reason);
            await master.PollAsync();
        }

        feeder.Log.Count(": connected").Should().Be(1);
    }

    [Fact]
    public async Task A_pinned_pair_made_by_openssl_works_and_closing_is_announced()
    {
        var (ownPem, ownKey) = await MakePairAsync("outstation");
        var (masterPem, masterKey) = await MakePairAsync("master");
        var tls = CertificateFile.ReadIdentity(ownPem, ownKey) with { PinnedCertificates = CertificateFile.Read(masterPem) };
        await using var feeder = await Feeder.StartAsync(builder => builder.ListenTcp("127.0.0.1:0", new() { Tls = tls }));
        string[] identity = ["-cert", masterPem, "-key", masterKey];

        await MasterOn(Client(feeder, ownPem, identity)).PollAsync();

        // The announcement is left out while a write is under way, so it is awaited on a connection that has had none.
        var idle = Client(feeder, ownPem, identity);
        await feeder.Log.ExpectAsync(": connected", times: 2);
        await feeder.Outstation.StopAsync(Cancel);

        (await idle.StandardError.ReadToEndAsync(Cancel).Limited()).Should().NotContain("unexpected eof");
    }

    private static WireMaster MasterOn(Process client) => new(client.StandardOutput.BaseStream, client.StandardInput.BaseStream);

    private async Task<(string Certificate, string Key)> MakePairAsync(string name)
    {
        var (certificate, key) = (_folder.PathOf($"{name}.pem"), _folder.PathOf($"{name}.key"));
        var request = Run(["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", $"/CN={name}", "-keyout", key, "-out", certificate]);
        await request.StandardError.ReadToEndAsync(Cancel).Limited();
        return (certificate, key);
    }

    private string[] Identity(X509Certificate2 certificate) =>
        ["-cert", _folder.Write($"{certificate.Thumbprint}.pem", $"{certificate.ExportCertificatePem()}\n{certificate.KeyPem()}")];

    private Process Client(Feeder feeder, string trusted, string[] more) => Run(
    [
        "s_client", "-connect", $"{feeder.Listening}", "-quiet",
        "-CAfile", trusted, "-verify_return_error", "-verify_hostname", "outstation", .. more,
    ]);

    private Process Run(string[] arguments)
    {
        var start = new ProcessStartInfo(_openssl, arguments);
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        _started.Add(Process.Start(start)!);
        return _started[^1];
    }
}
