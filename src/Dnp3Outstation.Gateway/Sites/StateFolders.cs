using Dnp3Outstation.Gateway.Configuration.Sections;
using Dnp3Outstation.Link;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Gateway.Sites;

/// <summary>
/// Gives each outstation a store of its own: the folder that was named if it has that to itself, else a subfolder. Subfolders are named
/// by address, so that reordering a configuration never hands one outstation another's events.
/// </summary>
internal sealed class StateFolders(IReadOnlyList<OutstationSection> sections, ILogger logger)
{
    private const string Prefix = "outstation";

    private readonly HashSet<string> _taken = [];
    private readonly Dictionary<string, bool> _isShared = [];

    public string Claim(string folder, LinkAddress? address, int copy)
    {
        if (!_isShared.TryGetValue(folder, out var isShared))
        {
            _isShared[folder] = isShared = sections.Where(section => section.State.Folder is { } other && Full(other) == Full(folder))
                .Sum(section => section.Count * Math.Max(1, section.Addresses.Count)) > 1;
            WarnOfLeftovers(folder, isShared);
        }

        var name = $"{Prefix}{(address is null ? "" : $"-{address}")}{(copy == 0 ? "" : $"+{copy}")}";
        var own = isShared ? Path.Combine(folder, name) : folder;
        return _taken.Add(Full(own))
            ? Full(own)
            : throw new SettingsException($"Two outstations with one address would share the state in {own}. Give each its own folder.");
    }

    private static string Full(string folder) => Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));

    private void WarnOfLeftovers(string folder, bool isShared)
    {
        if (isShared && File.Exists(Path.Combine(folder, Prefix + ".db")))
        {
            logger.Caution($"{folder} holds the state of a single outstation, which is not used while several share the folder. "
                + "To keep its events, stop and move its files into that outstation's subfolder.");
        }
        else if (!isShared && Directory.Exists(folder) && HasSubfolders(folder))
        {
            logger.Caution($"{folder} holds the state of several outstations, which a single one does not use. "
                + "To keep its events, name its subfolder as the state.");
        }
    }

    private static bool HasSubfolders(string folder) =>
        Directory.EnumerateDirectories(folder, Prefix + "*", new EnumerationOptions { IgnoreInaccessible = true })
            .Any(subfolder => File.Exists(Path.Combine(subfolder, Prefix + ".db")));
}
