using System.Diagnostics;
using System.Security.Cryptography.X509Certificates;

namespace Dnp3Outstation.Channels.Tests.Support;

/// <summary>Certificates and revocation lists from the openssl command, which makes kinds that .NET will not.</summary>
internal sealed class OpenSslFiles : IDisposable
{
    private readonly string _program = OutsideProgram.Require("openssl");

    public OpenSslFiles() => Folder.Write("ca.ext", "basicConstraints=critical,CA:true\n");

    public ScratchFolder Folder { get; } = new();

    /// <summary>Makes NAME.pem and NAME.key. Without an issuer it is a root.</summary>
    public X509Certificate2 Issue(string name, string? by, string how = "", bool isAuthority = false)
    {
        var bits = how.StartsWith("rsa:", StringComparison.Ordinal) ? how : "rsa:2048";
        Run($"req -newkey {bits} -nodes -subj /CN={name} -keyout {name}.key -out {name}.csr");
        var signer = by is null ? $"-signkey {name}.key" : $"-CA {by}.pem -CAkey {by}.key -CAcreateserial";
        var extensions = isAuthority || by is null ? "-extfile ca.ext" : "";
        Run($"x509 -req -in {name}.csr {signer} -days 90 {extensions} {(how == bits ? "" : how)} -out {name}.pem");
        return CertificateFile.Read(Folder.PathOf($"{name}.pem"))[0];
    }

    /// <summary>Makes a list that is good for a day, and returns its path.</summary>
    public string Revoke(string by, string[] names, string how = "", string extension = "")
    {
        Folder.Write("index", "");
        Folder.Write("ca.cnf", $"[ca]\ndefault_ca=own\n[own]\ndatabase=index\ndefault_md=sha256\n[more]\n{extension}\n");
        var command = $"ca -config ca.cnf -cert {by}.pem -keyfile {by}.key";
        Array.ForEach(names, name => Run($"{command} -revoke {name}.pem -crl_reason keyCompromise"));
        Run($"{command} -gencrl -crldays 1 -crlexts more {how} -out {by}.crl");
        return Folder.PathOf($"{by}.crl");
    }

    public void Run(string words)
    {
        var start = new ProcessStartInfo(_program, words) { WorkingDirectory = Folder.PathOf(""), RedirectStandardError = true };
        using var process = Process.Start(start)!;
        var errors = process.StandardError.ReadToEnd();
        process.WaitForExit();
        process.ExitCode.Should().Be(0, errors);
    }

    public void Dispose() => Folder.Dispose();
}
