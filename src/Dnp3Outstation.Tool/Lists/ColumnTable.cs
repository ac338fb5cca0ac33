using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Tool.Output;

namespace Dnp3Outstation.Tool.Lists;

/// <summary>Shows how a list was read, column by column.</summary>
internal static class ColumnTable
{
    public static void Write(string title, IReadOnlyList<PointListColumn> columns, TextWriter output)
    {
        if (columns.Count == 0)
        {
            return;
        }

        static string[] Cells(PointListColumn column) =>
        [
            column.Sheet, column.Number > 0 ? $"{column.Number}" : "", column.Heading,
            (column.Meaning.Length > 0 ? column.Meaning : "not used") + (column.IsSet ? " (set)" : ""), column.Example,
        ];
        output.WriteLine(PlainText.Escape(title));
        foreach (var line in new TextTable("", ["sheet", "column", "heading", "read as", "example"], [.. columns.Select(Cells)]).AsText())
        {
            output.WriteLine("  " + line);
        }
    }
}
