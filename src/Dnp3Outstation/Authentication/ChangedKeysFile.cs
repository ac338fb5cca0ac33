using System.Collections.Concurrent;
using System.Security.Cryptography;

namespace Dnp3Outstation.Authentication;

/// <summary>
/// The file in which an authority's changes are kept. It holds a heading with the format's number, the sequence number, the users, and
/// the SHA-256 of all that. A file that cannot be read is an error, since to go on without it would bring back keys that were withdrawn.
/// </summary>
internal sealed class ChangedKeysFile
{
    // One for each path, so that every master and outstation of the process sees a change at once, and none overwrites another's.
    private static readonly ConcurrentDictionary<string, ChangedKeysFile> Opened = new();

    private readonly Lock _gate = new();
    private readonly string _path;
    private volatile UserChanges _current = UserChanges.None;

    private ChangedKeysFile(string path) => _path = path;

    public UserChanges Current => _current;

    private static ReadOnlySpan<byte> Heading => "DNP3 changed keys 1\n"u8;

    public static ChangedKeysFile Open(string path)
    {
        var file = Opened.GetOrAdd(Path.GetFullPath(path), full => new(full));
        lock (file._gate)
        {
            file._current = file.Read();
        }

        return file;
    }

    /// <summary>Makes a change, which takes effect once it is on disk. Returns false if <paramref name="change"/> gives null.</summary>
    public bool Commit(Func<UserChanges, UserChanges?> change)
    {
        lock (_gate)
        {
            if (change(_current) is not { } changed)
            {
                return false;
            }

            PrivateFile.Replace(_path, Encode(changed));
            _current = changed;
            return true;
        }
    }

    private static byte[] Encode(UserChanges changes)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        writer.Write(Heading);
        writer.Write(changes.Sequence);
        writer.Write(changes.Users.Count);
        foreach (var (name, number, key, grant) in changes.Users)
        {
            writer.Write(name);
            writer.Write((ushort)number);
            writer.Write((byte)(key?.Size ?? 0));
            writer.Write(key is null ? [] : key.Octets);
            writer.Write(grant is not null);
            if (grant is not null)
            {
                writer.Write((ushort)grant.Role);
                writer.Write(grant.Expires.ToUnixTimeMilliseconds());
            }
        }

        writer.Write(SHA256.HashData(stream.ToArray()));
        return stream.ToArray();
    }

    private static ChangedUser ReadUser(BinaryReader reader)
    {
        var name = reader.ReadString();
        var number = reader.ReadUInt16();
        var key = reader.ReadBytes(reader.ReadByte());
        var grant = reader.ReadBoolean()
            ? new Grant((UserRole)reader.ReadUInt16(), DateTimeOffset.FromUnixTimeMilliseconds(reader.ReadInt64()))
            : null;
        return new(name, number, key.Length == 0 ? null : new(key), grant);
    }

    private UserChanges Read()
    {
        byte[] octets;
        try
        {
            octets = File.ReadAllBytes(_path);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return UserChanges.None;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new IOException($"Cannot read the changed keys in '{_path}': {PrivateFile.Cause(error, _path)}.", error);
        }

        var end = Math.Max(0, octets.Length - SHA256.HashSizeInBytes);
        if (!octets.AsSpan().StartsWith(Heading) || !SHA256.HashData(octets.AsSpan(0, end)).AsSpan().SequenceEqual(octets.AsSpan(end)))
        {
            throw new IOException($"The changed keys in '{_path}' are damaged, or from a later release. Restore the file. Deleting it "
                + "makes the configured users and their old keys valid again.");
        }

        using var reader = new BinaryReader(new MemoryStream(octets, Heading.Length, end - Heading.Length));
        var sequence = reader.ReadInt64();
        return new(sequence, [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => ReadUser(reader))]);
    }
}
