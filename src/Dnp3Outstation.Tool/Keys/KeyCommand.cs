using System.CommandLine;
using Dnp3Outstation.Authentication;
using Dnp3Outstation.Tool.Configuration;
using Dnp3Outstation.Tool.Master;
using Dnp3Outstation.Tool.Shell;

namespace Dnp3Outstation.Tool.Keys;

/// <summary><c>keygen</c>: makes a key file for Secure Authentication.</summary>
internal static class KeyCommand
{
    public static ToolCommand Create(Terminal terminal)
    {
        var file = new Argument<string>("FILE") { Description = "The file to make. It must not exist." };
        var bits = Flag.Text("--bits", "128|256", "The key's length; 256 by default. An authority's key has 256.");
        return new ToolCommand("keygen", "Makes a random key for Secure Authentication, in a file that only its owner can read.")
        {
            Arguments = { file },
            Options = { bits },
            Examples =
            [
                ("An update key", "keygen operator.key"),
                ("One for a master that has only the AES-128 key wrap", "keygen operator.key --bits 128"),
            ],
        }.Runs((parsed, _) =>
        {
            var path = parsed.GetRequiredValue(file);
            var key = SecretKey.Generate(Kinds.Choice(("128", 16), ("256", 32)).Of(parsed, bits) ?? 32);
            if (string.IsNullOrWhiteSpace(path) || Path.Exists(path))
            {
                throw ToolException.BadInput($"'{path}' is not the name of a new file. keygen never overwrites a file.");
            }

            key.WriteFile(path);
            terminal.Out.WriteLine($"Wrote a key of {key.Size * 8} bits to {path}. Give the master the same key, by a safe route.");
            return Task.FromResult(ExitCode.Success);
        });
    }
}
