using Dnp3Outstation.Files;

namespace Dnp3Outstation.Application.Transfers;

/// <summary>A request that names its file.</summary>
internal abstract class NamedFileJob(Request request, FileObject asked) : FileJob(request, asked)
{
    private const string ProfileName = "dnpDP.xml";

    protected static readonly FileRefusal ProfileIsReadOnly = new(FileStatus.PermissionDenied, "the Device Profile is read-only");

    protected FileRequest Target { get; private set; }

    protected bool IsProfile => Options.DeviceProfile is not null && Target.Path.Equals(ProfileName, StringComparison.OrdinalIgnoreCase);

    protected sealed override FileRefusal? Begin()
    {
        if (FilePath.Normalize(Asked.Name) is not { } path)
        {
            return new(FileStatus.PermissionDenied, $"it must be {FilePath.Allowed}");
        }

        Target = new(path, Request.Source);
        return BeginWithName();
    }

    protected virtual FileRefusal? BeginWithName() => null;

    /// <summary>The Device Profile as this master sees it, for a name that the application's files do not have.</summary>
    protected byte[] ProfileOrNotFound() => IsProfile
        ? Request.Station.Context.DescribeDevice!(Options, Request.Source.Master)
        : throw FileTransferException.NotFound();
}

internal sealed class InformationJob(Request request, FileObject asked) : NamedFileJob(request, asked)
{
    private FileEntry? _entry;

    protected override string Action => "information on";

    protected override FileRefusal? BeginWithName() =>
        Fits(Asked) ? null : new(FileStatus.BufferOverrun, "the name does not fit a response");

    protected override async ValueTask WorkAsync(CancellationToken cancellationToken) =>
        _entry = await Options.Files.FindAsync(Target, cancellationToken).ConfigureAwait(false) ?? new("", ProfileOrNotFound().Length);

    protected override FileObject Succeed() => FileObject.Describing(_entry!) with { Name = Asked.Name, RequestId = Asked.RequestId };
}

internal sealed class DeleteJob(Request request, FileObject asked) : NamedFileJob(request, asked)
{
    protected override string Action => "delete";

    protected override bool LogsSuccess => true;

    protected override FileRefusal? BeginWithName() => IsProfile ? ProfileIsReadOnly
        : Table.Claim(Target.Path, Request.Source, mindsReaders: true) ? null
        : new(FileStatus.Locked, "the file is open");

    protected override ValueTask WorkAsync(CancellationToken cancellationToken) => Options.Files.DeleteAsync(Target, cancellationToken);

    protected override FileObject Succeed() => StatusOf(FileStatus.Success);
}
