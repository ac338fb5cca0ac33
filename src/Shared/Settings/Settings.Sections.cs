namespace Dnp3Outstation.Gateway.Configuration;

internal sealed partial class Settings
{
    /// <summary>A section within this one. Its reader runs only if the user has given it.</summary>
    public T Section<T>(string key, T current, SectionReader<T> read, string help) =>
        AskSection(key, current, read, help, Multiplicity.One) is var layers && Layers.AboveNull(layers) is { Count: > 0 } given
            ? ReadChild(key, given, current, read)
            : current;

    /// <summary>A section that switches something on by being there. Null if it is not.</summary>
    public T? Optional<T>(string key, T? current, T defaults, SectionReader<T> read, string help)
        where T : class => AskSection(key, defaults, read, help, Multiplicity.One) switch
        {
            [] => current,
            [.., var last] when Layers.IsNull(last) => null,
            var layers => ReadChild(key, Layers.AboveNull(layers), current ?? defaults, read),
        };

    /// <summary>One section, or a list of them.</summary>
    public IReadOnlyList<T> Sections<T>(string key, T defaults, SectionReader<T> read, string help) =>
        Layers.ByItem(AskSection(key, defaults, read, help, Multiplicity.List), _findings)
            .ConvertAll(item => ReadChild(key, item, defaults, read));

    /// <summary>Checks this section now, and gives its change, for options whose defaults a device has yet to choose.</summary>
    public Func<T, T> Defer<T>(T defaults, SectionReader<T> read)
        where T : class
    {
        read(this, defaults);

        // Thousands of outstations start from the same options, and can share the result.
        Tuple<T, T>? last = null;
        return current => last is { } known && ReferenceEquals(known.Item1, current)
            ? known.Item2
            : (last = new(current, read(new(_layers, _path, new(() => []), null) { _mainKey = _mainKey }, current))).Item2;
    }

    /// <summary>Values by a key of the user's choice, added to the current ones; null discards those.</summary>
    public IReadOnlyDictionary<TKey, T>? Dictionary<TKey, T>(
        string key, IReadOnlyDictionary<TKey, T>? current, Kind<TKey> keys, Kind<T> kind, string help)
        where TKey : notnull =>
        ByKey(key, Ask(key, kind, help, Multiplicity.ByKey, ""), current, keys, (entries, name) => entries.Get(name, default!, kind, help));

    /// <summary>Sections by a key of the user's choice.</summary>
    public IReadOnlyDictionary<TKey, T>? Dictionary<TKey, T>(string key, Kind<TKey> keys, T defaults, SectionReader<T> read, string help)
        where TKey : notnull =>
        ByKey(key, AskSection(key, defaults, read, help, Multiplicity.ByKey), null, keys,
            (entries, name) => entries.Section(name, defaults, read, help));

    /// <summary>
    /// Reads the keys that have not been asked for yet, once for each item of a list whose items override them. With no such list they
    /// are read once.
    /// </summary>
    public IReadOnlyList<T> Overriding<T>(string key, T defaults, SectionReader<T> read, string help)
    {
        AskSection(key, defaults, read, help, Multiplicity.Overrides);
        var taken = _asked.ConvertAll(Node.Fold);
        List<Node> layers = [new Mapping("", null, [])];
        foreach (var layer in _layers.OfType<Mapping>())
        {
            layers.Add(layer with { Entries = [.. layer.Entries.Where(entry => !taken.Contains(entry.FoldedKey))] });
            layers.AddRange(Layers.Of([layer], key, isMain: false).Where(list => !Layers.IsNull(list)));
        }

        var items = Layers.ByItem(layers, _findings);
        if (items.Count == 0)
        {
            _findings.Refuse($"{key} is empty. Give it an item, or leave it out.");
        }

        _layers.Clear();
        return items.ConvertAll(item => new Settings(item, _path, _findings, null) { _outerKeys = _asked }.Run(read, defaults));
    }

    private List<Node> AskSection<T>(string key, T defaults, SectionReader<T> read, string help, Multiplicity multiplicity)
    {
        _described?.Add(new(key, help, multiplicity) { Children = Describe(defaults, read) });
        return Ask(key);
    }

    private T ReadChild<T>(string key, List<Node> layers, T current, SectionReader<T> read)
    {
        var child = new Settings(layers, $"{_path}{key}.", _findings, null);
        var result = child.Run(read, current);
        _given.Append(key).Append('{').Append(child._given).Append('}');
        return result;
    }

    private IReadOnlyDictionary<TKey, T>? ByKey<TKey, T>(
        string key, List<Node> layers, IReadOnlyDictionary<TKey, T>? current, Kind<TKey> keys, Func<Settings, string, T> read)
        where TKey : notnull
    {
        if (layers.Count == 0)
        {
            return current;
        }

        Dictionary<TKey, T> values = current is null || layers.Exists(Layers.IsNull) ? [] : new(current);
        var given = Layers.AboveNull(layers).ConvertAll(layer => (layer as Sequence)?.AsMapping ?? layer);
        var entries = new Settings(given, $"{_path}{key}.", _findings, null);
        foreach (var layer in entries._layers)
        {
            if (layer is not Mapping mapping)
            {
                Refuse(layer, "an object");
                continue;
            }

            foreach (var (name, value) in mapping.Entries)
            {
                if (!keys.TryParse(new(value.Name, value.Folder, name), out var parsed))
                {
                    _findings.Refuse($"{value.Name} is not a setting: the key must be {keys.Expected}.");
                }
                else if (entries.LayersOf(name).Count == 0)
                {
                    values.Remove(parsed);
                }
                else
                {
                    values[parsed] = read(entries, name);
                }
            }
        }

        _given.Append(key).Append('{').Append(entries._given).Append('}');
        return values;
    }
}
