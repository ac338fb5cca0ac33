using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Dnp3Outstation.Channels;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Fuzz;

/// <summary>Revocation lists. Each is read or refused.</summary>
internal sealed class RevocationTarget : IFuzzTarget
{
    public IEnumerable<byte[]> Seeds
    {
        get
        {
            var list = new CertificateRevocationListBuilder();
            list.AddEntry(Certificates.Master, reason: X509RevocationReason.KeyCompromise);
            return [list.Build(Certificates.Authority, 1, DateTimeOffset.UtcNow.AddDays(1), HashAlgorithmName.SHA256)];
        }
    }

    public void Run(byte[] input)
    {
        RevocationList list;
        try
        {
            list = new(input);
        }
        catch (CryptographicException)
        {
            return;
        }

        list.IsSignedBy(Certificates.Authority);
        list.Revokes(Certificates.Master);
    }
}
