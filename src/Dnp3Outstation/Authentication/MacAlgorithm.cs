using System.Diagnostics.CodeAnalysis;

namespace Dnp3Outstation.Authentication;

/// <summary>How a message authentication code (MAC) is made. The values are the codes on the wire.</summary>
[SuppressMessage("Design", "CA1008", Justification = "No MAC at all is not a choice.")]
public enum MacAlgorithm
{
    /// <summary>HMAC-SHA-1, truncated to 10 octets, for a master that lacks SHA-256.</summary>
    Sha1In10Octets = 2,

    /// <summary>HMAC-SHA-256, truncated to 8 octets, for serial lines.</summary>
    Sha256In8Octets = 3,

    /// <summary>HMAC-SHA-256, truncated to 16 octets.</summary>
    Sha256In16Octets = 4,

    /// <summary>HMAC-SHA-1, truncated to 8 octets, for a serial master that lacks SHA-256.</summary>
    Sha1In8Octets = 5,
}
