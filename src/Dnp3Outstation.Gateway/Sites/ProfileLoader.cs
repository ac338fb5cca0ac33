using Dnp3Outstation.Gateway.Configuration;
using Dnp3Outstation.Gateway.Configuration.Sections;
using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Meters.Profiles;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Gateway.Sites;

/// <summary>Makes the profiles that settings choose. Each list is read once, and its notes are logged.</summary>
internal sealed class ProfileLoader(ILogger logger)
{
    private readonly Dictionary<(string Path, ListSection Settings), PointList> _lists = [];

    /// <summary>What messages call the profile.</summary>
    public static string TitleOf(DeviceSection device) =>
        device.Kind is { } kind ? Kinds.Hyphenate(kind.ToString()) : Path.GetFileName(device.Points) ?? BuiltInList.Title;

    public MeterProfile Load(OutstationSection settings)
    {
        var device = settings.Device;
        return device.Create?.Invoke() ?? new PointListProfile(device.Points is { } path ? Load(path, device.List) : BuiltInList.Create())
        {
            Demand = device.Demand,
            ByName = settings.Meter.Kind == MeterKind.Stdin,
        };
    }

    public PointList Load(string path, ListSection settings)
    {
        if (!_lists.TryGetValue((path, settings), out var list))
        {
            _lists[(path, settings)] = list = settings.Load(path);
            foreach (var note in list.Notes)
            {
                logger.Caution(note);
            }
        }

        return list;
    }
}
