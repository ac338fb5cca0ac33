namespace Dnp3Outstation.Tool.Output;

/// <summary>Rows of text that can be written for a terminal, as Markdown or as CSV.</summary>
internal sealed record TextTable(string Title, string[] Headings, IReadOnlyList<string[]> Rows)
{
    /// <summary>In a narrow terminal, the columns from this one on may move to a caption or under their rows.</summary>
    public int FirstDetail { get; init; } = int.MaxValue;

    /// <summary>In a narrow terminal, each value of the first column may get a section of its own.</summary>
    public bool HasSections { get; init; }

    /// <summary>Aligned columns that fit the output's width, leaving out those that are empty throughout.</summary>
    public IEnumerable<string> AsText() => new FittedTable(this, OutputWidth.Get()).Lines().Select(line => line.Text);

    public IEnumerable<string> AsMarkdown()
    {
        var lines = Filled().ConvertAll(row => $"| {string.Join(" | ", row.Select(Markdown))} |");
        lines.Insert(1, "|" + string.Concat(Filled()[0].Select(_ => "---|")));
        return lines;
    }

    /// <summary>Every column, so that scripts can count on them.</summary>
    public IEnumerable<string> AsCsv() => Rows.Prepend(Headings).Select(Csv.Line);

    public static string Markdown(string text) =>
        string.Concat(PlainText.Escape(text).Select(letter => @"\`*_[]<>|&~".Contains(letter) ? $"\\{letter}" : $"{letter}"));

    private List<string[]> Filled()
    {
        int[] columns =
            [.. Enumerable.Range(0, Headings.Length).Where(column => Rows.Count == 0 || Rows.Any(row => row[column].Length > 0))];
        return [.. Rows.Prepend(Headings).Select(row => Array.ConvertAll(columns, column => row[column]))];
    }
}
