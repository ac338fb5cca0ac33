using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using static Dnp3Outstation.TestKit.Certificates;

namespace Dnp3Outstation.Channels.Tests;

public sealed class CertificateRuleTests
{
    [Theory]
    [InlineData("master", "-md5", "its certificate \"CN=master\" is signed with MD5")]
    [InlineData("master", "rsa:1023", "its certificate \"CN=master\" has a 1023-bit RSA key")]
    [InlineData("middle", "-md5", "its issuer \"CN=middle\" is signed with MD5")]
    [InlineData("middle", "rsa:768", "its issuer \"CN=middle\" has a 768-bit RSA key")]
    [InlineData("root", "-md5", "its issuer \"CN=root\" is signed with MD5")]
    [InlineData("root", "rsa:512", "its issuer \"CN=root\" has a 512-bit RSA key")]
    public void A_broken_link_anywhere_in_the_chain_is_refused(string link, string how, string objection)
    {
        using var files = new OpenSslFiles();
        var (tls, master) = Chain(files, link, how);

        Objection(tls, master).Should().Be(objection);
    }

    [Theory]
    [InlineData("master", "-sha1", "is signed with SHA-1")]
    [InlineData("master", "-sha1 -sigopt rsa_padding_mode:pss", "is signed with SHA-1")]
    [InlineData("middle", "rsa:1024", "has a 1024-bit RSA key")]
    public void A_weak_link_is_refused_only_when_asked(string link, string how, string clause)
    {
        using var files = new OpenSslFiles();
        var (tls, master) = Chain(files, link, how);

        Objection(tls, master).Should().BeNull();
        Objection(tls with { RefuseWeakCertificates = true }, master).Should().EndWith($"\"CN={link}\" {clause}");
    }

    [Fact]
    public void Pinning_does_not_excuse_a_broken_key_and_the_owner_is_told()
    {
        using var files = new OpenSslFiles();
        var master = files.Issue("master", by: null, "rsa:512");
        var tls = new TlsOptions { Certificate = Ours, PinnedCertificates = [master] };

        Objection(tls, master).Should().EndWith("has a 512-bit RSA key");
        tls.GetWarnings(DateTimeOffset.UtcNow).Should()
            .Equal("The pinned certificate \"CN=master\" has a 512-bit RSA key, so a master that depends on it is refused.");
    }

    [Fact]
    public void Our_own_broken_certificate_is_refused_at_the_start_and_as_a_change()
    {
        using var files = new OpenSslFiles();
        files.Issue("own", by: null, "-md5");
        var own = CertificateFile.ReadIdentity(files.Folder.PathOf("own.pem"), files.Folder.PathOf("own.key")).Certificate;
        var broken = TrustingTheAuthority with { Certificate = own };

        FluentActions.Invoking(() => Listening(broken)).Should().Throw<ArgumentException>().WithMessage("*is signed with MD5*");
        Listening(TrustingTheAuthority).Invoking(channel => channel.ChangeTls(broken)).Should().Throw<ArgumentException>();
    }

    [Fact]
    public async Task A_master_under_a_weak_authority_is_served_with_a_warning_until_the_setting_changes()
    {
        using var files = new OpenSslFiles();
        var tls = TrustingTheAuthority with { Authorities = [files.Issue("root", by: null, "rsa:1024")] };
        files.Issue("master", "root");
        var identity = CertificateFile.ReadIdentity(files.Folder.PathOf("master.pem"), files.Folder.PathOf("master.key"));
        var channel = Listening(tls);
        await using var bench = await EchoBench.OpenAsync(channel);
        await using var master = await ConnectTlsAsync(channel.LocalEndPoint, identity.Certificate);
        await master.ExpectEchoAsync();
        await bench.Log.ExpectAsync("The peer's issuer \"CN=root\" has a 1024-bit RSA key, which is weak.");

        channel.ChangeTls(tls with { RefuseWeakCertificates = true });

        await master.ExpectClosedAsync();
        await ExpectRefusedAsync(channel.LocalEndPoint, identity.Certificate, SslProtocols.Tls13);
        await bench.Log.ExpectAsync("the TLS handshake failed: its issuer \"CN=root\" has a 1024-bit RSA key");
    }

    [Theory]
    [InlineData(X509RevocationMode.NoCheck)]
    [InlineData(X509RevocationMode.Offline)]
    public async Task A_new_list_closes_and_refuses_the_master_that_it_names_and_no_other(X509RevocationMode mode)
    {
        var other = Issue("other", Authority);
        var list = new CertificateRevocationListBuilder();
        var tls = TrustingTheAuthority with { Revocation = mode, RevocationLists = [Signed(list)] };
        var channel = Listening(tls);
        await using var bench = await EchoBench.OpenAsync(channel);
        await using var revoked = await ConnectTlsAsync(channel.LocalEndPoint, Master);
        await using var sound = await ConnectTlsAsync(channel.LocalEndPoint, other);
        await revoked.ExpectEchoAsync();

        list.AddEntry(Master);
        channel.ChangeTls(tls with { RevocationLists = [Signed(list)] });

        await revoked.ExpectClosedAsync();
        await ExpectRefusedAsync(channel.LocalEndPoint, Master);
        await bench.Log.ExpectAsync("the TLS handshake failed: its certificate \"CN=master\" has been revoked");
        await sound.ExpectEchoAsync();
    }

