using Dnp3Outstation.Files;

namespace Dnp3Outstation.Application.Transfers;

/// <summary>Opens a file or a directory to read, or begins a file to write.</summary>
internal sealed class OpenJob(Request request, FileObject asked) : NamedFileJob(request, asked)
{
    private const int RequestHeaderSize = 2, BlockOverhead = FileCodec.HeaderSize + FileCodec.TransportSize, CopySize = 64 * 1024;

    // Aggressive mode adds g120v3 and g120v9 to each block.
    private const int SignatureRoom = 48;

    protected override string Action => Asked.Mode switch
    {
        FileOpenMode.Read => "open to read",
        FileOpenMode.Write => "open to write",
        FileOpenMode.Append => "open to append to",
        _ => "open",
    };

    protected override bool LogsSuccess => true;

    private bool IsRead => Asked.Mode == FileOpenMode.Read;

    // Some masters say "unknown" with 0, and others with all ones.
    private long? Announced => IsRead || Asked.Size is 0 or uint.MaxValue ? null : Asked.Size;

    public static FileRefusal TooLarge(FileTransferOptions options) =>
        new(FileStatus.BufferOverrun, $"a file may have at most {options.MaxFileSize} octets");

    protected override FileRefusal? BeginWithName()
    {
        FileRefusal? refusal = Asked.Mode is < FileOpenMode.Read or > FileOpenMode.Append
            ? new(FileStatus.InvalidMode, "the mode is unknown")
            : !IsRead && IsProfile ? ProfileIsReadOnly
            : Announced > Options.MaxFileSize ? TooLarge(Options)
            : !IsRead && !Table.Claim(Target.Path, Request.Source, mindsReaders: false) ? new(FileStatus.Locked, "it is being written")
            : !Table.MakeRoom(Request.Source, Options.MaxOpenFiles) ? new(FileStatus.TooManyOpen, "too many files are open")
            : null;
        if (refusal is null)
        {
            File = new(Table.NextHandle(), Target.Path, Asked.Mode, Options.Files, Request.Source)
            {
                BlockSize = AgreeOnBlockSize(),
                Size = Announced,
                IdleAt = Timing.Deadline.Never,
            };
            Table.Add(File);
        }

        return refusal;
    }

    protected override ValueTask WorkAsync(CancellationToken cancellationToken) =>
        IsRead ? OpenToReadAsync(File!, cancellationToken) : OpenToWriteAsync(File!, cancellationToken);

    protected override FileObject Succeed() =>
        StatusOf(FileStatus.Success) with { Handle = File!.Handle, Size = IsRead ? (uint)File.Size!.Value : 0, BlockSize = File.BlockSize };

    private int AgreeOnBlockSize()
    {
        var master = Request.Session.Options;
        var room = IsRead
            ? master.MaxResponseSize - MasterSession.ResponseHeaderSize
            : master.MaxRequestSize - RequestHeaderSize - (Request.Source.User is null ? 0 : SignatureRoom);
        return Math.Clamp(room - BlockOverhead, 1, Asked.BlockSize == 0 ? ushort.MaxValue - FileCodec.TransportSize : Asked.BlockSize);
    }

    private async ValueTask OpenToReadAsync(OpenFile file, CancellationToken cancellationToken)
    {
        file.Reader = await file.Files.FindAsync(Target, cancellationToken).ConfigureAwait(false) switch
        {
            null => new MemoryStream(ProfileOrNotFound()),
            { IsDirectory: true } => DirectoryContent(await file.Files.ListAsync(Target, cancellationToken).ConfigureAwait(false)),
            _ => await file.Files.OpenReadAsync(Target, cancellationToken).ConfigureAwait(false),
        };
        file.Size = file.Reader.Length;
        if (file.Size >= uint.MaxValue || file.Size / file.BlockSize > int.MaxValue)
        {
            throw new FileTransferException(FileStatus.BufferOverrun, "the file is too large for DNP3");
        }
    }

    private MemoryStream DirectoryContent(IReadOnlyList<FileEntry> entries) => new(
    [
        .. entries.Where(entry => FilePath.IsPart(entry.Name))
            .SelectMany(entry => FileCodec.Write(FileObject.Describing(entry) with { RequestId = Asked.RequestId })),
    ]);

    private async ValueTask OpenToWriteAsync(OpenFile file, CancellationToken cancellationToken)
    {
        file.Upload = await file.Files.CreateAsync(Target, cancellationToken).ConfigureAwait(false);
        if (Asked.Mode != FileOpenMode.Append || await file.Files.FindAsync(Target, cancellationToken).ConfigureAwait(false) is null)
        {
            return;
        }

        // An append begins as a copy, so that it too is done whole or not at all.
        var old = await file.Files.OpenReadAsync(Target, cancellationToken).ConfigureAwait(false);
        await using (old.ConfigureAwait(false))
        {
            var length = old.Length;
            if (length + Announced.GetValueOrDefault() > Options.MaxFileSize)
            {
                throw new FileTransferException(FileStatus.BufferOverrun, TooLarge(Options).Cause);
            }

            while (file.Kept < length)
            {
                cancellationToken.ThrowIfCancellationRequested();
                var part =
                    await ReadBlockJob.ReadAsync(old, Math.Min(CopySize, length - file.Kept), cancellationToken).ConfigureAwait(false);
                await file.Upload.WriteAsync(part, cancellationToken).ConfigureAwait(false);
                file.Kept += part.Length;
            }
        }
    }
}
