using Dnp3Outstation.Gateway;
using Dnp3Outstation.Tool.Shell;

namespace Dnp3Outstation.Tool.Configuration;

/// <summary><c>schema</c>: prints the JSON Schema of the configuration.</summary>
internal static class SchemaCommand
{
    public static ToolCommand Create(Terminal terminal) =>
        new ToolCommand("schema", "Prints the JSON Schema of the configuration, for an editor's completion and checks.")
        {
            Examples = [("Save the schema beside a configuration", "schema > configuration.schema.json")],
        }.Runs((_, _) =>
        {
            terminal.Out.Write(GatewaySettings.CreateSchema());
            return Task.FromResult(ExitCode.Success);
        });
}
