namespace Dnp3Outstation.Tool.Shell;

/// <summary>Opens files that the user names.</summary>
internal static class InputFile
{
    /// <exception cref="ToolException">The file cannot be opened; the message names it and the cause.</exception>
    public static FileStream Open(string path) => UserFile.Open(path, fault => ToolException.BadInput(fault));

    /// <exception cref="ToolException">The file cannot be opened.</exception>
    public static string? FirstLine(string path)
    {
        using var reader = new StreamReader(Open(path));
        return reader.ReadLine();
    }
}
