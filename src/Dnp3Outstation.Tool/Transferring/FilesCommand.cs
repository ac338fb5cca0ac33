using System.CommandLine;
using System.Globalization;
using Dnp3Outstation.Files;
using Dnp3Outstation.Testing;
using Dnp3Outstation.Tool.Configuration;
using Dnp3Outstation.Tool.Decode;
using Dnp3Outstation.Tool.Master;
using Dnp3Outstation.Tool.Output;
using Dnp3Outstation.Tool.Shell;

namespace Dnp3Outstation.Tool.Transferring;

/// <summary><c>files</c>: lists, gets, puts and deletes an outstation's files.</summary>
internal sealed class FilesCommand(Terminal terminal)
{
    private readonly TargetFlags _target = new();
    private readonly Argument<string> _name = new("NAME") { Description = "The file's name on the outstation." };
    private readonly Option<string> _blockSize = Flag.Text("--block-size", "N", "The maximum block size in octets; 1024 by default.");

    public static ToolCommand Create(Terminal terminal) => new("files", "Lists, gets, puts and deletes the files of an outstation.")
    {
        Subcommands =
        {
            new FilesCommand(terminal).List(),
            new FilesCommand(terminal).Get(),
            new FilesCommand(terminal).Put(),
            new FilesCommand(terminal).Delete(),
        },
        Examples =
        [
            ("Fetch an outstation's Device Profile", "files get dnpDP.xml --tcp 192.0.2.7"),
            ("See which files it has", "files list --tcp 192.0.2.7"),
        ],
    };

    private static Argument<string> Optional(string name, string help) => new(name) { Description = help, Arity = ArgumentArity.ZeroOrOne };

    private static string TypeOf(FileEntry entry) => entry.IsDirectory ? "directory" : "file";

