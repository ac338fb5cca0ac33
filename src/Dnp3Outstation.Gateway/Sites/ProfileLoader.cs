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
    private readonly Generation<(PointList Map, MeterProfile Profile), IReadOnlyList<string>> _compared = new(previous?._compared);

    public MeterProfile Load(OutstationSection settings)
    {
        var device = settings.Device;
        var list = device.Points is { } path ? Load(path, device, UseOfPoints(settings)) : null;
        return device.Create?.Invoke(device.Changes with { Points = list }) ?? new PointListProfile(list ?? BuiltInList.Create())
        {
            Changes = device.Changes,
            Demand = device.Demand,
            ByName = settings.Meter.Kind == MeterKind.Stdin,
        };
    }

    public PointList Load(string path, DeviceSection device, ListUse use) =>
        _lists.Get((path, FileStamp.Of(path), $"{use} {device.ListFingerprint}"), () =>
        {
            try
            {
                var list = device.List.Load(path, use);
                Tell(list.Notes);
                return list;
            }
            catch (PointListException refusal)
            {
                Tell(refusal.Notes);
                throw;
            }
        });

    /// <summary>Warns of points that no register feeds, and of rows that no point shows; once for each map and profile.</summary>
    public void Compare(PointList map, MeterProfile profile)
    {
        _compared.Get((map, profile), () =>
        {
            var mismatches = map.Mismatches(profile);
            Tell(mismatches);
            return mismatches;
        });
    }

    private static ListUse UseOfPoints(OutstationSection settings)
    {
        var registers = settings.Meter.Modbus.Registers;
        if (registers is not null && registers != settings.Device.Points)
        {
            return ListUse.PointsBesideMap;
        }

        return settings.Device.List.HasPointOptions
            ? throw new SettingsException("list.points is for a point list beside a register map. With one file, give its keys in list.")
            : settings.Meter.Kind == MeterKind.Sunspec || (settings.Meter.Modbus.Line is null && registers is null)
            ? ListUse.Points
            : ListUse.Map;
    }

    private void Tell(IEnumerable<string> notes)
    {
        foreach (var note in notes)
        {
            logger.Caution(note);
        }
    }
}
