using Dnp3Outstation.Authentication;
using Dnp3Outstation.Link;

namespace Dnp3Outstation.Handlers;

/// <summary>Where a request came from.</summary>
/// <param name="Master">The name of the master, as its options give it.</param>
/// <param name="Address">The link address that the request came from.</param>
/// <param name="Connection">The connection that it came on.</param>
public readonly record struct RequestSource(string Master, LinkAddress Address, Connection Connection)
{
    /// <summary>The user who authenticated the request under Secure Authentication. Null if it was not authenticated.</summary>
    public AuthenticatedUser? User { get; init; }
}
