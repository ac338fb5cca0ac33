using System.CommandLine;
using Dnp3Outstation.Tool.Configuration;
using Dnp3Outstation.Tool.Shell;

namespace Dnp3Outstation.Tool.Serving;

/// <summary><c>check</c>: builds what <c>serve</c> would, and opens no port, line or store.</summary>
internal static class CheckCommand
{
    public static ToolCommand Create(Terminal terminal)
    {
        var flags = SettingFlags.ForServing();
        var file = new Argument<string?>("file") { Description = "The configuration, as for --config.", Arity = ArgumentArity.ZeroOrOne };
        return flags.AddTo(new("check", "Validates a configuration, and the files that it names, without serving it.")
        {
            Arguments = { file },
            Examples =
            [
                ("Validate a file", "check site.json"),
                ("Validate a point list", "check --points feeder.xlsx"),
            ],
        }).Runs(async (parsed, _) =>
        {
            if (parsed.Tokens.Count == 1)
            {
                throw ToolException.BadInput("There is nothing to check. Name a configuration file, or give the options of serve.");
            }

            var settings = flags.Read(parsed, parsed.GetValue(file));
            using var log = new ToolLog(terminal, settings.Log.Level, settings.Log.Traffic);
            await using var site = await Site.BuildAsync(settings, terminal.OpenInput, terminal.Out, log, opensStores: false);
            foreach (var group in site.Groups)
            {
                terminal.Out.WriteLine($"ok: {group.Describe()}");
            }

            return ExitCode.Success;
        });
    }
}
