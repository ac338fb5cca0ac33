using System.Net;
using Dnp3Outstation.Channels;

namespace Dnp3Outstation.Gateway;

/// <summary>The section <c>web</c>: where the program is to serve the commissioning page. A gateway does not act on it by itself.</summary>
public sealed class WebSettings
{
    internal WebSettings(IPEndPoint endPoint) => EndPoint = endPoint;

    /// <summary>Where to listen. Unless that is loopback, there is a password or a token.</summary>
    public IPEndPoint EndPoint { get; }

    /// <summary>The password for signing in to the page, or null.</summary>
    public string? Password { get; internal init; }

    /// <summary>The bearer token for scripts, or null.</summary>
    public string? Token { get; internal init; }

    /// <summary>Whether inputs can be forced. If so, there is a password or a token.</summary>
    public bool AllowForcing { get; internal init; }

    /// <summary>The maximum time for which an input can be forced.</summary>
    public TimeSpan MaxForceDuration { get; internal init; }

    /// <summary>The DNS names by which the page is reached.</summary>
    public IReadOnlyList<string> Hosts { get; internal init; } = [];

    /// <summary>The certificate for HTTPS with its intermediates, or null for HTTP. The other members are not used.</summary>
    public TlsOptions? Identity { get; internal init; }

    internal string Fingerprint { get; init; } = "";

    /// <summary>Whether the other has the same keys, and its files had the same contents.</summary>
    public bool IsSameAs(WebSettings? other) => Fingerprint == other?.Fingerprint;
}
