namespace Dnp3Outstation.Benchmarks.Harness;

/// <summary>A Markdown table that is printed row by row, as its figures become known.</summary>
internal sealed class Table
{
    public Table(string title, params string[] headings)
    {
        Console.WriteLine($"\n## {title}\n");
        Add(headings);
        Console.WriteLine($"|{string.Concat(headings.Select(_ => "---|"))}");
    }

    public static string Median(IEnumerable<double> runs)
    {
        double[] sorted = [.. runs.Order()];
        return Format((sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2);
    }

    /// <summary>The median, and in brackets the range.</summary>
    public static string Spread(IEnumerable<double> runs)
    {
        var (least, most) = (Format(runs.Min()), Format(runs.Max()));
        return least == most ? least : $"{Median(runs)} ({least} to {most})";
    }

    /// <summary>The spread of the ratios within each run. A row that is its own base has none.</summary>
    public static string Ratio(IEnumerable<double> runs, IEnumerable<double> bases) =>
        runs.SequenceEqual(bases) ? "" : Spread(runs.Zip(bases, (run, basis) => run / basis));

    public void Add(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    private static string Format(double figure) => Math.Abs(figure) switch
    {
        < 0.005 => "0",
        < 9.995 => $"{figure:F2}",
        < 99.95 => $"{figure:F1}",
        < 10_000 => $"{figure:N0}",
        _ => $"{Math.Round(figure / 100) * 100:N0}",
    };
}
