using Dnp3Outstation.Authentication;
using Dnp3Outstation.Link;

namespace Dnp3Outstation.Application;

/// <summary>How and when a fragment came. A stage that holds a fragment back keeps this with it, and passes both on later.</summary>
/// <param name="Path">Where an answer goes. A broadcast has no path.</param>
/// <param name="Connection">The connection that it came on.</param>
/// <param name="Frame">The header of its last frame.</param>
/// <param name="At">When that frame came.</param>
/// <param name="IsWhole">False if the fragment was too long, and only its beginning was kept.</param>
internal readonly record struct Arrival(MasterPath? Path, Connection Connection, FrameHeader Frame, TimeSpan At, bool IsWhole)
{
    /// <summary>Who signed the fragment, once authentication has found that out.</summary>
    public AuthenticatedUser? User { get; init; }
}
