using System.Net.Security;
using System.Security.Authentication;

namespace Dnp3Outstation.Channels;

/// <summary>What a handshake showed of a peer, so that it can be judged again under other settings.</summary>
/// <param name="Chain">Its certificate and then the issuers, in DER form. Empty if it sent none.</param>
/// <param name="Protocol">The version in use.</param>
/// <param name="TargetHost">The host that was connected to, or null if the peer is a client.</param>
/// <param name="Time">The channel's source of time.</param>
internal sealed record TlsPeer(byte[][] Chain, SslProtocols Protocol, string? TargetHost, TimeProvider Time);

/// <summary>A TLS stream that remembers its peer.</summary>
internal sealed class SecuredStream(Stream inner, RemoteCertificateValidationCallback isTrusted)
    : SslStream(inner, leaveInnerStreamOpen: false, isTrusted)
{
    /// <summary>Null until the handshake is over.</summary>
    public TlsPeer? Peer { get; set; }
}