    private static string? TimeOf(FileEntry entry) =>
        entry.Time?.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture);

    private static string Json(FileEntry entry) => FragmentJson.Line(json =>
    {
        json.WriteString("name", entry.Name);
        json.WriteString("type", TypeOf(entry));
        json.WriteNumber("size", entry.Size);
        json.Optional("time", TimeOf(entry));
        json.WriteBoolean("writable", entry.IsWritable);
    });

    private static IEnumerable<string> Table(IReadOnlyList<FileEntry> entries) => entries.Count == 0 ? ["The directory is empty."]
        : new TextTable(
            "",
            ["Name", "Type", "Size", "Time"],
            [.. entries.Select(entry => (string[])[PlainText.Escape(entry.Name), TypeOf(entry), $"{entry.Size}", TimeOf(entry) ?? ""])])
                .AsText();

    private static string BaseName(string name) => name[(name.LastIndexOfAny(['/', '\\']) + 1)..];

    // An outstation need not answer a request for information, and the open then says what is wrong.
    private static async Task<FileEntry?> FindAsync(TestMaster master, string name, CancellationToken stopping)
    {
        try
        {
            return await master.GetFileInfoAsync(name, stopping);
        }
        catch (FileTransferException)
        {
            return null;
        }
    }

    private ToolCommand List()
    {
        var directory = Optional("DIRECTORY", "The directory on the outstation; its root by default.");
        return _target.AddLineTo(new("list", "Lists a directory.")
        {
            Arguments = { directory },
            Options = { _blockSize },
            Examples =
                [("The root", "files list --tcp 192.0.2.7"), ("A directory, for a script", "files list logs --tcp 192.0.2.7 --json")],
        }).Runs((parsed, stopping) => RunAsync(parsed, async (master, visit, transfer) =>
        {
            var name = parsed.GetValue(directory) ?? "/";
            var entries = await FindAsync(master, name, stopping) is { IsDirectory: false } file
                ? [file]
                : await master.ListFilesAsync(name, transfer, stopping);
            foreach (var line in visit.AsJson ? entries.Select(Json) : Table(entries))
            {
                terminal.Out.WriteLine(line);
            }
        }, stopping));
    }

    private ToolCommand Get()
    {
        var file = Optional("FILE", "The file or folder to save it in; by default here, under its own name.");
        var force = Flag.Switch("--force", "Replaces FILE if it exists.");
        return _target.AddLineTo(new("get", "Reads a file. Nothing is saved unless it arrives whole.")
        {
            Arguments = { _name, file },
            Options = { force, _blockSize },
            Examples = [("A log, over a serial line", "files get logs/today.csv --serial /dev/ttyUSB0 --block-size 230")],
        }).Runs(async (parsed, stopping) =>
        {
            var name = parsed.GetRequiredValue(_name);
            var given = parsed.GetValue(file) ?? "";
            var path = given.Length == 0 || Directory.Exists(given) ? Path.Combine(given, BaseName(name)) : given;
            await using var download = Download.Begin(path, parsed.GetValue(force));
            return await RunAsync(parsed, async (master, visit, transfer) =>
            {
                if (await FindAsync(master, name, stopping) is { IsDirectory: true })
                {
                    throw ToolException.BadInput($"'{name}' is a directory. See its files with 'files list'.");
                }

                await TransferProgress.ShowAsync(terminal, name, transfer, shown =>
                    master.ReadFileAsync(name, download.Stream, shown, stopping));
                var size = download.Finish();
                Report(visit, name, size, $"Got {name} as {path} ({Plural.Of(size, "octet")}).");
            }, stopping);
        });
    }

    private ToolCommand Put()
    {
        var file = new Argument<string>("FILE") { Description = "The file to send." };
        var name = Optional("NAME", "Its name on the outstation, or a directory ending in /; by default its own name.");
        var append = Flag.Switch("--append", "Adds to the end of the outstation's file, in place of replacing it.");
        return _target.AddLineTo(new("put", "Writes a file.")
        {
            Arguments = { file, name },
            Options = { append, _blockSize },
            Examples = [("Into a directory", "files put tariff.csv settings/ --tcp 192.0.2.7")],
        }).Runs(async (parsed, stopping) =>
        {
            var path = parsed.GetRequiredValue(file);
            var given = parsed.GetValue(name) ?? "";
            var target = BaseName(given).Length == 0 ? given + Path.GetFileName(path) : given;
            await using var source = InputFile.Open(path);
            var size = source.CanSeek ? source.Length : throw ToolException.BadInput($"'{path}' is a pipe, so its size is not known.");
            return await RunAsync(parsed, async (master, visit, transfer) =>
            {
                await TransferProgress.ShowAsync(
                    terminal,
                    target,
                    transfer with { Append = parsed.GetValue(append) },
                    shown => master.WriteFileAsync(target, source, shown, stopping));
                Report(visit, target, size, $"Put {path} as {target} ({Plural.Of(size, "octet")}).");
            }, stopping);
        });
    }

    private ToolCommand Delete() => _target.AddLineTo(new("delete", "Deletes a file.")
    {
        Arguments = { _name },
        Examples = [("A log that has been fetched", "files delete logs/2026-05.csv --tcp 192.0.2.7")],
    }).Runs((parsed, stopping) => RunAsync(parsed, async (master, visit, _) =>
    {
        var name = parsed.GetRequiredValue(_name);
        await master.DeleteFileAsync(name, stopping);
        Report(visit, name, null, $"Deleted {name}.");
    }, stopping));

    private void Report(Visit visit, string name, long? size, string sentence) => terminal.Out.WriteLine(!visit.AsJson
        ? PlainText.Escape(sentence)
        : FragmentJson.Line(json =>
        {
            json.WriteString("name", name);
            json.Optional("size", size);
        }));

    private async Task<ExitCode> RunAsync(ParseResult parsed, Func<TestMaster, Visit, FileTransfer, Task> work, CancellationToken stopping)
    {
        var visit = _target.Read(parsed, terminal, defaultPlace: null);
        var transfer = Kinds.Integer(1, 65_000).Of(parsed, _blockSize) is { } size ? new FileTransfer { BlockSize = size } : new();
        try
        {
            await using var master = await visit.Target.ConnectAsync(visit.Trace, stopping);
            await work(master, visit, transfer);
            return ExitCode.Success;
        }
        catch (Exception refusal) when (refusal is FileTransferException or NotAuthenticatedException)
        {
            throw new ToolException(ExitCode.Failed, visit.Target.Explain(refusal));
        }
        catch (NoAnswerException silence)
        {
            throw ToolException.Unavailable(visit.Target.Explain(silence));
        }
    }
}
