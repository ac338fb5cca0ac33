using CsvHelper;

namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>Splits text into rows and cells.</summary>
internal static class DelimitedText
{
    /// <summary>As many as a spreadsheet has.</summary>
    private const int MaxColumns = 16_384;

    /// <summary>
    /// The separator that gives the best row of headings. Counting separators would be misled by titles and decimal commas, so that is
    /// only for a file without headings.
    /// </summary>
    public static char FindSeparator(string text, PointListOptions options) => ",;\t|"
        .Where(separator => text.Contains(separator, StringComparison.Ordinal))
        .DefaultIfEmpty(',')
        .MaxBy(separator => (options.Headings.Count > 0 ? 0 : Headings.BestScore(Rows(text, separator, report: null), options),
            Evenness(Rows(text, separator, report: null), options.Headings.Count)));

    public static IEnumerable<IReadOnlyList<string>> Rows(string text, char separator, Report? report)
    {
        var options = new CsvReaderOptions
        {
            Separator = separator,
            HasHeader = false,
            SkipEmptyLines = false,
            TrimWhitespace = true,
            OnMalformedRecord = record => CheckQuotes(record, report),
        };
        using var reader = CsvReader.Create(new StringReader(text), options);
        while (reader.Read())
        {
            if (reader.FieldCount > MaxColumns && report is not null)
            {
                throw report.Fatal($"The row has more than {MaxColumns} cells. Check that this is the right file.", (int)reader.RowNumber);
            }

            var cells = new string[Math.Min(reader.FieldCount, MaxColumns)];
            for (var i = 0; i < cells.Length; i++)
            {
                cells[i] = reader.GetString(i);
            }

            yield return cells;
        }
    }

    // How many of the first rows have one same number of cells, and how many cells that is.
    private static (int Rows, int Cells) Evenness(IEnumerable<IReadOnlyList<string>> rows, int expected) => rows
        .Take(Headings.RowsSearched)
        .Where(cells => cells.Count > 1)
        .GroupBy(cells => cells.Count)
        .Select(same => (same.Count() * (same.Key == expected ? 2 : 1), same.Key))
        .DefaultIfEmpty()
        .Max();

    // An inch mark inside a cell is harmless. A quote that opens a cell and is not closed swallows the rows below it.
    private static void CheckQuotes(CsvMalformedRecord record, Report? report)
    {
        if (record.Reason == CsvMalformedReason.UnterminatedQuote
            || (record.Reason == CsvMalformedReason.TextAfterClosingQuote && record.RawRecord.AsSpan().TrimEnd().ContainsAny('\r', '\n')))
        {
            report?.Fail((int)record.RecordNumber, "", "A cell opens a quote (\") and does not close it. Close it or remove it.");
        }
    }
}
