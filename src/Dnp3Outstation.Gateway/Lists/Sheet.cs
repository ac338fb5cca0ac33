using System.Globalization;
using Dnp3Outstation.Meters.PointLists;
using ExcelDataReader;

namespace Dnp3Outstation.Gateway.Lists;

/// <summary>Gives a sheet's cells as the text that a person reads in them.</summary>
internal static class Sheet
{
    // One cell far from the rest makes a sheet of billions, in a file of a few octets.
    private const long MaxCells = 1 << 25;

    public static IEnumerable<IReadOnlyList<string>> Rows(IExcelDataReader reader, string name)
    {
        if ((long)reader.RowCount * reader.FieldCount > MaxCells)
        {
            throw new PointListException(name, $"Sheet '{reader.Name}' spans {reader.RowCount} rows and {reader.FieldCount} columns, "
                + $"which is more than {MaxCells} cells. Delete the rows and columns beyond the list.");
        }

        // A cell that is merged down several rows belongs to each of them.
        var merges = (reader.MergeCells ?? []).Where(range => range.FromColumn < reader.FieldCount).ToLookup(range => range.FromRow);
        var merged = new (string Text, int RowsLeft)[reader.FieldCount];
        for (var row = 0; reader.Read(); row++)
        {
            var cells = new string[reader.FieldCount];
            for (var column = 0; column < cells.Length; column++)
            {
                cells[column] = merged[column].RowsLeft-- > 0 ? merged[column].Text : Text(reader, column);
            }

            foreach (var range in merges[row])
            {
                merged[range.FromColumn] = (cells[range.FromColumn], range.ToRow - row);
            }

            yield return cells[..(Array.FindLastIndex(cells, cell => cell.Length > 0) + 1)];
        }
    }

    private static string Text(IExcelDataReader reader, int column) => reader.GetValue(column) switch
    {
        null => reader.GetCellError(column) is { } error ? $"#{error}!" : "",
        double number => Text(number, reader.GetNumberFormatString(column, CultureInfo.InvariantCulture) ?? ""),

        // Spreadsheets take 1/10 and 3-4 for dates. This form is never read as a number, so the row is reported.
        DateTime date => date.ToString("'date' yyyy-MM-dd", CultureInfo.InvariantCulture),
        TimeSpan time => "time " + time.ToString("c", CultureInfo.InvariantCulture),
        var other => Convert.ToString(other, CultureInfo.InvariantCulture) ?? "",
    };

    private static string Text(double number, string format)
    {
        var isPercent = format is [.., not ('\\' or '_'), '%'];
        var text = (isPercent ? number * 100 : number).ToString("G15", CultureInfo.InvariantCulture);

        // A fourth decimal keeps 1.234 from being read as 1234 in a sheet whose text has decimal commas.
        text += text is [.., '.', _, _, _] ? "0" : "";
        return isPercent ? text + "%" : format.All(c => c == '0') && number >= 0 ? text.PadLeft(format.Length, '0') : text;
    }
}
