namespace Dnp3Outstation.Authentication;

/// <summary>
/// A third party that may add and delete users and change their update keys, by the symmetric method (AES-256 and HMAC-SHA-256). The
/// master only carries its messages.
/// </summary>
public sealed class KeyAuthority
{
    /// <summary>Describes the authority, and reads what it has changed so far.</summary>
    /// <param name="key">The key of 32 octets that it shares with the outstation.</param>
    /// <param name="outstationName">The name by which it knows the outstation.</param>
    /// <param name="changedKeysFile">
    /// The file that stores its changes. They override the configured users. Masters that name the same file share them.
    /// </param>
    /// <exception cref="ArgumentException">The key is too short, or the name is empty.</exception>
    /// <exception cref="IOException">The file exists, but cannot be read or is damaged.</exception>
    public KeyAuthority(SecretKey key, string outstationName, string changedKeysFile)
    {
        Setting.Require(key?.Size == 32, "The authority's key", key, "a key of 32 octets");
        ArgumentException.ThrowIfNullOrEmpty(outstationName);
        ArgumentException.ThrowIfNullOrEmpty(changedKeysFile);
        Key = key!;
        OutstationName = outstationName;
        Changes = ChangedKeysFile.Open(changedKeysFile);
    }

    /// <summary>The name by which the authority knows the outstation.</summary>
    public string OutstationName { get; }

    /// <summary>How many random octets an update key change reply (g120v12) has, from 4 to 64. 32 by default.</summary>
    /// <exception cref="ArgumentException">The value is out of range.</exception>
    public int ChallengeSize
    {
        get;
        init
        {
            Setting.InRange(nameof(ChallengeSize), value, 4, 64);
            field = value;
        }
    } = 32;

    internal SecretKey Key { get; }

    internal ChangedKeysFile Changes { get; }
}
