using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;

namespace Dnp3Outstation.Channels;

/// <summary>
/// Reads the files that <see cref="TlsOptions"/> needs. The format is detected from the contents, not from the file name.
/// </summary>
public static class CertificateFile
{
    private const int MaxOctets = 4 * 1024 * 1024;

    /// <summary>Reads every certificate of a PEM file, or the one of a DER file.</summary>
    /// <exception cref="ChannelException">The file cannot be read, or has no certificate.</exception>
    public static IReadOnlyList<X509Certificate2> Read(string path) => Explain(path, "a certificate in PEM or DER form", () =>
    {
        var octets = ReadOctets(path);
        return AsPem(octets) is { } pem ? FromPem(pem) : [X509CertificateLoader.LoadCertificate(octets)];
    });

    /// <summary>
    /// Reads the outstation's certificate, private key and intermediates. Then set <see cref="TlsOptions.Authorities"/> or
    /// <see cref="TlsOptions.PinnedCertificates"/> on the result.
    /// </summary>
    /// <param name="path">A PKCS #12 file, or a PEM or DER file with the outstation's certificate first.</param>
    /// <param name="keyPath">The private key in PEM form, unless it is in the first file.</param>
    /// <param name="password">The password of the PKCS #12 file or of the key, if it has one.</param>
    /// <exception cref="ChannelException">A file cannot be read, the password is wrong, or the key is not the certificate's.</exception>
    public static TlsOptions ReadIdentity(string path, string? keyPath = null, string? password = null)
    {
        if (keyPath is null && AsPem(ReadOctets(path)) is null)
        {
            return Explain(path, "a PKCS #12 file with a private key, and its password", () =>
            {
                var all = X509CertificateLoader.LoadPkcs12Collection(ReadOctets(path), password);
                var own = all.FirstOrDefault(certificate => certificate.HasPrivateKey) ?? throw new CryptographicException();
                return new TlsOptions { Certificate = own, Intermediates = [.. all.Where(other => !ReferenceEquals(other, own))] };
            });
        }

        var chain = Read(path);
        keyPath ??= path;
        var expected = "the certificate's private key in PEM form, and its password if it is encrypted";
        return Explain(keyPath, keyPath == path ? expected : $"{expected}. The key must belong to the certificate in {path}", () =>
        {
            var key = AsPem(ReadOctets(keyPath)) ?? "";
            using var own = key.Contains("BEGIN ENCRYPTED", StringComparison.Ordinal)
                ? X509Certificate2.CreateFromEncryptedPem(chain[0].ExportCertificatePem(), key, password)
                : X509Certificate2.CreateFromPem(chain[0].ExportCertificatePem(), key);

            // Windows cannot shake hands with a key that exists only in memory, as one read from PEM does.
            var usable = OperatingSystem.IsWindows()
                ? X509CertificateLoader.LoadPkcs12(own.Export(X509ContentType.Pkcs12), null)
                : new X509Certificate2(own);
            return new TlsOptions { Certificate = usable, Intermediates = [.. chain.Skip(1)] };
        });
    }

    /// <summary>Reads every revocation list of a PEM file, or the one of a DER file.</summary>
    /// <exception cref="ChannelException">The file cannot be read, has no list, or has one that is not complete.</exception>
    public static IReadOnlyList<RevocationList> ReadRevocationLists(string path) =>
        Explain(path, "a complete revocation list in PEM or DER form, not a delta or a partial one", () =>
        {
            var octets = ReadOctets(path);
            return AsPem(octets) is { } pem ? ListsFromPem(pem) : [new(octets)];
        });

    private static List<RevocationList> ListsFromPem(string pem)
    {
        List<RevocationList> lists = [];
        var rest = pem.AsSpan();
        while (PemEncoding.TryFind(rest, out var found))
        {
            if (rest[found.Label] is "X509 CRL")
            {
                lists.Add(new(Convert.FromBase64String(rest[found.Base64Data].ToString())));
            }

            rest = rest[found.Location.End..];
        }

        // A damaged list is passed over in silence, and would revoke nobody.
        return lists.Count > 0 && lists.Count == pem.AsSpan().Count("-----BEGIN X509 CRL-----")
            ? lists
            : throw new CryptographicException();
    }

    private static X509Certificate2[] FromPem(string pem)
    {
        var certificates = new X509Certificate2Collection();
        certificates.ImportFromPem(pem);

        // The importer passes over a damaged certificate in silence.
        var whole = certificates.Count > 0 && certificates.Count == pem.AsSpan().Count("-----BEGIN CERTIFICATE-----");
        return whole ? [.. certificates] : throw new CryptographicException();
    }

    private static string? AsPem(byte[] octets)
    {
        using var reader = new StreamReader(new MemoryStream(octets), Encoding.UTF8, detectEncodingFromByteOrderMarks: true);

        // Joining files leaves byte order marks in the middle, and markers that touch.
        var text = reader.ReadToEnd().Replace("\uFEFF", "").Replace("-----BEGIN ", "\n-----BEGIN ");
        return text.Contains("-----BEGIN ", StringComparison.Ordinal) ? text : null;
    }

    private static byte[] ReadOctets(string path)
    {
        // The text may be a private key, which the system's error would quote.
        if (path.AsSpan().Contains("-----BEGIN ", StringComparison.Ordinal))
        {
            throw new ChannelException("Cannot read a file whose name is PEM text. Put the text in a file, and give that file's path.");
        }

        try
        {
            using var reader = new BinaryReader(File.OpenRead(path));
            var octets = reader.ReadBytes(MaxOctets + 1);
            return octets.Length <= MaxOctets ? octets : throw new IOException("it is larger than 4 MiB");
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var missing = exception is FileNotFoundException or DirectoryNotFoundException;
            var cause = missing ? "there is no such file" : ChannelLog.Cause(exception);
            throw new ChannelException($"Cannot read {PlainText.Escape(path)}: {cause}.", exception);
        }
    }

    private static T Explain<T>(string path, string expected, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception exception) when (exception is CryptographicException or ArgumentException)
        {
            throw new ChannelException($"Cannot use {PlainText.Escape(path)}: expected {expected}.", exception);
        }
    }
}
