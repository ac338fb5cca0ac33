using System.Globalization;

namespace Dnp3Outstation.Tool.Output;

/// <summary>
/// How many columns a table may take: the terminal's, else those of the COLUMNS variable. Otherwise there is no limit, since a script
/// that reads the output counts on a line for each row.
/// </summary>
internal static class OutputWidth
{
    private const int Usual = 80, Least = 40;

    private static readonly AsyncLocal<int?> Forced = new();

    public static int Get() => Forced.Value ?? Math.Max(
        Least,
        !Console.IsOutputRedirected && Console.WindowWidth > 0 ? Console.WindowWidth
        : int.TryParse(Environment.GetEnvironmentVariable("COLUMNS"), CultureInfo.InvariantCulture, out var given) && given > 0 ? given
        : Console.IsOutputRedirected ? int.MaxValue
        : Usual);

    /// <summary>Sets the width for the commands that the calling method goes on to run in this process.</summary>
    public static void Force(int columns) => Forced.Value = columns;
}