    [Fact]
    public void Offline_needs_a_current_list_from_each_issuer_and_an_old_list_still_revokes()
    {
        using var files = new OpenSslFiles();
        var (tls, master) = Chain(files, "", "");
        var offline = tls with { Revocation = X509RevocationMode.Offline };
        var ofMiddle =
            CertificateFile.ReadRevocationLists(files.Revoke("middle", [], "-sigopt rsa_padding_mode:pss -sigopt rsa_pss_saltlen:32"));
        var ofRoot =
            CertificateFile.ReadRevocationLists(files.Revoke("root", [], extension: "issuingDistributionPoint=critical,fullname:URI:x:y"));
        var both = offline with { RevocationLists = [.. ofMiddle, .. ofRoot] };

        Objection(both, master).Should().BeNull();
        Objection(offline with { RevocationLists = ofMiddle }, master).Should().EndWith("no current revocation list of \"CN=root\"");
        Objection(both, master, days: 2).Should().EndWith("no current revocation list of \"CN=middle\"");
        Objection(both with { Revocation = X509RevocationMode.NoCheck }, master, days: 2).Should().BeNull();
        both.GetWarnings(DateTimeOffset.UtcNow.AddDays(2)).Should().HaveCount(2)
            .And.AllSatisfy(line => line.Should().Contain("expired at"));
        offline.GetWarnings(DateTimeOffset.UtcNow).Should().ContainSingle().Which.Should().Contain("with no revocation list");

        var revoking = tls with { RevocationLists = CertificateFile.ReadRevocationLists(files.Revoke("root", ["middle"])) };
        Objection(revoking, master, days: 2).Should().Be("its issuer \"CN=middle\" has been revoked");
    }

    [Fact]
    public void A_list_is_read_however_it_was_saved_and_refused_if_it_is_damaged_partial_or_forged()
    {
        using var files = new OpenSslFiles();
        var tls = TrustingTheAuthority with { Authorities = [files.Issue("root", by: null)] };
        var master = files.Issue("master", "root");
        var pem = File.ReadAllText(files.Revoke("root", ["master"]));
        files.Run("crl -in root.crl -outform DER -out root.der");
        var der = File.ReadAllBytes(files.Folder.PathOf("root.der"));
        byte[][] forms =
        [
            der, Encoding.UTF8.GetBytes($"\uFEFFa note\r\n{pem.ReplaceLineEndings("\r\n")}"), Encoding.Unicode.GetBytes($"\uFEFF{pem}"),
            Encoding.UTF8.GetBytes(pem.TrimEnd() + master.ExportCertificatePem() + pem),
        ];
        forms.Should()
            .AllSatisfy(form => Objection(tls with { RevocationLists = Read(form) }, master).Should().EndWith("has been revoked"));

        var delta = File.ReadAllBytes(files.Revoke("root", [], extension: "2.5.29.27=critical,DER:020101"));
        var partial = File.ReadAllBytes(files.Revoke("root", [], extension: "issuingDistributionPoint=critical,onlyCA:TRUE"));
        byte[][] bad = [[], der[..^9], master.RawData, Encoding.UTF8.GetBytes(pem + pem[..^40]), delta, partial];
        bad.Should().AllSatisfy(form => FluentActions.Invoking(() => Read(form)).Should().Throw<ChannelException>());

        der[^1] ^= 1;
        FluentActions.Invoking(() => Listening(tls with { RevocationLists = Read(der) })).Should().Throw<ArgumentException>()
            .WithMessage("The revocation list of \"CN=root\" is not signed by any*");

        IReadOnlyList<RevocationList> Read(byte[] octets) => CertificateFile.ReadRevocationLists(files.Folder.Write("list", octets));
    }

    [Fact]
    public async Task Our_expiry_is_logged_from_thirty_days_before_and_daily_and_for_a_changed_certificate()
    {
        const double Day = 24 * 3_600_000;
        var time = new WatchedTime();
        var channel = Listening(TrustingTheAuthority with { Certificate = Issue("old", Authority, toDay: 32) });
        await using var bench = await EchoBench.OpenAsync(channel, time);
        await time.PassWaitAsync(Day);
        await time.ExpectWaitAsync(Day);
        bench.Log.Count("expire").Should().Be(0);

        time.Pass(2 * Day);
        await bench.Log.ExpectAsync("The outstation's certificate \"CN=old\" expires at");

        channel.ChangeTls(TrustingTheAuthority with { Certificate = Issue("older", Authority, toDay: 1) });
        bench.Log.Count("The outstation's certificate \"CN=older\" expired at").Should().BePositive();
    }

    private static TcpServerChannel Listening(TlsOptions tls) => new("127.0.0.1:0", new() { Tls = tls });

    private static RevocationList Signed(CertificateRevocationListBuilder list) =>
        new(list.Build(Authority, 1, DateTimeOffset.UtcNow.AddDays(1), HashAlgorithmName.SHA256));

    private static (TlsOptions Tls, X509Certificate2 Master) Chain(OpenSslFiles files, string link, string how)
    {
        var root = files.Issue("root", by: null, link == "root" ? how : "");
        var middle = files.Issue("middle", "root", link == "middle" ? how : "", isAuthority: true);
        return (TrustingTheAuthority with { Authorities = [root, middle] }, files.Issue("master", "middle", link == "master" ? how : ""));
    }

    // .NET's client will not present a broken certificate, so these are judged as a connected peer's is.
    private static string? Objection(TlsOptions tls, X509Certificate2 master, int days = 0)
    {
        tls.Validate(listening: true);
        var time = new WatchedTime();
        time.Advance(TimeSpan.FromDays(days));
        return new TlsSecurity(tls).ObjectionTo(new([master.RawData], SslProtocols.Tls13, null, time));
    }
}
