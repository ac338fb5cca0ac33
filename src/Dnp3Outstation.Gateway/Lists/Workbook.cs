using System.Text;
using System.Xml;
using Dnp3Outstation.Meters.PointLists;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace Dnp3Outstation.Gateway.Lists;

/// <summary>Reads a list from the sheets of an .xlsx file.</summary>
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
            var chosen = wanted is null || options.Sheets.Count > 0 ? options : options with { Sheets = [wanted] };
            return PointList.FromSheets(Sheets(reader, path), path, chosen);
        }
        catch (Exception error) when (error is ExcelReaderException or InvalidDataException or XmlException or IOException
            or FormatException or ArgumentException or InvalidOperationException or OverflowException or IndexOutOfRangeException
            or NotSupportedException or KeyNotFoundException or NullReferenceException)
        {
            // The library checks little, so damage shows as whatever it trips over.
            throw new PointListException(path,
                $"This is not a valid .xlsx workbook ({error.Message}). Save it again as .xlsx or CSV.", error);
        }
    }

    private static List<PointListSheet> Sheets(IExcelDataReader reader, string path)
    {
        List<PointListSheet> sheets = [];
        do
        {
            sheets.Add(new(reader.Name, Rows(reader, sheets.Count, path)) { IsHidden = reader.VisibleState != "visible" });
        }
        while (reader.NextResult());

        return sheets;
    }

    // The reader only moves forwards, so each pass over a sheet starts from the top of the workbook.
    private static IEnumerable<IReadOnlyList<string>> Rows(IExcelDataReader reader, int number, string path)
    {
        reader.Reset();
        for (var passed = 0; passed < number; passed++)
        {
            reader.NextResult();
        }

        foreach (var row in Sheet.Rows(reader, path))
        {
            yield return row;
        }
    }
}
