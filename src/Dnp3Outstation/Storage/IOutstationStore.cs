namespace Dnp3Outstation.Storage;

/// <summary>
/// Keeps an outstation's unconfirmed events and settings across restarts. The outstation makes one call at a time, never while it
/// answers a master, and disposes of the store when it is disposed of itself.
/// </summary>
public interface IOutstationStore : IDisposable
{
    /// <summary>
    /// Whether a commit that threw has left the store as it was, and fit for use. The outstation then offers the same changes again, with
    /// later ones, until a commit succeeds. False unless a store says otherwise.
    /// </summary>
    bool CanRetryCommit => false;

    /// <summary>Everything that was committed. Called once, as the outstation is built.</summary>
    /// <exception cref="StoreException">The store cannot be used; the message says why.</exception>
    StoredData Load();

    /// <summary>
    /// Makes the changes durable, all or none, before it returns. The object is used again afterwards, so keep no reference to it. After an
    /// exception the outstation sets IIN1.6 (DEVICE_TROUBLE) and commits nothing more unless <see cref="CanRetryCommit"/> is true.
    /// </summary>
    void Commit(StoreChanges changes);
}
