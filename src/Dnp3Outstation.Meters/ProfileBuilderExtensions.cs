using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Profiles;

namespace Dnp3Outstation;

/// <summary>Adds a device profile and its meter to an outstation.</summary>
public static class ProfileBuilderExtensions
{
    /// <summary>
    /// Serves a meter's values through a device profile. The application may add points beside the profile's, and its handlers are asked
    /// before the profile's. Give the same profile and backend to many builders and their outstations share one map and one run of the
    /// backend. The caller still owns the backend.
    /// </summary>
    public static OutstationBuilder UseProfile(this OutstationBuilder builder, MeterProfile profile, IMeterBackend backend)
    {
        ArgumentNullException.ThrowIfNull(builder);
        ArgumentNullException.ThrowIfNull(profile);
        ArgumentNullException.ThrowIfNull(backend);
        return builder.Use(new ProfileModule(profile, backend));
    }
}
