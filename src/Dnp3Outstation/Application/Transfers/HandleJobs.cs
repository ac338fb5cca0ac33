using Dnp3Outstation.Files;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Application.Transfers;

/// <summary>Sends the next block, or the latest one again. Asking for any other leaves the file open.</summary>
internal sealed class ReadBlockJob(Request request, FileObject asked) : FileJob(request, asked)
{
    private FileObject? _block;

    protected override string Action => $"read block {Asked.Block} of";

    public static async ValueTask<byte[]> ReadAsync(Stream stream, long count, CancellationToken cancellationToken)
    {
        var data = new byte[count];
        var read = await stream.ReadAtLeastAsync(data, data.Length, throwOnEndOfStream: false, cancellationToken).ConfigureAwait(false);
        return read == count ? data : throw new FileTransferException(FileStatus.Fatal, "the file has become shorter");
    }

    protected override FileRefusal? Begin()
    {
        ClosesOnFailure = false;
        if (TakeFile() is { } refusal)
        {
            return refusal;
        }

        var responseSize = MasterSession.ResponseHeaderSize + FileCodec.HeaderSize + FileCodec.TransportSize + File!.BlockSize;
        _block = File.LastBlock?.Block == Asked.Block ? File.LastBlock : null;
        return File.IsWriting ? new(FileStatus.InvalidMode, "the file is open for writing")
            : responseSize > Request.Session.Options.MaxResponseSize ? new(FileStatus.InvalidBlockSize, "a block does not fit a response")
            : _block is null && !File.IsNext(Asked.Block) ? new(FileStatus.BlockOutOfSequence, "that is not the next block")
            : null;
    }

    protected override async ValueTask WorkAsync(CancellationToken cancellationToken)
    {
        var left = File!.Size!.Value - File.Transferred;
        _block ??= Asked with
        {
            Data = await ReadAsync(File.Reader!, Math.Min(left, File.BlockSize), cancellationToken).ConfigureAwait(false),
            IsLast = left <= File.BlockSize,
        };
    }

    protected override FileObject Succeed()
    {
        if (!ReferenceEquals(_block, File!.LastBlock))
        {
            File.Advance(_block!);
        }

        return _block!;
    }
}

/// <summary>Takes the next block. A repeat of the latest one succeeds without being written again. Any failure ends the write.</summary>
internal sealed class WriteBlockJob(Request request, FileObject asked) : FileJob(request, asked)
{
    private bool _isRepeat;

    protected override string Action => $"write block {Asked.Block} of";

    protected override FileRefusal? Begin()
    {
        if (TakeFile() is { } refusal)
        {
            return refusal;
        }

        var total = File!.Transferred + Asked.Data.Length;
        _isRepeat = File.LastBlock is { } last && last.Block == Asked.Block && last.IsLast == Asked.IsLast
            && last.Data.Span.SequenceEqual(Asked.Data.Span);
        return !File.IsWriting ? new(FileStatus.InvalidMode, "the file is open for reading")
            : _isRepeat ? null
            : !File.IsNext(Asked.Block) ? new(FileStatus.BlockOutOfSequence, "that is not the next block")
            : Asked.Data.Length > File.BlockSize ? new(FileStatus.InvalidBlockSize, "the block is larger than was agreed")
            : total > File.Size ? new(FileStatus.BufferOverrun, "the file is larger than was announced")
            : File.Kept + total > Options.MaxFileSize ? OpenJob.TooLarge(Options)
            : null;
    }

    protected override ValueTask WorkAsync(CancellationToken cancellationToken) =>
        _isRepeat ? default : File!.Upload!.WriteAsync(Asked.Data, cancellationToken);

    protected override FileObject Succeed()
    {
        if (!_isRepeat)
        {
            File!.Advance(Asked);
        }

        return StatusOf(FileStatus.Success);
    }
}

/// <summary>A close or an abort. Only the close of a file that has been written whole puts it in place.</summary>
internal sealed class CloseJob(Request request, FileObject asked) : FileJob(request, asked)
{
    protected override string Action => IsAbort ? "abort" : Commits ? "write" : "close";

    protected override bool ClosesOnSuccess => true;

    protected override bool LogsSuccess => File!.IsWriting;

    private bool IsAbort => Request.Function == FunctionCode.AbortFile;

    private bool Commits => !IsAbort && File is { IsWriting: true };

    protected override FileRefusal? Begin() =>
        TakeFile() ?? (Commits && !File!.IsWhole ? new(FileStatus.Fatal, "it was closed before its last block, and is discarded") : null);

    protected override ValueTask WorkAsync(CancellationToken cancellationToken) =>
        Commits ? File!.Upload!.CommitAsync(cancellationToken) : default;

    protected override FileObject Succeed() => StatusOf(FileStatus.Success);
}
