using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Gateway.Sites;

/// <summary>Warns where file transfer would hand masters the site's own keys, lists or state.</summary>
internal static class ServedFolders
{
    public static void Review(GatewaySettings settings, ILogger logger)
    {
        var served = settings.Root.Outstations.Select(section => section.Files?.Folder).OfType<string>().Distinct().ToList();
        var states = settings.Root.Outstations.Select(section => section.State.Folder).OfType<string>();
        var own = settings.Root.Findings.NamedPaths.Except(served).Concat(states).Distinct().ToList();
        foreach (var folder in served)
        {
            foreach (var path in own.Where(path => Full(path).StartsWith(Full(folder), StringComparison.Ordinal)))
            {
                logger.Caution($"'{path}' is inside files.folder, so masters can reach it. Serve a folder that holds nothing else.");
            }
        }
    }

    private static string Full(string path) => Path.GetFullPath(path).TrimEnd(Path.DirectorySeparatorChar) + Path.DirectorySeparatorChar;
}
