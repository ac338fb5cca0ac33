using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Files;

/// <summary>What a file is opened for.</summary>
internal enum FileOpenMode
{
    /// <summary>For nothing, as in a delete.</summary>
    None = 0,
    Read = 1,
    Write = 2,
    Append = 3,
}

/// <summary>The fields of an object of group 70. Those that its variation lacks are zero or empty.</summary>
internal sealed record FileObject(int Variation)
{
    public const byte Group = Variations.FileGroup;
    public const byte Credentials = 2, Command = 3, CommandStatus = 4, Transport = 5, TransportStatus = 6, Descriptor = 7;
    public const byte Specification = 8;

    /// <summary>The file's name, or in variation 2 the user's. A password is not kept.</summary>
    public string Name { get; init; } = "";

    public uint Handle { get; init; }

    /// <summary>A file's octets, or the number of a directory's entries.</summary>
    public uint Size { get; init; }

    public FileOpenMode Mode { get; init; }

    /// <summary>The most octets in a block.</summary>
    public int BlockSize { get; init; }

    /// <summary>The master's number for the request, which the answer repeats.</summary>
    public int RequestId { get; init; }

    /// <summary>The block's number, from 0.</summary>
    public int Block { get; init; }

    public bool IsLast { get; init; }

    public ReadOnlyMemory<byte> Data { get; init; }

    public FileStatus Status { get; init; }

    /// <summary>What follows the status, if anything.</summary>
    public string Text { get; init; } = "";

    public bool IsDirectory { get; init; }

    /// <summary>The file's time; null if it is sent as 0.</summary>
    public Timestamp? Time { get; init; }

    public UnixFileMode Permissions { get; init; }

    public static FileObject Describing(FileEntry entry)
    {
        const UnixFileMode Readable = UnixFileMode.UserRead | UnixFileMode.GroupRead | UnixFileMode.OtherRead;
        const UnixFileMode Writable = UnixFileMode.UserWrite | UnixFileMode.GroupWrite | UnixFileMode.OtherWrite;
        const UnixFileMode Searchable = UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;
        return new(Descriptor)
        {
            Name = entry.Name,
            IsDirectory = entry.IsDirectory,
            Size = (uint)Math.Clamp(entry.Size, 0, uint.MaxValue),
            Time = entry.Time is { } time ? Timestamp.Clamped(time.ToUnixTimeMilliseconds(), isSynchronized: true) : null,
            Permissions = Readable | (entry.IsWritable ? Writable : 0) | (entry.IsDirectory ? Searchable : 0),
        };
    }

    public FileEntry ToEntry() => new(Name, Size)
    {
        IsDirectory = IsDirectory,
        Time = Time?.ToDateTimeOffset(),
        IsWritable = Permissions.HasFlag(UnixFileMode.UserWrite),
    };
}
