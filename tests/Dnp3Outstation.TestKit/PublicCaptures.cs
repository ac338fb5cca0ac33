namespace Dnp3Outstation.TestKit;

/// <summary>Other implementations' traffic in ../shared/captures, with Wireshark's reading of it.</summary>
public static class PublicCaptures
{
    /// <summary>The captures that have a file with this ending. Without the folder there is one name, whose test is skipped.</summary>
    public static IEnumerable<string> Names(string ending)
    {
        var folder = Path.Combine(SharedFolder.RepositoryRoot, "..", "shared", "captures");
        return Directory.Exists(folder)
            ? Directory.GetFiles(folder, "*" + ending).Select(path => Path.GetFileName(path)[..^ending.Length]).Order()
            : ["any"];
    }

    public static string PathOf(string name, string ending) => SharedFolder.Require($"captures/{name}{ending}");

    /// <summary>A row for each fragment, in the form of <see cref="Row"/>.</summary>
    public static string[] ExpectedRows(string name) => File.ReadAllLines(PathOf(name, ".expected.tsv"))[1..];

    public static string Row(bool isFromMaster, int function, int sequence, string? iin, IEnumerable<(int, int, int)> objects)
    {
        var headers = objects.Select(header => $"{header.Item1}/{header.Item2}/0x{header.Item3:X2}").DefaultIfEmpty("-");
        return string.Join('\t', isFromMaster ? ">" : "<", function, sequence, iin ?? "-", string.Join(',', headers));
    }
}
