using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using static Dnp3Outstation.TestKit.Certificates;

namespace Dnp3Outstation.Channels.Tests;

public sealed class CertificateFileTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("utf-8", "\n")]
    [InlineData("utf-8", "\r\n")]
    [InlineData("utf-8", " \r")]
    [InlineData("utf-16", "\r\n")]
    [InlineData("utf-16BE", "\n\n")]
    public void Pem_files_read_the_same_however_they_were_saved_and_joined(string encoding, string lineEnd)
    {
        string[] parts = [Ours.ExportCertificatePem(), Ours.KeyPem(), Authority.ExportCertificatePem()];
        var text = string.Concat(parts.Select(part => '\uFEFF' + part.Replace("\n", lineEnd)));

        var identity = CertificateFile.ReadIdentity(_folder.Write("all.txt", Encoding.GetEncoding(encoding).GetBytes(text)));

        identity.Certificate.Should().Be(Ours);
        identity.Certificate.KeyPem().Should().Be(Ours.KeyPem());
        identity.Intermediates.Should().Equal(Authority);
    }

    [Fact]
    public void Der_and_pkcs12_files_and_encrypted_keys_are_read()
    {
        var der = _folder.Write("own.cer", Ours.RawData);
        var encryption = new PbeParameters(PbeEncryptionAlgorithm.Aes128Cbc, HashAlgorithmName.SHA256, 10);
        var key = _folder.Write("own.key", Ours.GetECDsaPrivateKey()!.ExportEncryptedPkcs8PrivateKeyPem("secret", encryption));
        var bundle = _folder.Write("own.pfx", Ours.Export(X509ContentType.Pkcs12, "secret"));

        CertificateFile.Read(der).Should().Equal(Ours);
        CertificateFile.ReadIdentity(der, key, "secret").Certificate.KeyPem().Should().Be(Ours.KeyPem());
        CertificateFile.ReadIdentity(bundle, password: "secret").Certificate.KeyPem().Should().Be(Ours.KeyPem());
        Refusal(() => CertificateFile.ReadIdentity(der, key, "wrong")).Should().Contain("own.key").And.Contain("password");
        Refusal(() => CertificateFile.ReadIdentity(bundle)).Should().Contain("own.pfx").And.Contain("password");
    }

    [Fact]
    public void A_file_that_cannot_be_used_is_named()
    {
        var pem = Ours.ExportCertificatePem();
        var own = _folder.Write("own.pem", pem);

        Refusal(() => CertificateFile.Read(_folder.PathOf("none.pem"))).Should().EndWith("none.pem: there is no such file.");
        Refusal(() => CertificateFile.Read(_folder.Write("empty.pem", ""))).Should().Contain("empty.pem: expected a certificate");
        Refusal(() => CertificateFile.Read(_folder.Write("cut.pem", $"{pem}\n{pem[..100]}"))).Should().Contain("cut.pem: expected");
        Refusal(() => CertificateFile.Read(_folder.Write("big.pem", pem.PadRight((4 << 20) + 1)))).Should().Contain("larger than 4 MiB");
        Refusal(() => CertificateFile.ReadIdentity(own)).Should().Contain("own.pem: expected the certificate's private key");
        Refusal(() => CertificateFile.ReadIdentity(own, _folder.Write("other.key", Master.KeyPem())))
            .Should().Match("*other.key: *must belong to the certificate in *own.pem.");
    }

    private static string Refusal(Func<object> read) => Assert.Throws<ChannelException>(read).Message;
}
