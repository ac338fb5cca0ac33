using Dnp3Outstation.Files;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Application.Transfers;

internal readonly record struct FileRefusal(FileStatus Status, string Cause);

/// <summary>
/// One file request. It passes three steps, and a refusal skips to the last.
/// <code>
/// Step        Lock       When
/// Begin       held       its turn has come in the file lane
/// WorkAsync   not held   Begin has found nothing to refuse
/// Finish      held       the work has ended, or the job's time is up. It answers, and closes the handle or restarts its idle time
/// </code>
/// Nothing that the work finds counts unless it ends in time.
/// </summary>
internal abstract class FileJob(Request request, FileObject asked) : Job
{
    private const int LongestCause = 100;

    private FileRefusal? _refusal;
    private bool _isFinished;

    public override string Name => $"a file request ({request.Function})";

    public override JobLane Lane => JobLane.Files;

    protected Request Request => request;

    protected FileObject Asked => asked;

    protected OpenFiles Table { get; } = OpenFiles.Of(request.Station);

    /// <summary>Those in force when the job's turn came.</summary>
    protected FileTransferOptions Options { get; private set; } = null!;

    /// <summary>The open file that the request is about, once it is known.</summary>
    protected OpenFile? File { get; set; }

    /// <summary>Whether a failure ends the handle.</summary>
    protected bool ClosesOnFailure { get; set; } = true;

    protected virtual bool ClosesOnSuccess => false;

    /// <summary>For the log, such as "delete".</summary>
    protected abstract string Action { get; }

    protected virtual bool LogsSuccess => false;

    public override async ValueTask RunAsync(Action<Action<TimeSpan>> underLock, CancellationToken cancellationToken)
    {
        underLock(_ => _refusal = TryBegin());
        Table.CountCalls(+1);
        try
        {
            _refusal ??= await TryWorkAsync(cancellationToken).ConfigureAwait(false);

            // Before the answer, so that a master which is told of the end finds no temporary file.
            if (File is not null && (_refusal is null ? ClosesOnSuccess : ClosesOnFailure))
            {
                await File.ReleaseAsync(request.Station.Loggers).ConfigureAwait(false);
            }
        }
        finally
        {
            Table.CountCalls(-1);
        }
    }

    public override void Finish(JobOutcome outcome, TimeSpan now)
    {
        _isFinished = true;
        var refusal = outcome switch
        {
            JobOutcome.Done => _refusal,
            JobOutcome.Threw => new(FileStatus.Fatal, "the file system failed"),
            _ => new FileRefusal(FileStatus.Fatal, "the file system did not answer in time"),
        };
        if (outcome == JobOutcome.Refused)
        {
            File = Table.Find(asked.Handle, request.Source);
        }

        // A read may have been cut off in the middle of a block.
        ClosesOnFailure |= outcome != JobOutcome.Done;
        var answer = refusal is { } failure ? Refused(failure) : Succeed();
        if (File is not null && (refusal is null ? ClosesOnSuccess : ClosesOnFailure))
        {
            Table.Close(File);
        }
        else if (File is not null)
        {
            File.IdleAt = now + Options.IdleTimeout;
        }

        Log(refusal);
        request.Reply(Indications.None, now, FileCodec.WriteWithHeader(answer));
    }

    /// <summary>Runs under the lock. Returns why the request is refused, if it is.</summary>
    protected abstract FileRefusal? Begin();

    protected abstract ValueTask WorkAsync(CancellationToken cancellationToken);

    /// <summary>Runs under the lock, and returns the answer.</summary>
    protected abstract FileObject Succeed();

    protected FileObject StatusOf(FileStatus status) => asked.Variation == FileObject.Transport
        ? new(FileObject.TransportStatus) { Handle = asked.Handle, Block = asked.Block, IsLast = asked.IsLast, Status = status }
        : new(FileObject.CommandStatus) { Handle = asked.Handle, RequestId = asked.RequestId, Status = status };

    protected bool Fits(FileObject answer) =>
        MasterSession.ResponseHeaderSize + FileCodec.WriteWithHeader(answer).Length <= request.Session.Options.MaxResponseSize;

    /// <summary>Finds the file of the request's handle.</summary>
    protected FileRefusal? TakeFile()
    {
        File = Table.Find(asked.Handle, request.Source);
        if (File is null)
        {
            return Table.WhyNotFound(asked.Handle);
        }

        File.LastUser = request.Source;
        File.IdleAt = Timing.Deadline.Never;
        return null;
    }

    private FileRefusal? TryBegin()
    {
        if (_isFinished || request.Station.Options.Files is not { } options)
        {
            return new(FileStatus.PermissionDenied, "file transfer has been switched off");
        }

        Options = options;
        return Table.IsStalled ? new(FileStatus.Fatal, "the file system has stopped answering") : Begin();
    }

    private async ValueTask<FileRefusal?> TryWorkAsync(CancellationToken cancellationToken)
    {
        try
        {
            if (File is null)
            {
                await WorkAsync(cancellationToken).ConfigureAwait(false);
            }
            else
            {
                await File.UseAsync(WorkAsync, cancellationToken).ConfigureAwait(false);
            }

            return null;
        }
        catch (Exception error) when (error is not OutOfMemoryException && !cancellationToken.IsCancellationRequested)
        {
            ClosesOnFailure = true;
            return Explain(error);
        }
    }

    // Only our own exception's text goes to the master: the system's name paths on this machine.
    private FileRefusal Explain(Exception error)
    {
        switch (error)
        {
            case FileTransferException refused:
                return new(refused.Status, refused.Message);
            case FileNotFoundException or DirectoryNotFoundException:
                return Explain(FileTransferException.NotFound());
            case UnauthorizedAccessException:
                return new(FileStatus.PermissionDenied, "the system denies the outstation access");
            default:
                request.Station.Loggers.General.HandlerThrew(Name, error);
                return new(FileStatus.Fatal, "the file system failed");
        }
    }

    private FileObject Refused(FileRefusal refusal)
    {
        var explained = StatusOf(refusal.Status) with { Text = refusal.Cause[..Math.Min(refusal.Cause.Length, LongestCause)] };
        return Fits(explained) ? explained : StatusOf(refusal.Status);
    }

    private void Log(FileRefusal? refusal)
    {
        if (refusal is null && !LogsSuccess)
        {
            return;
        }

        var station = request.Station;
        var master = request.Source.User is { } user ? $"{request.Session.LogName}, {user}," : request.Session.LogName;
        var file = File is null && asked.Handle != 0 ? $"handle 0x{asked.Handle:X8}" : PlainText.Quote(File?.Path ?? asked.Name);
        if (refusal is { } failure)
        {
            var cause = PlainText.Escape(failure.Cause);
            station.Loggers.Commands.FileRefused(master, station.Address, Action, file, failure.Status, cause);
        }
        else
        {
            station.Loggers.Commands.FileDone(master, station.Address, Action, file);
        }
    }
}
