using Dnp3Outstation.Gateway.Configuration;
using Dnp3Outstation.Gateway.Configuration.Sections;
using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Meters.Profiles;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Gateway.Sites;

/// <summary>Makes the profiles that settings choose. A list is read, and its notes are logged, only when it has changed.</summary>
internal sealed class ProfileLoader(ILogger logger, ProfileLoader? previous = null)
{
    private readonly Generation<(string Path, ulong Stamp, string Settings), PointList> _lists = new(previous?._lists);

    public MeterProfile Load(OutstationSection settings)
    {
        var device = settings.Device;
        return device.Create?.Invoke() ?? new PointListProfile(device.Points is { } path ? Load(path, device) : BuiltInList.Create())
        {
            Demand = device.Demand,
            ByName = settings.Meter.Kind == MeterKind.Stdin,
        };
    }

    public PointList Load(string path, DeviceSection device) => _lists.Get((path, FileStamp.Of(path), device.ListFingerprint), () =>
    {
        var list = device.List.Load(path);
        foreach (var note in list.Notes)
        {
            logger.Caution(note);
        }

        return list;
    });
}
