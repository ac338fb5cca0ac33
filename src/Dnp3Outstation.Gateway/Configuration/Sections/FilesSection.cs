using Dnp3Outstation.Files;
using static Dnp3Outstation.Gateway.Configuration.Kinds;

namespace Dnp3Outstation.Gateway.Configuration.Sections;

/// <summary>The <c>files</c> section. Its folder is looked for only once the whole configuration has been validated.</summary>
internal sealed record FilesSection(string? Folder, Func<string, FileTransferOptions> Create)
{
    private const long DefaultFreeSpace = 16 << 20;

    public static FilesSection? Within(Settings s) =>
        s.Optional<FilesSection>("files", null, new(null, _ => new()), Read,
            "DNP3 file transfer (group 70). It is on when this section is given.");

    private static FilesSection Read(Settings s, FilesSection _)
    {
        var folder = s.WithMain("folder").Find("folder", FilePath, "The folder whose files masters can read. It must exist.");
        var isWritable = s.Get("writable", false, YesOrNo, "Lets masters write and delete files in that folder.");
        var offersProfile = s.Get("deviceProfile", true, YesOrNo, "Offers the Device Profile as `dnpDP.xml`.");
        var freeSpace =
            s.Get("minFreeSpace", DefaultFreeSpace, Integer(0L, 1L << 50),
                "The disk space, in octets, that must stay free when a master writes a file.");
        var o = new FileTransferOptions();
        o = o with
        {
            MaxFileSize = s.Get("maxFileSize", o.MaxFileSize, Integer(1L, int.MaxValue),
                "The maximum size, in octets, of a file that a master writes."),
            MaxOpenFiles = s.Get("maxOpenFiles", o.MaxOpenFiles, Whole, "The maximum number of open files for each master."),
            IdleTimeout = s.Get("idleTimeout", o.IdleTimeout, Duration, "How long an open file may go unused before it is closed."),
        };
        s.Require(folder is not null || !isWritable, "needs a folder to be writable.");

        // One for all the outstations of the section, so that the options stay equal as long as the settings do.
        var files = new Lazy<IOutstationFiles>(() => folder is null ? o.Files
            : Directory.Exists(folder) ? new FolderFiles(folder) { IsWritable = isWritable, MinFreeSpace = freeSpace }
            : throw new SettingsException($"files.folder is '{folder}'; it must be a folder that exists."));
        return new(folder, title => o with { Files = files.Value, DeviceProfile = offersProfile ? new() { DeviceName = title } : null });
    }
}
