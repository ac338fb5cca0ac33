using Spectre.Console;

namespace Dnp3Outstation.Tool.Shell;

/// <summary>Spectre.Console over the standard streams. It is a type of its own so that <c>serve</c> never loads it.</summary>
internal static class RichConsole
{
    // Wide enough that no piped line is wrapped.
    private const int PlainWidth = 10_000;

    public static IAnsiConsole ForOutput(Terminal terminal) => Create(terminal.IsRich ? Console.Out : terminal.Out, terminal.IsRich);

    public static IAnsiConsole ForErrors(Terminal terminal) =>
        Create(terminal.IsErrorRich ? Console.Error : terminal.Error, terminal.IsErrorRich);

    private static IAnsiConsole Create(TextWriter writer, bool isRich)
    {
        var console = AnsiConsole.Create(new()
        {
            Out = new AnsiConsoleOutput(writer),
            Ansi = isRich ? AnsiSupport.Detect : AnsiSupport.No,
            ColorSystem = isRich ? ColorSystemSupport.Detect : ColorSystemSupport.NoColors,
            Interactive = isRich ? InteractionSupport.Yes : InteractionSupport.No,
            Enrichment = new() { UseDefaultEnrichers = false },
        });
        if (!isRich)
        {
            console.Profile.Width = PlainWidth;
        }

        return console;
    }
}
