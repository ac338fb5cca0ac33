namespace Dnp3Outstation.Gateway.Sites;

/// <summary>
/// Decides whether a running outstation can serve a new configuration without being replaced. Whatever the core can change while it
/// runs belongs here; everything else is left to <see cref="Changeover"/>, which replaces the outstation.
/// </summary>
internal static class LiveChange
{
    /// <summary>Works out the change, and alters nothing.</summary>
    /// <returns>
    /// Null if the outstation must be replaced. Otherwise the change, which is run once the reload can no longer fail and must not throw.
    /// </returns>
    public static Action? Prepare(SiteOutstation running, SiteOutstation next) => IsSame(running, next) ? () => { } : null;

    // Profiles, meters and channels are the same objects as long as their settings and files stay the same.
    private static bool IsSame(SiteOutstation running, SiteOutstation next) =>
        running.Address == next.Address
        && running.Folder == next.Folder
        && running.Profile == next.Profile
        && running.Meter == next.Meter
        && running.Channels.ToHashSet().SetEquals(next.Channels)
        && running.Section.Fingerprint == next.Section.Fingerprint;
}
