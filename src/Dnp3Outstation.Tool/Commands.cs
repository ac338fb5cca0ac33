using System.CommandLine;
using Dnp3Outstation.Tool.Configuration;
using Dnp3Outstation.Tool.Decode;
using Dnp3Outstation.Tool.Demo;
using Dnp3Outstation.Tool.Describing;
using Dnp3Outstation.Tool.Ime;
using Dnp3Outstation.Tool.Keys;
using Dnp3Outstation.Tool.Operating;
using Dnp3Outstation.Tool.Polling;
using Dnp3Outstation.Tool.Probing;
using Dnp3Outstation.Tool.Serving;
using Dnp3Outstation.Tool.Shell;
using Dnp3Outstation.Tool.Transferring;

namespace Dnp3Outstation.Tool;

/// <summary>The tree of commands. It is built at every start, so a command does its work, and its loading, in its action.</summary>
internal static class Commands
{
    public static RootCommand Create(Terminal terminal) => new("Serves, polls, decodes and describes DNP3 (IEEE 1815) outstations.")
    {
        DemoCommand.Create(terminal),
        ServeCommand.Create(terminal),
        CheckCommand.Create(terminal),
        ProbeCommand.Create(terminal),
        PollCommand.Create(terminal),
        OperateCommand.Create(terminal),
        FilesCommand.Create(terminal),
        DecodeCommand.Create(terminal),
        DescribeCommand.Create(terminal),
        SchemaCommand.Create(terminal),
        KeyCommand.Create(terminal),
        ImeCommand.Create(terminal),
    };
}
