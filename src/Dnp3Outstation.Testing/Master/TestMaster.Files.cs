using Dnp3Outstation.Files;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Testing;

public sealed partial class TestMaster
{
    private const int LargestDirectory = 64 << 20;
    private const UnixFileMode NewFileMode =
        UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupRead | UnixFileMode.OtherRead;

    // Long enough for a slow line, and short enough for a user who has pressed Ctrl-C.
    private static readonly TimeSpan AbortPatience = TimeSpan.FromSeconds(2);

    // A request that equals another run's, sequence and all, would be taken for its repeat.
    private ushort _fileRequest = (ushort)Random.Shared.Next();

    /// <summary>Describes a file or a directory.</summary>
    /// <exception cref="FileTransferException">The outstation refused.</exception>
    public async Task<FileEntry> GetFileInfoAsync(string name, CancellationToken cancellationToken = default)
    {
        var asked = new FileObject(FileObject.Descriptor) { Name = name, RequestId = NextFileRequest() };
        return (await AskFileAsync(FunctionCode.GetFileInfo, asked, FileObject.Descriptor, name, cancellationToken).ConfigureAwait(false))
            .ToEntry();
    }

    /// <summary>The entries of a directory.</summary>
    /// <exception cref="FileTransferException">The outstation refused, or what it sent is not a directory.</exception>
    public async Task<IReadOnlyList<FileEntry>> ListFilesAsync(
        string directory = "/", FileTransfer? transfer = null, CancellationToken cancellationToken = default)
    {
        using var content = new MemoryStream();
        await ReadBlocksAsync(directory, content, transfer, isDirectory: true, cancellationToken).ConfigureAwait(false);
        return FileCodec.ReadDirectory(content.ToArray())?.ConvertAll(entry => entry.ToEntry())
            ?? throw FileFailure(directory, FileStatus.Undefined, "it is not a directory");
    }

    /// <summary>Reads a whole file.</summary>
    /// <exception cref="FileTransferException">The outstation refused, or did not send the size that it announced.</exception>
    public async Task<byte[]> ReadFileAsync(string name, CancellationToken cancellationToken = default)
    {
        using var content = new MemoryStream();
        await ReadFileAsync(name, content, null, cancellationToken).ConfigureAwait(false);
        return content.ToArray();
    }

    /// <summary>Reads a file into a stream.</summary>
    /// <exception cref="FileTransferException">The outstation refused, or did not send the size that it announced.</exception>
    public Task ReadFileAsync(string name, Stream destination, FileTransfer? transfer, CancellationToken cancellationToken = default) =>
        ReadBlocksAsync(name, destination, transfer, isDirectory: false, cancellationToken);

    /// <summary>Makes or replaces a file.</summary>
    /// <exception cref="FileTransferException">The outstation refused.</exception>
    public Task WriteFileAsync(string name, byte[] content, CancellationToken cancellationToken = default) =>
        WriteFileAsync(name, new MemoryStream(content), null, cancellationToken);

    /// <summary>Writes the rest of a stream, which must know its length. After a failure the transfer is aborted.</summary>
    /// <exception cref="FileTransferException">The outstation refused.</exception>
    public Task WriteFileAsync(string name, Stream source, FileTransfer? transfer, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(source);
        transfer ??= new();
        var size = source.Length - source.Position;
        Setting.InRange("The file's size", size, 0, uint.MaxValue - 1);
        var open = new FileObject(FileObject.Command)
        {
            Name = name,
            Mode = transfer.Append ? FileOpenMode.Append : FileOpenMode.Write,
            Size = (uint)size,
            Permissions = NewFileMode,
            Time = Timestamp.Clamped(Time.GetUtcNow().ToUnixTimeMilliseconds(), isSynchronized: true),
        };
        return WithOpenFileAsync(open, transfer, WriteBlocksAsync, cancellationToken);

        async Task WriteBlocksAsync(FileObject file)
        {
            var done = 0L;
            for (var number = 0; number == 0 || done < size; number++)
            {
                var data = new byte[Math.Min(size - done, Math.Min(file.BlockSize, transfer.BlockSize))];
                await source.ReadExactlyAsync(data, cancellationToken).ConfigureAwait(false);
                done += data.Length;
                var block =
                    new FileObject(FileObject.Transport) { Handle = file.Handle, Block = number, IsLast = done == size, Data = data };
                await AskBlockAsync(FunctionCode.Write, block, name, transfer, cancellationToken).ConfigureAwait(false);
                transfer.OnProgress?.Invoke(done, size);
            }
        }
    }

    /// <summary>Deletes a file.</summary>
    /// <exception cref="FileTransferException">The outstation refused.</exception>
    public Task DeleteFileAsync(string name, CancellationToken cancellationToken = default) => AskFileAsync(
        FunctionCode.DeleteFile,
        new(FileObject.Command) { Name = name, RequestId = NextFileRequest() },
        FileObject.CommandStatus,
        name,
        cancellationToken);

    private static bool Answers(FileObject answer, FileObject asked) => asked.Variation == FileObject.Transport
        ? answer.Variation is FileObject.Transport or FileObject.TransportStatus && answer.Handle == asked.Handle
            && (answer.Block == asked.Block || answer.Status != FileStatus.Success)
        : answer.Variation is FileObject.CommandStatus or FileObject.Descriptor && answer.RequestId == asked.RequestId;

