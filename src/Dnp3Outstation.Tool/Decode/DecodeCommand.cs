using System.CommandLine;
using System.Net;
using System.Text;
using Dnp3Outstation.Decoding;
using Dnp3Outstation.Tool.Configuration;
using Dnp3Outstation.Tool.Shell;

namespace Dnp3Outstation.Tool.Decode;

/// <summary>The decode command: shows recorded traffic layer by layer.</summary>
internal static class DecodeCommand
{
    public static Command Create(Terminal terminal)
    {
        var input = new Argument<string[]>("input")
        {
            Description = "A text, .frames, pcap or pcapng file, or the hex itself. Without it, or with '-', standard input is read.",
            Arity = ArgumentArity.ZeroOrMore,
        };
        var json = new Option<bool>("--json") { Description = "Print a line of JSON for each application fragment." };
        var port = new Option<string>("--port")
        {
            Description =
            "In a pcap or pcapng file, read only this TCP or UDP port.",
            HelpName = "N"
        };
        var strict = new Option<bool>("--strict") { Description = "Exit with 1 if any fault is found." };
        return new ToolCommand("decode", "Shows DNP3 traffic layer by layer, and points out its faults.")
        {
            Arguments = { input },
            Options = { json, port, strict },
            Examples =
            [
                ("Decode one frame", "decode 05 64 0B C4 0A 00 01 00 AC D1 C0 C0 01 3C 01 06 FF 50"),
                ("Decode a master's log", "decode comms.log"),
                ("Turn a capture into JSON", "decode substation.pcapng --json"),
            ],
        }.Runs(async (parsed, stopping) =>
        {
            var only = Kinds.Integer(1, IPEndPoint.MaxPort).Of(parsed, port);
            var report = new DecodeReport(terminal.Out, terminal.Error, parsed.GetValue(json)) { Port = only };
            await DecodeAsync(parsed.GetValue(input) ?? [], terminal, report, stopping);
            return report.Faults > 0 && parsed.GetValue(strict) ? ExitCode.Failed : ExitCode.Success;
        });
    }

    private static async Task DecodeAsync(string[] words, Terminal terminal, DecodeReport report, CancellationToken stopping)
    {
        var (name, stream) = Open(words, terminal);
        await using (stream)
        {
            try
            {
                // A read of a pipe or a terminal cannot be cancelled, so it is left behind.
                await Task.Run(() => report.Read(stream, stopping), stopping).WaitAsync(stopping);
            }
            catch (InvalidDataException damage)
            {
                throw ToolException.BadInput($"Cannot read all of {name}: {damage.Message.TrimEnd('.')}.");
            }
        }

        if (report.Frames == 0)
        {
            var where = report.Port is { } port ? $" on port {port}" : "";
            throw ToolException.BadInput($"There is no DNP3 frame in {name}{where}. A frame starts with the octets 05 64.");
        }

        report.PrintTotals();
    }

    private static (string Name, Stream Stream) Open(string[] words, Terminal terminal)
    {
        var text = string.Join(' ', words);
        return words switch
        {
            [] or ["-"] => ("standard input", terminal.OpenInput()),
            _ when !Array.Exists(words, Path.Exists) && IsHex(text) => ("the arguments", new MemoryStream(Encoding.UTF8.GetBytes(text))),
            [var path] => ($"'{path}'", InputFile.Open(path)),
            _ => throw ToolException.BadInput("Give one file, or a frame in hex. Put a file name that has spaces in quotes."),
        };
    }

    // A missing file's name can have 0564 in it, so among other words it takes a whole header to count as hex.
    private static bool IsHex(string text) => Capture.Parse(text).Any(finding =>
        finding is FoundFrame or FoundFault { Octets.Length: >= 10 }
        || text.All(letter => !char.IsLetter(letter) || char.IsAsciiHexDigit(letter) || letter is 'x' or 'X' or 'h' or 'H'));
}
