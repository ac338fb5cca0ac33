using System.Text;
using System.Xml;
using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Meters.PointLists.Parsing;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace Dnp3Outstation.Gateway.Lists;

/// <summary>Finds the sheet of an .xlsx file that holds the list.</summary>
internal static class Workbook
{
    public static PointList Read(byte[] content, string path, PointListOptions options, string? wanted)
    {
        // ExcelDataReader asks for code page 1252 before it looks at the file.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            WorkbookArchive.Check(content, path, options);
            using var reader = ExcelReaderFactory.CreateOpenXmlReader(new MemoryStream(content));
            var name = Choose(reader, path, options, wanted);
            reader.Reset();
            while (reader.Name != name && reader.NextResult())
            {
            }

            var list = $"{path}, sheet '{name}'";
            return PointList.FromRows(Sheet.Rows(reader, list), list, options);
        }
        catch (Exception error) when (error is ExcelReaderException or InvalidDataException or XmlException or IOException
            or FormatException or ArgumentException or InvalidOperationException or OverflowException or IndexOutOfRangeException
            or NotSupportedException or KeyNotFoundException or NullReferenceException)
        {
            // The library checks little, so damage shows as whatever it trips over.
            throw new PointListException(path, $"This is not a sound .xlsx workbook ({error.Message}). "
                + "Save it again as .xlsx or CSV.", error);
        }
    }

    private static string Choose(IExcelDataReader reader, string path, PointListOptions options, string? wanted)
    {
        List<string> all = [], fitting = [];
        do
        {
            all.Add(reader.Name);
            if (wanted is null
                ? reader.VisibleState == "visible" && reader.FieldCount > 0 && Headings.BestScore(Sheet.Rows(reader, path)) > 0
                : reader.Name.Trim().Equals(wanted.Trim(), StringComparison.OrdinalIgnoreCase))
            {
                fitting.Add(reader.Name);
            }
        }
        while (reader.NextResult());

        static string Names(List<string> names) => string.Join(", ", names.Select(Cell.Quote));
        return fitting switch
        {
            [var only] => only,
            [] when wanted is null => all[0],
            [] => throw new PointListException(path, $"There is no sheet {Cell.Quote(wanted)}. Name one of {Names(all)}."),
            _ => throw new PointListException(path, $"The sheets {Names(fitting)} each hold a list. "
                + $"Choose one with {options.Spell("Sheet", "NAME")}."),
        };
    }
}
