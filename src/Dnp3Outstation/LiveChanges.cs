using Dnp3Outstation.Application;
using Dnp3Outstation.Handlers;
using Dnp3Outstation.Link;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;

namespace Dnp3Outstation;

/// <summary>What has been changed since an outstation was built. It is a layer over whatever the modules plan in a rebuild.</summary>
internal sealed class LiveChanges(MasterOptions[] plannedMasters)
{
    private readonly ChangedOptions<OutstationOptions> _options = new();
    private readonly HashSet<Point> _addedPoints = [];

    // Not by handle, since a module makes new ones in each rebuild.
    private readonly HashSet<(PointType Type, PointIndex Index, string? Name)> _removedPoints = [];
    private readonly Dictionary<Point, OutputHandler> _handlers = [];
    private readonly List<MasterOptions> _addedMasters = [];
    private List<PlannedMaster> _plannedMasters = [.. plannedMasters.Select(master => new PlannedMaster(master.Name!, new(), false))];

    public LinkAddress? Address { get; set; }

    public void Note(OutstationOptions before, OutstationOptions after) => _options.Note(before, after);

    public void Note(MasterOptions before, MasterOptions after)
    {
        if (_addedMasters.FindIndex(added => added.Name == after.Name) is >= 0 and var place)
        {
            _addedMasters[place] = after;
        }
        else
        {
            _plannedMasters.Find(planned => planned.Name == after.Name)!.Options.Note(before, after);
        }
    }

    public void Note(PointMapChange change)
    {
        foreach (var point in change.Removed)
        {
            _handlers.Remove(point);
            if (!_addedPoints.Remove(point))
            {
                _removedPoints.Add((point.Type, point.Index, point.Name));
            }
        }

        _addedPoints.UnionWith(change.Added);
        foreach (var (output, handler) in change.Handlers)
        {
            _handlers[output] = handler;
        }
    }

    public void NoteAdded(MasterOptions master) => _addedMasters.Add(master);

    public void NoteRemoved(string master)
    {
        if (_addedMasters.RemoveAll(added => added.Name == master) == 0)
        {
            _plannedMasters = _plannedMasters.ConvertAll(planned => planned.Name == master ? planned with { IsRemoved = true } : planned);
        }
    }

    /// <exception cref="ArgumentException">The changes do not fit the new plan.</exception>
    public StationPlan Over(StationPlan plan)
    {
        var points = plan.Points;
        var removed = _removedPoints.Select(key => points.Handles.Find(key.Type, key.Index)).OfType<Point>()
            .Where(point => _removedPoints.Contains((point.Type, point.Index, point.Name)) && !plan.Handlers.IsOfDevice(point)).ToList();
        if (removed.Count + _addedPoints.Count > 0)
        {
            points = PointMap.List(points.Handles.Except(removed).Concat(_addedPoints)).Merged();
        }

        var masters = plan.Masters.Zip(Match(plan)).Where(pair => !pair.Second.IsRemoved)
            .Select(pair => pair.Second.Options.Over(pair.First)).Concat(_addedMasters).ToArray();
        Setting.Require(masters.Length > 0, "The number of masters", 0, "at least 1");
        var changed = StationPlan.Checked(
            Address ?? plan.Address, points, _options.Into(plan.Options with { }), masters, plan.Handlers.Changed(removed, _handlers));
        return changed with { MasterDefaults = plan.MasterDefaults };
    }

    /// <summary>Notes that a plan has been taken.</summary>
    public void Rebuilt(StationPlan plan) => _plannedMasters = Match(plan);

    // A master without a name of its own goes by its address, which a device's new configuration may change. Its place stays.
    private List<PlannedMaster> Match(StationPlan plan)
    {
        return [.. plan.Masters.Select((master, place) => _plannedMasters.Find(known => known.Name == master.Name) ?? At(place))];

        PlannedMaster At(int place) =>
            plan.Masters.Length == _plannedMasters.Count && plan.Masters.All(master => master.Name != _plannedMasters[place].Name)
                ? _plannedMasters[place] with { Name = plan.Masters[place].Name! }
                : new(plan.Masters[place].Name!, new(), IsRemoved: false);
    }

    private sealed record PlannedMaster(string Name, ChangedMasterOptions Options, bool IsRemoved);
}
