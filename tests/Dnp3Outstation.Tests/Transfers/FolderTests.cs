using System.Diagnostics;
using System.Runtime.Versioning;
using Dnp3Outstation.Files;
using Dnp3Outstation.Files.Folders;

namespace Dnp3Outstation.Tests.Transfers;

/// <summary>A scratch folder holds the served one, and beside it a file that masters must not reach.</summary>
[SupportedOSPlatform("linux")]
public sealed class FolderTests : FilePlant, IDisposable
{
    private readonly string _scratch = Directory.CreateTempSubdirectory("dnp3-files-").FullName;

    public FolderTests()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The folder is made with a Linux shell.");
        Shell("mkdir -p served/logs outside; printf old > served/logs/a; printf secret > outside/a");
    }

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    private string Served => Path.Combine(_scratch, "served");

    private TestMaster Typed => Master.Typed;

    // .NET cannot name a file that is not UTF-8.
    public void Dispose() => Shell($"rm -r '{_scratch}'");

    [Theory]
    [InlineData("../outside/a")]
    [InlineData("logs\\..\\..\\outside\\a")]
    [InlineData("/logs/../../outside/a")]
    [InlineData("folder-link/a")]
    [InlineData("file-link")]
    [InlineData("dangling")]
    [InlineData("fifo")]
    [InlineData("logs/a\0")]
    [InlineData("bad\uFFFD")]
    [InlineData(".dnp3-upload-1")]
    public async Task A_name_that_leaves_the_folder_or_is_no_ordinary_file_is_refused(string name)
    {
        Shell("cd served; ln -s ../outside folder-link; ln -s ../outside/a file-link; ln -s ../outside/new dangling; mkfifo fifo");
        Shell("cd served; printf x > \"$(printf 'bad\\377')\"; printf x > .dnp3-upload-1");
        await StartWithFiles(new FolderFiles(Served) { IsWritable = true });
        Func<Task>[] attempts =
        [
            () => Typed.ReadFileAsync(name, Cancel), () => Typed.WriteFileAsync(name, [1], Cancel),
            () => Typed.DeleteFileAsync(name, Cancel), () => Typed.GetFileInfoAsync(name, Cancel),
        ];
        foreach (var attempt in attempts)
        {
            await ExpectAsync(FileStatus.PermissionDenied, attempt);
        }

        (await Typed.ListFilesAsync(cancellationToken: Cancel)).Select(entry => entry.Name).Should().Equal("logs");
        Shell("ls -A outside; cat outside/a").Should().Be("a\nsecret");
    }

    [Fact]
    public async Task A_folder_is_read_only_unless_told_and_a_full_disk_keeps_the_old_file()
    {
        await StartWithFiles(new FolderFiles(Served));
        await ExpectAsync(FileStatus.PermissionDenied, () => Typed.WriteFileAsync("logs/a", [1], Cancel));
        await ExpectAsync(FileStatus.PermissionDenied, () => Typed.DeleteFileAsync("logs/a", Cancel));
        await ExpectAsync(FileStatus.NotFound, () => Typed.ReadFileAsync(Path.Combine(_scratch, "outside/a"), Cancel));

        await StartWithFiles(new FolderFiles(Served) { IsWritable = true, MinFreeSpace = long.MaxValue });
        await ExpectAsync(FileStatus.BufferOverrun, () => Typed.WriteFileAsync("logs/a", [1], Cancel));
        await ExpectAsync(FileStatus.BufferOverrun, () => DiskThread.Run(() => throw new IOException("ENOSPC", 28)).AsTask());
        Shell("ls -A served/logs; cat served/logs/a").Should().Be("a\nold");
    }

    [Fact]
    public async Task A_link_that_is_swapped_in_during_a_write_leads_nowhere()
    {
        await StartWithFiles(new FolderFiles(Served) { IsWritable = true });
        await DoAsync(Open("logs/a", ToWrite), Write(0, "new", isLast: true));
        Shell("mv served/logs served/moved; ln -s ../outside served/logs");
        await DoAsync(Close());
        Shell("cat outside/a served/moved/a; ls -A outside served/moved").Should().Be("secretnewoutside:\na\n\nserved/moved:\na\n");
    }

    [Fact]
    public async Task A_write_keeps_the_permissions_and_removes_leftovers_and_a_stop_removes_its_own()
    {
        Shell("chmod 660 served/logs/a; printf x > served/logs/.dnp3-upload-killed");
        using var busy = File.Create(Path.Combine(Served, "logs/.dnp3-upload-busy"));
        await StartWithFiles(new FolderFiles(Served) { IsWritable = true });
        await Typed.WriteFileAsync("logs/a", [], Cancel);
        (await Typed.ReadFileAsync("logs/a", Cancel)).Should().BeEmpty();
        await DoAsync(Open("logs/b", ToWrite));
        Directory.GetFiles(Path.Combine(Served, "logs")).Should().HaveCount(3);

        await Outstation.StopAsync(Cancel);
        Shell("cd served/logs; LC_ALL=C ls -A; stat -c %a a").Should().Be(".dnp3-upload-busy\na\n660\n");
    }

    [Fact]
    public async Task A_file_that_is_cut_while_it_is_read_fails_rather_than_ends()
    {
        await StartWithFiles(new FolderFiles(Served));
        await DoAsync(Open("logs/a", ToRead));
        Shell("printf x > served/logs/a");
        StatusOf(await AskAsync(Read(0))).Should().Be(FileStatus.Fatal);
    }

    [Theory]
    [InlineData("C:", true)]
    [InlineData("a.txt:stream", true)]
    [InlineData("nul.txt", true)]
    [InlineData("COM1", true)]
    [InlineData(".. ", true)]
    [InlineData("company.txt", false)]
    public void Names_that_mean_something_else_on_Windows_are_known(string name, bool isSpecial) =>
        WindowsNames.IsSpecial(name).Should().Be(isSpecial);

    private static async Task ExpectAsync(FileStatus status, Func<Task> attempt) =>
        (await Assert.ThrowsAsync<FileTransferException>(attempt)).Status.Should().Be(status);

    private async Task<byte[]> AskAsync(string request) => (await Typed.RequestAsync(request, Cancel)).Fragments[0].Octets.ToArray();

    private async Task DoAsync(params string[] requests)
    {
        foreach (var request in requests)
        {
            StatusOf(await AskAsync(request)).Should().Be(FileStatus.Success);
        }
    }

    private string Shell(string script)
    {
        using var shell =
            Process.Start(new ProcessStartInfo("sh", ["-ec", script]) { WorkingDirectory = _scratch, RedirectStandardOutput = true })!;
        var output = shell.StandardOutput.ReadToEnd();
        shell.WaitForExit();
        shell.ExitCode.Should().Be(0, script);
        return output;
    }
}
