using System.Collections.Concurrent;
using Dnp3Outstation.Authentication;
using Dnp3Outstation.Gateway.Configuration.Sections;

namespace Dnp3Outstation.Gateway.Configuration;

/// <summary>
/// Turns a master's <c>authentication</c> section into options. Each key file is read once, however many outstations use it, so an
/// outstation that goes back to its old settings after a refused reload has its old keys.
/// </summary>
internal sealed class MasterKeys(AuthenticationSection section)
{
    /// <summary>How the name of a file of changed keys ends, unless the user has chosen the file.</summary>
    public const string Ending = ".changed-keys";

    private readonly ConcurrentDictionary<string, SecretKey> _keys = new();

    /// <param name="stateFolders">The outstation's own state folder, and the one that it may share with others. None without state.</param>
    /// <param name="warn">Gets the warnings.</param>
    /// <exception cref="SettingsException">A file cannot be read, or does not hold what it should.</exception>
    public AuthenticationOptions Load(string[] stateFolders, Action<string> warn)
    {
        try
        {
            return section.Options with
            {
                Users =
                [
                    .. section.Users.Select(user => new UserOptions
                    {
                        Number = user.Number,
                        Name = user.Name,
                        UpdateKey = Read(user.UpdateKeyFile, warn),
                        Role = user.Role,
                        Functions = user.Functions,
                    }),
                ],
                Authority = section.AuthorityKeyFile is { } path ? Authority(path, stateFolders, warn) : null,
            };
        }
        catch (IOException fault)
        {
            throw new SettingsException(fault.Message);
        }
    }

    private KeyAuthority Authority(string keyFile, string[] stateFolders, Action<string> warn)
    {
        var key = Read(keyFile, warn);
        if (key.Size != 32)
        {
            throw new IOException($"'{keyFile}' holds a key of {key.Size} octets, but an authority's key has 32.");
        }

        // A state folder that is added or shared later must not bring back the keys that the authority has withdrawn.
        var name = Uri.EscapeDataString(section.OutstationName!) + Ending;
        string[] folders = [.. stateFolders, Path.GetDirectoryName(Path.GetFullPath(keyFile))!];
        var places = Array.ConvertAll(folders, each => Path.Combine(each, name));
        var file = section.ChangedKeysFile ?? Array.Find(places, File.Exists) ?? places[0];
        return new(key, section.OutstationName!, file) { ChallengeSize = section.AuthorityChallengeSize };
    }

    private SecretKey Read(string file, Action<string> warn) => _keys.GetOrAdd(file, path =>
    {
        var key = SecretKey.ReadFile(path);
        if (SecretKey.IsReadableByOthers(path))
        {
            warn($"The key file '{path}' can be read by other users. Restrict it with chmod 600.");
        }

        return key;
    });
}
