using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Meters.PointLists.Parsing;

namespace Dnp3Outstation.Gateway.Lists;

/// <summary>Reads a point list or register map from text or from a workbook, whatever the file is named.</summary>
internal static class PointListFile
{
    /// <exception cref="PointListException">The file cannot be read, or has faults.</exception>
    public static PointList Load(string path, PointListOptions options, string? sheet = null)
    {
        options.Validate();
        var content = ListFile.Read(path, options);
        return ListFile.IsZip(content) ? Workbook.Read(content, path, options, sheet) : PointList.Parse(content, path, options);
    }
}
