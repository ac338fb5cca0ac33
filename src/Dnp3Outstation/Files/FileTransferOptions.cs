using Dnp3Outstation.Describing;

namespace Dnp3Outstation.Files;

/// <summary>The settings of file transfer.</summary>
public sealed record FileTransferOptions
{
    private static readonly MemoryFiles NoFiles = new();

    /// <summary>The files, such as a <see cref="FolderFiles"/> or a <see cref="MemoryFiles"/>. None by default.</summary>
    public IOutstationFiles Files { get; init; } = NoFiles;

    /// <summary>
    /// How the Device Profile is offered as dnpDP.xml; null for not at all. Each master gets its own view. A file of that name among
    /// <see cref="Files"/> is sent instead.
    /// </summary>
    public DeviceProfileOptions? DeviceProfile { get; init; } = new();

    /// <summary>The maximum size, in octets, of a file that a master writes. 16 MiB by default.</summary>
    public long MaxFileSize { get; init; } = 16 << 20;

    /// <summary>The maximum number of open files for each master. 4 by default.</summary>
    public int MaxOpenFiles { get; init; } = 4;

    /// <summary>How long an open file may go unused before it is closed, and what was written is discarded. A minute by default.</summary>
    public TimeSpan IdleTimeout { get; init; } = TimeSpan.FromMinutes(1);

    // Reached only from here, so that trimming leaves XML out of a program without file transfer.
    private Func<Outstation, DeviceProfileOptions, byte[]> WriteProfile { get; } = DeviceProfileXml.Create;

    internal byte[] ProfileFor(Outstation outstation, string master) =>
        WriteProfile(outstation, DeviceProfile! with { Master = outstation.Masters.ToList().FindIndex(each => each.Name == master) });

    internal void Validate()
    {
        Setting.Require(Files is not null, "Files.Files", Files, "the files to serve");
        Setting.InRange($"Files.{nameof(MaxFileSize)}", MaxFileSize, 1, int.MaxValue);
        Setting.InRange($"Files.{nameof(MaxOpenFiles)}", MaxOpenFiles, 1, 256);
        Setting.Positive($"Files.{nameof(IdleTimeout)}", IdleTimeout);
    }
}
