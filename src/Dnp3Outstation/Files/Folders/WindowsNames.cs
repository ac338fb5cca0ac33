namespace Dnp3Outstation.Files.Folders;

/// <summary>Names that Windows takes for a drive, a stream, a device, a pattern or another name.</summary>
internal static class WindowsNames
{
    public static bool IsSpecial(string name)
    {
        var stem = name.Split('.')[0].TrimEnd().ToUpperInvariant();
        return name.Any(":*?\"<>|".Contains) || name[^1] is '.' or ' '
            || stem is "CON" or "PRN" or "AUX" or "NUL" or "CONIN$" or "CONOUT$"
            || (stem.Length == 4 && stem[..3] is "COM" or "LPT" && char.IsNumber(stem[3]));
    }
}
