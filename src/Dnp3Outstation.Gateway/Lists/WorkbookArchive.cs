using System.IO.Compression;
using System.Xml;
using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Meters.PointLists.Parsing;

namespace Dnp3Outstation.Gateway.Lists;

/// <summary>What must hold of an .xlsx file before the library reads it.</summary>
internal static class WorkbookArchive
{
    public static void Check(byte[] content, string path, PointListOptions options)
    {
        using var archive = new ZipArchive(new MemoryStream(content));
        var (left, block) = ((long)options.MaxBytes, new byte[16 * 1024]);
        foreach (var entry in archive.Entries)
        {
            // The sizes that an archive states need not be true, so it is unpacked.
            using var part = entry.Open();
            for (int count; (count = part.Read(block)) > 0;)
            {
                left -= count;
                if (left < 0)
                {
                    throw new PointListException(path, ListFile.TooLarge("Unpacked, the workbook", options));
                }
            }
        }

        foreach (var entry in archive.Entries.Where(entry => entry.FullName.StartsWith("xl/worksheets/sheet", StringComparison.Ordinal)))
        {
            if (entry.Name.EndsWith(".xml", StringComparison.Ordinal) && FindUncalculated(entry) is { } cell)
            {
                throw new PointListException(path,
                    $"The formula in cell {cell} of {Path.GetFileNameWithoutExtension(entry.Name)} has never "
                    + "been calculated. Open the workbook in a spreadsheet program and save it.");
            }
        }
    }

    // Scripts write formulas without results. The library gives those as blank, which would make a scale 1.
    private static string? FindUncalculated(ZipArchiveEntry sheet)
    {
        using var xml = XmlReader.Create(sheet.Open(), new() { CloseInput = true });
        var (cell, isText, lacksResult) = ("", false, false);
        while (xml.Read())
        {
            switch (xml.NodeType, xml.LocalName)
            {
                case (XmlNodeType.Element, "c"):
                    cell = xml.GetAttribute("r") ?? "?";
                    isText = xml.GetAttribute("t") == "str";
                    lacksResult = false;
                    break;
                case (XmlNodeType.Element, "f"):
                    lacksResult = true;
                    break;
                case (XmlNodeType.Element, "v"):
                    lacksResult &= !isText && (xml.IsEmptyElement || (xml.Read() && xml.NodeType != XmlNodeType.Text));
                    break;
                case (XmlNodeType.EndElement, "c") when lacksResult:
                    return cell;
            }
        }

        return null;
    }
}
