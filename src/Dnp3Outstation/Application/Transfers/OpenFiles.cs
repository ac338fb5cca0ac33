using Dnp3Outstation.Files;
using Dnp3Outstation.Handlers;
using Dnp3Outstation.Timing;

namespace Dnp3Outstation.Application.Transfers;

/// <summary>
/// The handles of all masters. A handle belongs to its master, and so outlasts a connection.
/// <para>
/// An open request adds a handle. It is busy during a request, and idle between them. A close, an abort or a failure removes it. So do its
/// idle timeout, a change of settings, a stop, and its master's need for the room or the name on a new connection. The last few handles
/// that timed out are remembered as expired, so that a late request learns why.
/// </para>
/// </summary>
internal sealed class OpenFiles(StationContext context)
{
    private const int MostExpiredKept = 16, MostCalls = 8;

    private readonly List<OpenFile> _open = [];
    private readonly Queue<uint> _expired = new();
    private readonly List<Task> _releases = [];

    // From the clock, so that a handle from before a restart does not name another file.
    private uint _lastHandle = (uint)context.Clock.Now.Milliseconds;
    private int _calls;

    /// <summary>Whether so many calls have timed out and never returned that no more should be made.</summary>
    public bool IsStalled => Volatile.Read(ref _calls) >= MostCalls;

    public static OpenFiles Of(Station station) => station.Jobs.Files ??= new(station.Context);

    /// <summary>May be called without the lock.</summary>
    public void CountCalls(int change) => Interlocked.Add(ref _calls, change);

    public uint NextHandle()
    {
        do
        {
            _lastHandle++;
        }
        while (_lastHandle == 0 || _open.Exists(file => file.Handle == _lastHandle));
        return _lastHandle;
    }

    public void Add(OpenFile file) => _open.Add(file);

    /// <summary>Another master's handle, or another user's, is as good as none.</summary>
    public OpenFile? Find(uint handle, RequestSource source) => _open.Find(file =>
        file.Handle == handle && file.Opener.Master == source.Master
            && (source.User is null || source.User.Number == file.Opener.User?.Number));

    public FileRefusal WhyNotFound(uint handle) => _expired.Contains(handle)
        ? new(FileStatus.HandleExpired, "the file was idle for too long")
        : new(FileStatus.InvalidHandle, "no file is open under that handle");

    /// <summary>Whether the master may open another file, if need be in place of one that it left open on an earlier connection.</summary>
    public bool MakeRoom(RequestSource source, int limit)
    {
        if (IsFull() && _open.Where(file => WasLeftBy(source, file)).MinBy(file => file.IdleAt) is { } left)
        {
            Abandon(left, "its master has connected again");
        }

        return !IsFull();

        bool IsFull() => _open.Count(file => file.Opener.Master == source.Master) >= limit;
    }

    /// <summary>Whether no such handle holds the path, once those that this master left on an earlier connection are closed.</summary>
    public bool Claim(string path, RequestSource source, bool mindsReaders)
    {
        // The file system may not tell capitals from small letters.
        var holders = _open.FindAll(file => (mindsReaders || file.IsWriting) && file.Path.Equals(path, StringComparison.OrdinalIgnoreCase));
        if (!holders.TrueForAll(file => WasLeftBy(source, file)))
        {
            return false;
        }

        holders.ForEach(file => Abandon(file, "its master has connected again"));
        return true;
    }

    /// <summary>Ends a handle. Its content is released on another thread, unless a job has done that already.</summary>
    public void Close(OpenFile file)
    {
        if (_open.Remove(file))
        {
            _releases.RemoveAll(release => release.IsCompleted);
            _releases.Add(Task.Run(() => file.ReleaseAsync(context.Loggers)));
        }
    }

    public void CloseAll() => _open.ToList().ForEach(file => Abandon(file, "the outstation stops or restarts"));

    /// <summary>Completes when the files closed so far have been released.</summary>
    public Task WhenReleased() => Task.WhenAll(_releases);

    /// <summary>Closes the files that are idle or are not served any more, and returns when to come again.</summary>
    public TimeSpan Tick(FileTransferOptions? options, TimeSpan now)
    {
        var next = Deadline.Never;
        for (var n = _open.Count - 1; n >= 0; n--)
        {
            var file = _open[n];
            if (file.Files != options?.Files)
            {
                Abandon(file, "the settings have changed");
            }
            else if (now >= file.IdleAt)
            {
                Expire(file);
            }
            else
            {
                next = Deadline.Earlier(next, file.IdleAt);
            }
        }

        return next;
    }

    private static bool WasLeftBy(RequestSource source, OpenFile file) =>
        file.Opener.Master == source.Master && file.LastUser.Connection != source.Connection;

    private void Expire(OpenFile file)
    {
        Abandon(file, "it was idle for too long");
        _expired.Enqueue(file.Handle);
        if (_expired.Count > MostExpiredKept)
        {
            _expired.Dequeue();
        }
    }

    private void Abandon(OpenFile file, string cause)
    {
        var master = PlainText.Escape(file.Opener.Master);
        var name = PlainText.Quote(file.Path);
        context.Loggers.General.FileAbandoned(master, name, file.IsWriting ? "discarded" : "closed", cause);
        Close(file);
    }
}
