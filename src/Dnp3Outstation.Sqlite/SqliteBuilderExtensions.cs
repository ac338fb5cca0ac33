using Dnp3Outstation.Sqlite;
using Dnp3Outstation.Storage;

namespace Dnp3Outstation;

/// <summary>Switches on the SQLite store.</summary>
public static class SqliteBuilderExtensions
{
    /// <summary>
    /// Keeps unconfirmed events, frozen values and written settings in a folder, which is made if need be. The folder is opened, and locked
    /// against other outstations, by <see cref="OutstationBuilder.Build"/>, which throws <see cref="StoreException"/> if it cannot be.
    /// </summary>
    /// <param name="builder">The outstation.</param>
    /// <param name="folder">A folder on a local disk, for this outstation alone.</param>
    /// <param name="commitInterval">
    /// How long changes are collected before a commit, unless something is waiting for them. 1 second by default.
    /// </param>
    public static OutstationBuilder UseSqliteStore(this OutstationBuilder builder, string folder, TimeSpan? commitInterval = null)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(folder);
        return builder.UseStore(new SqliteStore(folder), commitInterval);
    }
}
