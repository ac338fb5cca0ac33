using System.Diagnostics.CodeAnalysis;

namespace Dnp3Outstation.Authentication;

/// <summary>How a message authentication code (MAC) is made. The values are the codes on the wire.</summary>
[SuppressMessage("Design", "CA1008", Justification = "No MAC at all is not a choice.")]
public enum MacAlgorithm
{
    /// <summary>HMAC-SHA-1 in 10 octets, for a master that has nothing newer.</summary>
    Sha1In10Octets = 2,

    /// <summary>HMAC-SHA-256 in 8 octets, for serial lines.</summary>
    Sha256In8Octets = 3,

    /// <summary>HMAC-SHA-256 in 16 octets.</summary>
    Sha256In16Octets = 4,

    /// <summary>HMAC-SHA-1 in 8 octets, for such a master on a serial line.</summary>
    Sha1In8Octets = 5,
}
