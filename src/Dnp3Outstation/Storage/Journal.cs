using Dnp3Outstation.Points;

namespace Dnp3Outstation.Storage;

/// <summary>
/// The outstation's named values, and the changes that a store has yet to be given. Commits are numbered from 1.
/// <para>
/// What is pending grows more pressing until <see cref="BeginCommit"/> takes it. Values that can wait come first. An event or any other
/// value makes it prompt, and <see cref="Hurry"/> makes it urgent.
/// </para>
/// </summary>
internal sealed class Journal
{
    private Dictionary<string, byte[]>? _values;
    private Dictionary<(Point? Point, string Key), string>? _applicationKeys;
    private PointDirectory? _directory;
    private bool _hasStore;
    private bool _hasPromptValues;
    private long _commitsBegun;
    private long _commitsEnded;

    /// <summary>Where changes are noted; null with no store, or after it has failed for good.</summary>
    public StoreChanges? Pending { get; set; }

    /// <summary>Whether something is pending that must be committed within the commit interval.</summary>
    public bool HasPromptChanges => Pending is { } pending && (_hasPromptValues || pending.Added.Count + pending.Removed.Count > 0);

    /// <summary>Whether what is pending should be committed at once.</summary>
    public bool IsUrgent { get; private set; }

    public long LastEventId { get; set; }

    /// <summary>The points that the stored data follows.</summary>
    public PointMap Map { get; private set; } = null!;

    /// <summary>Whose the stored data is. Without a store, it is made when a point first gets a value to keep.</summary>
    public PointDirectory Directory => _directory ??= new(this);

    public void Load(IReadOnlyDictionary<string, byte[]> values)
    {
        _values = new(values);
        _hasStore = true;
        Pending = new();
    }

    /// <summary>Lets the stored data follow its points into a new map.</summary>
    public void Follow(PointMap map)
    {
        Map = map;
        _applicationKeys = null;
        _directory?.Follow(map);
    }

    /// <summary>The same for a change while running, where it is known which point is which.</summary>
    public void Follow(PointMoves moves)
    {
        _directory?.RenameFor(moves);
        Follow(moves.To);
        if (_directory is not null)
        {
            // Without a store nothing is kept for a removed point, or a program that goes on changing them would fill the memory.
            StoreReconciler.ForgetOrphans(this, evenWithData: _ => Pending is null);
        }
    }

    public byte[]? Get(string key) => _values?.GetValueOrDefault(key);

    /// <summary>A point's value. Looking makes no directory, which would be larger than all the rest of an outstation.</summary>
    public byte[]? Get(Point point, string part) => _directory is null ? null : Get(KeyOf(point, part));

    /// <summary>A copy of the keys that begin so, which stays valid while they are changed.</summary>
    public string[] KeysUnder(string prefix) => [.. _values?.Keys.Where(key => key.StartsWith(prefix, StringComparison.Ordinal)) ?? []];

    public string KeyOf(Point point, string part) => StateKeys.OfPoint(Directory.IdOf(point), part);

    public void Apply(StateChanges state)
    {
        foreach (var change in state.Changes)
        {
            var key = ApplicationKey(change.Point, change.Key);
            if (change.Place is { } place)
            {
                Set(key, state.Octets[place], change.CanWait);
            }
            else
            {
                Remove(key);
            }
        }
    }

    public void Set(string key, ReadOnlySpan<byte> value, bool canWait = false)
    {
        var held = Get(key);
        var isPending = Pending?.Values.ContainsKey(key) == true;
        if (held is not null && value.SequenceEqual(held))
        {
            _hasPromptValues |= isPending && !canWait;
            return;
        }

        // An array that a store has seen is never changed, since the store may still hold it.
        if (held?.Length == value.Length && (isPending || !_hasStore))
        {
            value.CopyTo(held);
        }
        else
        {
            held = value.ToArray();
            _values ??= [];
            _values[key] = held;
            Pending?.Values[key] = held;
        }

        _hasPromptValues |= !canWait;
    }

    public void Remove(string key)
    {
        if (_values?.Remove(key) == true)
        {
            Pending?.Values[key] = null;
            _hasPromptValues = true;
        }
    }

    /// <summary>Asks for a commit at once, and returns the number of the one that will hold everything so far.</summary>
    public long Hurry()
    {
        IsUrgent = Pending is { Count: > 0 };
        return IsUrgent ? _commitsBegun + 1 : _commitsBegun;
    }

    /// <summary>Whether there is no more to wait for: that commit has succeeded or failed, or there is no store to make it.</summary>
    public bool HasEnded(long commit) => Pending is null || commit <= _commitsEnded;

    /// <summary>Hands over the pending changes, and notes later ones in an empty set.</summary>
    public StoreChanges BeginCommit(StoreChanges empty)
    {
        var changes = Pending!;
        Pending = empty;
        IsUrgent = false;
        _hasPromptValues = false;
        _commitsBegun++;
        return changes;
    }

    public void EndCommit() => _commitsEnded++;

    private string ApplicationKey(Point? point, string key)
    {
        // Only the keys of values that exist are remembered, so an application that uses ever new keys does not fill the memory.
        if (_applicationKeys is null || _applicationKeys.Count > 2 * (_values?.Count ?? 0))
        {
            _applicationKeys = [];
        }

        if (!_applicationKeys.TryGetValue((point, key), out var whole))
        {
            whole = point is null ? StateKeys.Application(key) : KeyOf(point, StateKeys.Application(key));
            _applicationKeys[(point, key)] = whole;
        }

        return whole;
    }
}
