using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Meters.PointLists.Parsing;

namespace Dnp3Outstation.Gateway.Lists;

/// <summary>Reads a point list or register map from text or from a workbook, whatever the file is named.</summary>
public static class PointListFile
{
    /// <summary>Reads delimited text, or a sheet of an .xlsx file.</summary>
    /// <param name="path">The file.</param>
    /// <param name="options">How to read the list, where it does not say itself.</param>
    /// <param name="sheet">The sheet of a workbook. Without one, the only visible sheet that holds a list is read.</param>
    /// <exception cref="PointListException">The file cannot be read, or has faults.</exception>
    public static PointList Load(string path, PointListOptions? options = null, string? sheet = null)
    {
        options ??= new();
        options.Validate();
        var content = ListFile.Read(path, options);
        return ListFile.IsZip(content) ? Workbook.Read(content, path, options, sheet) : PointList.Parse(content, path, options);
    }
}
