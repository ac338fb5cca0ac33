using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Application;

/// <summary>
/// Which points a class 0 poll returns, and in what order. It is worked out again when the station has another list or another
/// database, or that database's <see cref="PointDatabase.Revision"/> has changed. Nothing in it depends on a value or on a master.
/// </summary>
internal struct Class0Layout
{
    private StaticRun[] _runs;
    private Class0Range[]? _listed;
    private PointDatabase? _database;
    private long _revision;

    public StaticRun[] RunsOf(Station station)
    {
        if (!IsFor(station.Options.Class0) || _database != station.Database || _revision != station.Database.Revision)
        {
            _runs = Survey(station);
            _listed = station.Options.Class0?.ToArray();
            _database = station.Database;

            // Read last, as the survey may have made a table.
            _revision = station.Database.Revision;
        }

        return _runs;
    }

    private static StaticRun[] Survey(Station station)
    {
        List<StaticRun> runs = [];
        if (station.Options.Class0 is not { } listed)
        {
            AddOwnChoices(runs, station.Database, isLeftOut: null);
            return [.. runs];
        }

        foreach (var range in listed)
        {
            var table = station.Database[PointKind.OfGroup(range.Group)!.Type];
            var header = new ObjectHeader { Qualifier = Qualifier.Range16, Start = range.Start.Value, Count = range.Count };
            for (var points = new PointSelector(table, header, station.Options); points.MoveNext();)
            {
                runs.Add(new(table, points.Current, table.Kind.StaticGroup, (byte)range.Variation));
            }
        }

        // A device's fixed list does not know the application's points, so those keep their own choice.
        if (station.Handlers.DevicePoints is { } device && device != station.Database.Map)
        {
            AddOwnChoices(runs, station.Database, (kind, point) =>
                station.Handlers.IsOfDevice(point) || listed.Any(range => range.Holds(kind.StaticGroup, point.Index.Value)));
        }

        return [.. runs];
    }

    // By content, as the list is the application's own object, which it may change.
    private readonly bool IsFor(IReadOnlyList<Class0Range>? listed)
    {
        var isSame = listed?.Count == _listed?.Length;
        for (var n = 0; isSame && n < _listed?.Length; n++)
        {
            isSame = listed![n] == _listed[n];
        }

        return isSame;
    }

    private static void AddOwnChoices(List<StaticRun> runs, PointDatabase database, Func<PointKind, Point, bool>? isLeftOut)
    {
        foreach (var table in database.InUse)
        {
            var start = 0;
            for (var slot = 0; slot <= table.Points.Length; slot++)
            {
                if (slot < table.Points.Length && table.IsInClass0(slot) && isLeftOut?.Invoke(table.Kind, table.Points[slot]) != true)
                {
                    continue;
                }

                if (slot > start)
                {
                    runs.Add(new(table, start..slot, table.Kind.StaticGroup, 0));
                }

                start = slot + 1;
            }
        }
    }
}
