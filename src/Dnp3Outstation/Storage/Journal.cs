namespace Dnp3Outstation.Storage;

/// <summary>The outstation's named values, and the changes that a store has yet to be given.</summary>
internal sealed class Journal
{
    private Dictionary<string, byte[]>? _values;

    /// <summary>Where changes are noted; null with no store, or after it has failed.</summary>
    public StoreChanges? Pending { get; set; }

    public IEnumerable<KeyValuePair<string, byte[]>> Values => _values ?? [];

    public void Load(IReadOnlyDictionary<string, byte[]> values) => _values = new(values);

    public byte[]? Get(string key) => _values?.GetValueOrDefault(key);

    public void Set(string key, byte[]? value)
    {
        var before = Get(key);
        if (value is null ? before is null : before?.AsSpan().SequenceEqual(value) == true)
        {
            return;
        }

        if (value is null)
        {
            _values!.Remove(key);
        }
        else
        {
            (_values ??= [])[key] = value;
        }

        Pending?.Values[key] = value;
    }
}