    private Task ReadBlocksAsync(
        string name, Stream destination, FileTransfer? transfer, bool isDirectory, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(destination);
        transfer ??= new();
        return WithOpenFileAsync(
            new(FileObject.Command) { Name = name, Mode = FileOpenMode.Read }, transfer, ReadAllAsync, cancellationToken);

        async Task ReadAllAsync(FileObject file)
        {
            // An outstation may not know a size beforehand, and may give a directory's in entries.
            long? size = isDirectory || file.Size is 0 or uint.MaxValue ? null : file.Size;
            var done = 0L;
            FileObject? block = null;
            for (var number = 0; block is not { IsLast: true }; number++)
            {
                var asked = new FileObject(FileObject.Transport) { Handle = file.Handle, Block = number };
                block = await AskBlockAsync(FunctionCode.Read, asked, name, transfer, cancellationToken).ConfigureAwait(false);
                done += block.Data.Length;
                if (done > (size ?? (isDirectory ? LargestDirectory : uint.MaxValue)) || (block.IsLast ? done < size : block.Data.IsEmpty))
                {
                    throw FileFailure(name, FileStatus.Undefined, $"{file.Size} octets were announced, but block {number} ends at {done}");
                }

                await destination.WriteAsync(block.Data, cancellationToken).ConfigureAwait(false);
                transfer.OnProgress?.Invoke(done, size ?? done);
            }
        }
    }

    private async Task WithOpenFileAsync(
        FileObject open, FileTransfer transfer, Func<FileObject, Task> work, CancellationToken cancellationToken)
    {
        Setting.InRange(nameof(transfer.BlockSize), transfer.BlockSize, 1, 65_000);
        open = open with { BlockSize = transfer.BlockSize, RequestId = NextFileRequest() };
        var file =
            await AskFileAsync(FunctionCode.OpenFile, open, FileObject.CommandStatus, open.Name, cancellationToken).ConfigureAwait(false);
        try
        {
            await work(file.BlockSize == 0 ? file with { BlockSize = transfer.BlockSize } : file).ConfigureAwait(false);
        }
        catch (Exception failure) when (failure is not NoAnswerException)
        {
            // The first failure is the one to report, and the outstation closes an idle file by itself.
            using var patience = new CancellationTokenSource(AbortPatience, Time);
            await EndAsync(FunctionCode.AbortFile, patience.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            throw;
        }

        await EndAsync(FunctionCode.CloseFile, cancellationToken).ConfigureAwait(false);

        Task EndAsync(FunctionCode function, CancellationToken token) => AskFileAsync(
            function,
            new(FileObject.CommandStatus) { Handle = file.Handle, RequestId = NextFileRequest() },
            FileObject.CommandStatus,
            open.Name,
            token);
    }

    private async Task<FileObject> AskBlockAsync(
        FunctionCode function, FileObject block, string name, FileTransfer transfer, CancellationToken cancellationToken)
    {
        var expected = function == FunctionCode.Read ? FileObject.Transport : FileObject.TransportStatus;
        for (var retries = 0; ; retries++)
        {
            try
            {
                return await AskFileAsync(function, block, expected, name, cancellationToken).ConfigureAwait(false);
            }
            catch (NoAnswerException) when (retries < transfer.Retries)
            {
                // Its number tells the outstation whether it has had this block.
            }
        }
    }

    private async Task<FileObject> AskFileAsync(
        FunctionCode function, FileObject asked, int expected, string name, CancellationToken cancellationToken)
    {
        var response = await RequestAsync(function, FileCodec.WriteWithHeader(asked), null, cancellationToken).ConfigureAwait(false);
        if (!ConfirmsEvents && response.Objects.All(item => item.Group == FileObject.Group) && response.Objects.Count > 0)
        {
            // Some outstations count these objects as events, and send them again until they are confirmed.
            await ConfirmAsync(response.Fragments[^1], cancellationToken).ConfigureAwait(false);
        }

        var answer = response.Objects.Where(item => item.Group == FileObject.Group)
            .Select(item => FileCodec.Read(item.Variation, item.Octets.Span))
                .LastOrDefault(item => item is not null && Answers(item, asked));
        return answer switch
        {
            null when response.Refusal is { } refusal =>
                throw FileFailure(name, FileStatus.Undefined, $"{refusal}. File transfer may be off"),
            { Status: not FileStatus.Success } => throw FileFailure(
                name, answer.Status,
                $"{(answer.Text.Length > 0 ? PlainText.Escape(answer.Text) : answer.Status)} (status {(int)answer.Status})"),
            not null when answer.Variation == expected => answer,
            _ => throw FileFailure(
                name, FileStatus.Undefined, "the response has no file object. A delayed result, sent as an event, is not supported"),
        };
    }

    private FileTransferException FileFailure(string name, FileStatus status, string cause) =>
        new(status, $"{PlainText.Quote(name)} at {Link}: {cause}.");

    private ushort NextFileRequest()
    {
        _fileRequest++;
        return _fileRequest;
    }
}
