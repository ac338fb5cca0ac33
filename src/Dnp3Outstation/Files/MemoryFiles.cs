using System.Buffers;

namespace Dnp3Outstation.Files;

/// <summary>Files in memory. A directory exists while it holds a file. Every member can be used from any thread.</summary>
public sealed class MemoryFiles : IOutstationFiles
{
    // What a file counts for beside its content, so that empty files cannot fill the memory either.
    private const int EntrySize = 1024;

    private readonly SortedDictionary<string, (byte[] Content, DateTimeOffset Time)> _files = new(StringComparer.Ordinal);

    /// <summary>Whether masters may write and delete. Off by default.</summary>
    public bool IsWritable { get; init; }

    /// <summary>The total size limit for files that masters write. Each file counts as its size plus 1 KiB. 64 MiB by default.</summary>
    public long Capacity { get; init; } = 64 << 20;

    /// <summary>Gives files their times.</summary>
    public TimeProvider TimeProvider { get; init; } = TimeProvider.System;

    /// <summary>Called when a master has written or deleted a file, before it is answered.</summary>
    public Action<FileRequest>? OnChanged { get; init; }

    /// <summary>Adds or replaces a file, such as "logs/day.csv". A master that is reading the old one gets the rest of that.</summary>
    /// <exception cref="ArgumentException">The name is not allowed, is a directory's, or leads through a file.</exception>
    public void Set(string path, ReadOnlySpan<byte> content)
    {
        var key = KeyOf(path);
        lock (_files)
        {
            var isFree = !IsDirectory(key) && !_files.Keys.Any(other => key.StartsWith(other + "/", StringComparison.Ordinal));
            Setting.Require(isFree, nameof(path), path, "neither a directory nor inside a file");
            _files[key] = (content.ToArray(), TimeProvider.GetUtcNow());
        }
    }

    /// <summary>A copy of a file's content, or null if there is no such file.</summary>
    /// <exception cref="ArgumentException">The name is not allowed.</exception>
    public byte[]? Get(string path) => ContentOf(KeyOf(path))?.ToArray();

    /// <summary>Removes a file, and returns whether there was one.</summary>
    /// <exception cref="ArgumentException">The name is not allowed.</exception>
    public bool Remove(string path)
    {
        lock (_files)
        {
            return _files.Remove(KeyOf(path));
        }
    }

    /// <inheritdoc/>
    public ValueTask<FileEntry?> FindAsync(FileRequest request, CancellationToken cancellationToken)
    {
        lock (_files)
        {
            return new(Describe(FilePath.Require(request.Path)));
        }
    }

    /// <inheritdoc/>
    public ValueTask<IReadOnlyList<FileEntry>> ListAsync(FileRequest request, CancellationToken cancellationToken)
    {
        var path = FilePath.Require(request.Path);
        lock (_files)
        {
            return IsDirectory(path)
                ? new([.. ChildrenOf(path).Select(child => Describe(child)!)])
                : throw FileTransferException.NotFound();
        }
    }

    /// <inheritdoc/>
    public ValueTask<Stream> OpenReadAsync(FileRequest request, CancellationToken cancellationToken) =>
        new(new MemoryStream(ContentOf(FilePath.Require(request.Path)) ?? throw FileTransferException.NotFound(), writable: false));

    /// <inheritdoc/>
    public ValueTask<IFileUpload> CreateAsync(FileRequest request, CancellationToken cancellationToken)
    {
        var checkedRequest = request with { Path = FilePath.Require(request.Path) };
        RequireWritable(checkedRequest.Path);
        return new(new Upload(this, checkedRequest));
    }

    /// <inheritdoc/>
    public ValueTask DeleteAsync(FileRequest request, CancellationToken cancellationToken)
    {
        RequireWritable(FilePath.Require(request.Path));
        if (!Remove(request.Path))
        {
            throw FileTransferException.NotFound();
        }

        OnChanged?.Invoke(request);
        return default;
    }

    private static string KeyOf(string path) => FilePath.Normalize(path) ?? throw Setting.Refused(nameof(path), path, FilePath.Allowed);

    private byte[]? ContentOf(string path)
    {
        lock (_files)
        {
            return _files.GetValueOrDefault(path).Content;
        }
    }

    private bool IsDirectory(string path) => path.Length == 0 || ChildrenOf(path).Any();

    private IEnumerable<string> ChildrenOf(string path)
    {
        var prefix = path.Length == 0 ? "" : path + "/";
        return _files.Keys.Where(key => key.StartsWith(prefix, StringComparison.Ordinal))
            .Select(key => key.IndexOf('/', prefix.Length) is >= 0 and var end ? key[..end] : key).Distinct();
    }

    private FileEntry? Describe(string path) =>
        _files.TryGetValue(path, out var file)
            ? new(FilePath.NameOf(path), file.Content.Length) { Time = file.Time, IsWritable = IsWritable }
        : IsDirectory(path) ? new(FilePath.NameOf(path), ChildrenOf(path).Count()) { IsDirectory = true, IsWritable = IsWritable }
        : null;

    private void RequireWritable(string path)
    {
        lock (_files)
        {
            var refusal = !IsWritable ? FileTransferException.ReadOnly()
                : IsDirectory(path) ? FileTransferException.IsDirectory()
                : !IsDirectory(FilePath.DirectoryOf(path)) ? FileTransferException.NotFound()
                : null;
            if (refusal is not null)
            {
                throw refusal;
            }
        }
    }

    private void RequireRoom(string path, long size)
    {
        lock (_files)
        {
            if (_files.Where(file => file.Key != path)
                .Sum(file => (long)file.Value.Content.Length + EntrySize) + size + EntrySize > Capacity)
            {
                throw FileTransferException.Full();
            }
        }
    }

    private sealed class Upload(MemoryFiles owner, FileRequest request) : IFileUpload
    {
        private readonly ArrayBufferWriter<byte> _content = new();

        public ValueTask WriteAsync(ReadOnlyMemory<byte> octets, CancellationToken cancellationToken)
        {
            owner.RequireRoom(request.Path, (long)_content.WrittenCount + octets.Length);
            _content.Write(octets.Span);
            return default;
        }

        public ValueTask CommitAsync(CancellationToken cancellationToken)
        {
            lock (owner._files)
            {
                cancellationToken.ThrowIfCancellationRequested();
                owner.RequireRoom(request.Path, _content.WrittenCount);
                owner.Set(request.Path, _content.WrittenSpan);
            }

            owner.OnChanged?.Invoke(request);
            return default;
        }

        public ValueTask DisposeAsync() => default;
    }
}
