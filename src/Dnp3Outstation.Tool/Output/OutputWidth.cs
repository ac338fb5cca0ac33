using System.Globalization;

namespace Dnp3Outstation.Tool.Output;

/// <summary>How many columns a table may take: the terminal's, else those of the COLUMNS variable, else 80.</summary>
internal static class OutputWidth
{
    private const int Usual = 80, Least = 40;

    public static int Get() => Math.Max(
        Least,
        !Console.IsOutputRedirected && Console.WindowWidth > 0 ? Console.WindowWidth
        : int.TryParse(Environment.GetEnvironmentVariable("COLUMNS"), CultureInfo.InvariantCulture, out var given) && given > 0 ? given
        : Usual);
}
