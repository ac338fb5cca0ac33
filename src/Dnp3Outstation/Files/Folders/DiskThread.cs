using Microsoft.Win32.SafeHandles;

namespace Dnp3Outstation.Files.Folders;

/// <summary>
/// Runs each call to the disk on a thread of its own. A disk that stalls would otherwise hold the threads that controls need.
/// </summary>
internal static class DiskThread
{
    private const int NoSpace = 28, ReadOnlyFileSystem = 30, OverQuota = 122, WindowsDiskFull = unchecked((int)0x80070070);

    public static ValueTask<T> Run<T>(Func<T> work) =>
        new(Task.Factory.StartNew(() => Explained(work), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default));

    public static async ValueTask Run(Action work) => await Run(() =>
    {
        work();
        return true;
    }).ConfigureAwait(false);

    private static T Explained<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (IOException error) when (error.HResult is NoSpace or OverQuota or WindowsDiskFull)
        {
            throw FileTransferException.Full();
        }
        catch (IOException error) when (error.HResult is ReadOnlyFileSystem)
        {
            throw FileTransferException.ReadOnly();
        }
    }
}

/// <summary>A file that is read on such threads. Its length is the one that it had when it was opened.</summary>
internal sealed class DiskReader : FileStream
{
    public DiskReader(SafeFileHandle handle)
        : base(handle, FileAccess.Read, bufferSize: 0)
    {
        if (!CanSeek)
        {
            Dispose();
            throw OpenFolder.NotOrdinary();
        }

        Length = base.Length;
    }

    public override long Length { get; }

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
        DiskThread.Run(() => Read(buffer.Span));
}
