using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Dnp3Outstation.Tool.Shell;

/// <summary>The standard streams. Commands use these and never <see cref="Console"/>, so that tests can run them in process.</summary>
/// <param name="OpenInput">Opens standard input.</param>
/// <param name="Out">Results. Safe for several threads; every write is flushed.</param>
/// <param name="Error">Logs, progress and errors.</param>
internal sealed record Terminal(Func<Stream> OpenInput, TextWriter Out, TextWriter Error)
{
    private static readonly UTF8Encoding Utf8 = new(encoderShouldEmitUTF8Identifier: false);

    /// <summary>Whether <see cref="Out"/> may have colour and redrawing: it is a terminal, and NO_COLOR is not set.</summary>
    public bool IsRich { get; init; }

    /// <summary>The same for <see cref="Error"/>.</summary>
    public bool IsErrorRich { get; init; }

    /// <summary>Calls an action for each request to reload, until the result is disposed of.</summary>
    public Func<Action, IDisposable?> WatchForReload { get; init; } = _ => null;

    public static Terminal OpenConsole()
    {
        var allowsColour = string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"))
            && Environment.GetEnvironmentVariable("TERM") != "dumb";
        var output = OperatingSystem.IsWindows() && !Console.IsOutputRedirected ? Console.Out : Writer(Console.OpenStandardOutput());
        return new(OpenConsoleInput, output, OperatingSystem.IsWindows() ? Console.Error : Writer(OpenUnixError()))
        {
            WatchForReload = ReloadSignal.Watch,
            IsRich = allowsColour && !Console.IsOutputRedirected,
            IsErrorRich = allowsColour && !Console.IsErrorRedirected,
        };
    }

    private static TextWriter Writer(Stream stream) => TextWriter.Synchronized(new StreamWriter(stream, Utf8) { AutoFlush = true });

    // Console's stream puts a terminal in raw mode and edits lines itself; the terminal does that better.
    private static Stream OpenConsoleInput() =>
        OperatingSystem.IsWindows() || Console.IsInputRedirected ? Console.OpenStandardInput() : Descriptor(0, FileAccess.Read);

    // Console's streams share one lock on Unix, so a log that nobody reads would hold up standard output too. A file never fills
    // like a pipe, and needs Console's stream, which honours an offset that is shared with other writers.
    private static Stream OpenUnixError()
    {
        var direct = Descriptor(2, FileAccess.Write);
        return direct.CanSeek ? Console.OpenStandardError() : direct;
    }

    private static FileStream Descriptor(int number, FileAccess access) =>
        new(new SafeFileHandle(number, ownsHandle: false), access, bufferSize: 0);
}
