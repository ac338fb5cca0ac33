using System.Diagnostics.CodeAnalysis;
using Dnp3Outstation.Files;
using Dnp3Outstation.Handlers;

namespace Dnp3Outstation.Application.Transfers;

/// <summary>
/// A file that a master has open. It awaits one block after another until the last has passed, and keeps the latest block for a
/// repeat. A close, an abort, a failure or idleness ends it. Its place in the file changes under the lock, its content outside.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "The semaphore's wait handle is never used.")]
internal sealed class OpenFile(uint handle, string path, FileOpenMode mode, IOutstationFiles files, RequestSource opener)
{
    // A call that has timed out may still be using the content, which must outlive it.
    private readonly SemaphoreSlim _turn = new(1);
    private bool _isReleased;

    public uint Handle => handle;

    public string Path => path;

    public bool IsWriting => mode != FileOpenMode.Read;

    public IOutstationFiles Files => files;

    public RequestSource Opener { get; } = opener;

    public required int BlockSize { get; init; }

    /// <summary>The latest request for it.</summary>
    public RequestSource LastUser { get; set; } = opener;

    public TimeSpan IdleAt { get; set; }

    /// <summary>The octets to be read, or those that the master announced that it would write. Null if it announced none.</summary>
    public long? Size { get; set; }

    /// <summary>The old file's octets that an append began with.</summary>
    public long Kept { get; set; }

    public long Transferred { get; private set; }

    public FileObject? LastBlock { get; private set; }

    public Stream? Reader { get; set; }

    public IFileUpload? Upload { get; set; }

    /// <summary>Some masters never mark a last block, and rely on the size that they announced.</summary>
    public bool IsWhole => LastBlock is { IsLast: true } || Transferred == Size;

    public bool IsNext(int block) => LastBlock is null ? block == 0 : !LastBlock.IsLast && block == LastBlock.Block + 1;

    public void Advance(FileObject block)
    {
        LastBlock = block;
        Transferred += block.Data.Length;
    }

    public async ValueTask UseAsync(Func<CancellationToken, ValueTask> work, CancellationToken cancellationToken)
    {
        await _turn.WaitAsync(cancellationToken).ConfigureAwait(false);
        try
        {
            if (_isReleased)
            {
                throw new FileTransferException(FileStatus.NotOpened, "the file has been closed");
            }

            await work(cancellationToken).ConfigureAwait(false);
        }
        finally
        {
            _turn.Release();
        }
    }

    /// <summary>Disposes of the content, once, as soon as no call uses it. What has not been committed is discarded.</summary>
    public async Task ReleaseAsync(Loggers loggers)
    {
        await _turn.WaitAsync().ConfigureAwait(false);
        try
        {
            if (!_isReleased && ((IAsyncDisposable?)Upload ?? Reader) is { } content)
            {
                await content.DisposeAsync().ConfigureAwait(false);
            }
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            loggers.General.HandlerThrew("closing a file", error);
        }
        finally
        {
            _isReleased = true;
            _turn.Release();
        }
    }
}
