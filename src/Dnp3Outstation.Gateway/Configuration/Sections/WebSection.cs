using System.Net;
using Dnp3Outstation.Channels;
using static Dnp3Outstation.Gateway.Configuration.Kinds;

namespace Dnp3Outstation.Gateway.Configuration.Sections;

/// <summary>The <c>web</c> section.</summary>
internal static class WebSection
{
    private const int DefaultPort = 8080;
    private const int ShortestSecret = 8;

    private static WebSettings Defaults => new(new(IPAddress.Loopback, DefaultPort)) { MaxForceDuration = TimeSpan.FromHours(1) };

    public static WebSettings? Within(Settings s) => s.Optional("web", null, Defaults, Read, "Serves the commissioning page.");

    private static WebSettings Read(Settings s, WebSettings o)
    {
        var address = s.WithMain("address").Get(
            "address", $"{o.EndPoint}", Text,
            "The HOST:PORT to listen on. A port alone is on loopback. Any other address needs a password or a token.");
        var endPoint = s.Make("address", () => Parse(address)) ?? o.EndPoint;
        var password = Secret(s, "password", "The password for signing in to the page. At least 8 characters.");
        var token = Secret(s, "token", "The bearer token for scripts and Prometheus. At least 8 characters. If there is a password too, "
            + "the token cannot force inputs.");
        var forcing = s.Get("forcing", o.AllowForcing, YesOrNo, "Lets the page force inputs. It needs a password or a token.");
        var longest = s.Get("maxForceDuration", o.MaxForceDuration, Duration, "The maximum duration of a force, up to 24h.");
        var hosts = s.List("hosts", [], Text, "The DNS names by which the page is reached, other than the machine's own.");
        var certificate = s.Find("certificate", FilePath, "Switches to HTTPS: a certificate as PEM or PKCS#12, with any intermediates.");
        var key = s.Find("key", FilePath, "The private key, if it is in a separate file.");
        var keyPassword = s.Find("keyPassword", Text, "The key's password.");
        var hasSecret = password is not null || token is not null;
        s.Require(
            hasSecret || IPAddress.IsLoopback(endPoint.Address),
            $"lets other machines reach the page at {endPoint}, so it needs a password or a token. Set web.passwordFile or web.tokenFile.");
        s.Require(hasSecret || !forcing, "allows forcing, so it needs a password or a token. Set web.passwordFile.");
        s.Require(longest >= TimeSpan.FromSeconds(1) && longest <= TimeSpan.FromDays(1), "needs a maxForceDuration from 1s to 24h.");
        s.Require(certificate is not null || (key ?? keyPassword) is null, "has a key, but no certificate.");
        s.Require(hosts.All(host => Uri.CheckHostName(host) != UriHostNameType.Unknown), "needs hosts as bare names, with no port.");
        return new(endPoint)
        {
            Password = password,
            Token = token,
            AllowForcing = forcing,
            MaxForceDuration = longest,
            Hosts = hosts,
            Identity = certificate is null ? null : s.Make("certificate", () => ReadIdentity(certificate, key, keyPassword)),
            Fingerprint = s.Fingerprint,
        };
    }

    private static IPEndPoint Parse(string text)
    {
        var address = text.Trim();
        var hasPort = address.StartsWith('[') ? !address.EndsWith(']') : address.Contains(':');
        return NetworkAddress.ParseLocal(
            address.All(char.IsAsciiDigit) ? $"{IPAddress.Loopback}:{address}"
            : hasPort ? address
            : $"{address}:{DefaultPort}");
    }

    private static string? Secret(Settings s, string key, string help)
    {
        var given = s.Find(key, Text, help);
        var file = s.Find($"{key}File", FilePath, $"A file with the {key} on its first line, to keep it out of the settings.");
        s.Require(given is null || file is null, $"has both a {key} and a {key}File. Give one of them.");
        var secret = file is null ? given : s.Make($"{key}File", () => FirstLine(file));
        s.Require(secret is not { Length: < ShortestSecret }, $"needs a {key} of at least {ShortestSecret} characters.");
        s.Require(key != "token" || secret?.All(each => each is > ' ' and <= '~') != false, "needs a token in ASCII, with no spaces.");
        return secret;
    }

    private static string FirstLine(string path)
    {
        using var reader = new StreamReader(UserFile.Open(path, fault => new ArgumentException(fault)));
        var line = reader.ReadToEnd().Split(['\r', '\n'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            .FirstOrDefault("");
        return line.AsSpan().ContainsAny('\uFFFD', '\0') ? throw new ArgumentException($"{path} is not in UTF-8. Save it as UTF-8.") : line;
    }

    private static TlsOptions ReadIdentity(string certificate, string? key, string? password)
    {
        try
        {
            return CertificateFile.ReadIdentity(certificate, key, password);
        }
        catch (IOException error)
        {
            throw new ArgumentException(error.Message, error);
        }
    }
}
