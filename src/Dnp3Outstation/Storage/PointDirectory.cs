using Dnp3Outstation.Points;

namespace Dnp3Outstation.Storage;

/// <summary>
/// Says which point each stored value and event belongs to. A point is known by its type and name. When it moves to another index only
/// its entry changes, so no event is rewritten, and any store that keeps named values can follow it.
/// </summary>
internal sealed class PointDirectory(Journal journal)
{
    private readonly Dictionary<(PointType Type, string Name), DirectoryEntry> _entries = [];
    private readonly Dictionary<Point, DirectoryEntry> _declared = [];
    private int _lastId;

    public IEnumerable<DirectoryEntry> Entries => _entries.Values;

    public int IdOf(Point point) => EntryOf(point).Id;

    public DirectoryEntry EntryOf(Point point)
    {
        if (!_declared.ContainsKey(point.Handle))
        {
            Follow(journal.Map);
        }

        return _declared[point.Handle];
    }

    public DirectoryEntry? Find(PointType type, string name) => _entries.GetValueOrDefault((type, name));

    public DirectoryEntry FindOrAdd(PointType type, string name)
    {
        if (!_entries.TryGetValue((type, name), out var entry))
        {
            _lastId++;
            entry = new(_lastId, type, name);
            _entries.Add((type, name), entry);
        }

        return entry;
    }

    public void Load(byte[] stored)
    {
        foreach (var entry in DirectoryFormat.Decode(stored))
        {
            _entries[(entry.Type, entry.Name)] = entry;
            _lastId = Math.Max(_lastId, entry.Id);

            // A new event must never fall into a period that has ended, even when every older event has been confirmed.
            foreach (var period in entry.Periods)
            {
                journal.LastEventId = Math.Max(journal.LastEventId, period.IsOpen ? period.AfterEvent : period.LastEvent);
            }
        }
    }

    /// <summary>Matches the entries with a map's points, from the next event on. Entries that match none stay, with their data.</summary>
    public void Follow(PointMap map)
    {
        _declared.Clear();
        foreach (var entry in Entries)
        {
            entry.Point = null;
        }

        foreach (var ((type, name), point) in StoredNames.Of(map))
        {
            var entry = FindOrAdd(type, name);
            entry.Point = point;
            _declared.Add(point.Handle, entry);
        }

        foreach (var entry in Entries)
        {
            entry.MoveTo(entry.Point?.Index.Value, journal.LastEventId);
        }

        Save();
    }

    /// <summary>
    /// Gives each entry the name that its point's successor has in the next map. Points with one name are numbered, so a point's stored
    /// name changes when another comes or goes.
    /// </summary>
    public void RenameFor(PointMoves moves)
    {
        var names = StoredNames.Of(moves.To).ToDictionary(named => named.Value, named => named.Key.Name);
        var renamed = _declared.Values
            .Where(entry => moves.SuccessorOf(entry.Point!) is { } successor && names[successor] != entry.Name).ToList();
        renamed.ForEach(Remove);
        List<DirectoryEntry> displaced = [];
        foreach (var entry in renamed)
        {
            entry.Name = names[moves.SuccessorOf(entry.Point!)!];
            if (_entries.Remove((entry.Type, entry.Name), out var orphan))
            {
                displaced.Add(orphan);
            }

            _entries.Add((entry.Type, entry.Name), entry);
        }

        foreach (var orphan in displaced)
        {
            while (!_entries.TryAdd((orphan.Type, orphan.Name), orphan))
            {
                orphan.Name += "'";
            }
        }
    }

    /// <summary>Gives an orphaned point's events and values to a declared one, which keeps the values that it has itself.</summary>
    public void HandOver(DirectoryEntry orphan, DirectoryEntry successor, IEnumerable<string> parts)
    {
        // What a module stored for a new point is replaced by the older data, unless a freeze has already been answered from it.
        var wasFrozen = journal.Get(StateKeys.OfPoint(successor.Id, StateKeys.Frozen)) is not null;
        foreach (var part in parts)
        {
            var from = StateKeys.OfPoint(orphan.Id, part);
            var to = StateKeys.OfPoint(successor.Id, part);
            if (journal.Get(to) is null || (StateKeys.IsApplications(part) && !wasFrozen))
            {
                journal.Set(to, journal.Get(from));
            }

            journal.Remove(from);
        }

        successor.Periods.AddRange(orphan.Periods);
        Remove(orphan);
    }

    public void Remove(DirectoryEntry orphan) => _entries.Remove((orphan.Type, orphan.Name));

    public void Save()
    {
        if (journal.Pending is not null)
        {
            journal.Set(StateKeys.Directory, DirectoryFormat.Encode(Entries));
        }
    }
}
