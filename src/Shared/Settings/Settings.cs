using System.Text;

namespace Dnp3Outstation.Gateway.Configuration;

/// <summary>Gives options the values that the user has set, and leaves the rest as they are. It opens nothing.</summary>
internal delegate T SectionReader<T>(Settings settings, T current);

/// <summary>
/// One section of the configuration. A <see cref="SectionReader{T}"/> asks it for each key in turn, and that one function is the
/// section's whole definition: keys that it does not ask for are refused, and <see cref="Describe"/> runs it to list the keys.
/// </summary>
internal sealed partial class Settings
{
    private readonly List<Node> _layers;
    private readonly string _path;
    private readonly Findings _findings;
    private readonly List<SettingInfo>? _described;
    private readonly List<string> _asked = [];
    private readonly StringBuilder _given = new();
    private List<string> _outerKeys = [];
    private string? _mainKey;
    private (string Sentence, string[] Keys)? _advice;
    private bool _hasRefused;

    private Settings(List<Node> layers, string path, Findings findings, List<SettingInfo>? described)
    {
        _layers = layers;
        _path = path;
        _findings = findings;
        _described = described;
    }

    /// <summary>What has been read so far. It is equal for two sections with the same text and the same files.</summary>
    public string Fingerprint => _given.ToString();

    public Findings Findings => _findings;

    /// <summary>
    /// Reads a whole configuration from its layers, lowest priority first. Use the result only if the findings have no faults.
    /// </summary>
    public static T Read<T>(List<Node> layers, T defaults, SectionReader<T> read, Findings findings)
    {
        var result = new Settings(layers, "", findings, null).Run(read, defaults);
        findings.RefuseIdleFlags();
        return result;
    }

    /// <summary>What has been read since an earlier <see cref="Fingerprint"/>.</summary>
    public string FingerprintSince(string earlier) => Fingerprint[earlier.Length..];

    public static IReadOnlyList<SettingInfo> Describe<T>(T defaults, SectionReader<T> read)
    {
        List<SettingInfo> keys = [];
        read(new([], "", new(() => []), keys), defaults);
        return keys;
    }

    public T Get<T>(string key, T current, Kind<T> kind, string help) =>
        Ask(key, kind, help, Multiplicity.One, _described is null || current is null && kind.Words.Count == 0 ? "" : kind.Show(current))
            is [.., var node] && TryConvert(key, node, kind, out var value) ? value : current;

    public T? Get<T>(string key, T? current, Kind<T> kind, string help)
        where T : struct =>
        Ask(key, kind, help, Multiplicity.One, _described is not null && current is { } some ? kind.Show(some) : "")
            is [.., var node] && TryConvert(key, node, kind, out var value) ? value : current;

    /// <summary>A setting that has no default.</summary>
    public T? Find<T>(string key, Kind<T> kind, string help)
        where T : class =>
        Ask(key, kind, help, Multiplicity.One, "") is [.., var node] && TryConvert(key, node, kind, out var value) ? value : null;

    /// <summary>A list replaces the whole list of a lower-priority layer.</summary>
    public IReadOnlyList<T> List<T>(string key, IReadOnlyList<T> current, Kind<T> kind, string help)
    {
        if (Ask(key, kind, help, Multiplicity.List, "") is not [.., var node])
        {
            return current;
        }

        _given.Append(key).Append('[');
        List<T> values = [];
        foreach (var item in Layers.Items(node))
        {
            if (TryConvert(key, item, kind, out var value))
            {
                values.Add(value);
            }
        }

        return values;
    }

    /// <summary>Makes a bare value in place of this section, as in <c>"master": 1</c>, stand for one of its keys.</summary>
    public Settings WithMain(string key)
    {
        _mainKey = key;
        return this;
    }

    /// <summary>Says what to do instead, for keys that people expect here and that do not exist.</summary>
    public void Advise(string sentence, params string[] keys) => _advice = (sentence, keys);

    /// <summary>The layers that give a key, highest priority last.</summary>
    public List<Node> LayersOf(string key) => Layers.AboveNull(Layers.Of(_layers, key, key == _mainKey));

    /// <summary>Refuses the section unless a rule between its keys holds. The message is its name, then the rule.</summary>
    public void Require(bool holds, string rule)
    {
        // A value that was refused is missing too, and needs no second line.
        if (!holds && !_hasRefused && _layers is [.., var last])
        {
            _findings.Refuse($"{last.Name} {rule}");
        }
    }

    /// <summary>Makes something of a key's value, and blames that key if the library refuses it.</summary>
    public T? Make<T>(string key, Func<T> make)
        where T : class
    {
        try
        {
            return make();
        }
        catch (ArgumentException refusal)
        {
            _hasRefused = true;
            _findings.Refuse($"{LayersOf(key)[^1].Name}: {refusal.Message}");
            return null;
        }
    }

    /// <summary>Which of two keys that exclude each other holds. One source may replace another's, but not give both.</summary>
    public string Stronger(string one, string other)
    {
        if (LayersOf(one) is not [.., var first])
        {
            return other;
        }

        if (LayersOf(other) is not [.., var second])
        {
            return one;
        }

        if (AreEquallyStrong(one, other))
        {
            _findings.Refuse($"{first.Name} and {second.Name} exclude each other. Give one of them.");
        }

        return LastLayerOf(one) > LastLayerOf(other) ? one : other;
    }

    /// <summary>Whether two keys are both given in one layer, or both outside a file.</summary>
    public bool AreEquallyStrong(string one, string other) => LayersOf(one) is [.., var first] && LayersOf(other) is [.., var second]
        && (LastLayerOf(one) == LastLayerOf(other) || (first.Folder, second.Folder) is (null, null));

    /// <summary>Says whether some keys have any effect here, and what they are for.</summary>
    public void Concerns(bool isUsed, string purpose, params string[] keys)
    {
        Array.ForEach(keys, key => _findings.NoteUse(key, isUsed));
        foreach (var node in keys.SelectMany(LayersOf))
        {
            _findings.NoteUse(node, isUsed, purpose);
        }
    }

    private T Run<T>(SectionReader<T> read, T current)
    {
        var result = read(this, current);
        var known = _asked.ConvertAll(Node.Fold);
        foreach (var layer in _layers)
        {
            if (layer is not Mapping mapping)
            {
                if (_mainKey is null)
                {
                    Refuse(layer, $"an object with keys such as {string.Join(", ", _asked.Take(3))}");
                }

                continue;
            }

            foreach (var entry in mapping.Entries.Where(entry => !known.Contains(entry.FoldedKey)))
            {
                _findings.Refuse($"{entry.Value.Name} is not a setting.{Suggest(entry.Key)}");
            }
        }

        return result;
    }

    // A key that is right but in the wrong place is as common as a mistyped one.
    private string Suggest(string typed)
    {
        if (_advice is var (sentence, keys) && keys.Any(key => Node.Fold(key) == Node.Fold(typed)))
        {
            return $" {sentence}";
        }

        if (_findings.PathsOf(typed).Take(3).ToList() is { Count: > 0 } elsewhere)
        {
            return $" Did you mean '{string.Join("' or '", elsewhere)}'?";
        }

        return Spelling.DidYouMean(typed, _asked.Concat(_outerKeys)) is { Length: > 0 } near
            ? near
            : $" The keys here are {string.Join(", ", _asked)}.";
    }

    private List<Node> Ask(string key, Kind kind, string help, Multiplicity multiplicity, string shownDefault)
    {
        _described?.Add(new(key, help, multiplicity) { Kind = kind, Default = shownDefault, IsMain = key == _mainKey });
        return Ask(key);
    }

    private List<Node> Ask(string key)
    {
        _asked.Add(key);
        var layers = Layers.Of(_layers, key, key == _mainKey);

        // A null can switch off what a device has by default, so it is not the same as saying nothing.
        if (layers is [.., var last] && Layers.IsNull(last))
        {
            _given.Append(key).Append('!');
        }

        return layers;
    }

    private bool TryConvert<T>(string key, Node node, Kind<T> kind, out T value)
    {
        if (node is Scalar scalar && kind.TryParse(scalar, out value!))
        {
            _given.Append(key).Append('=').Append(scalar.Text).Append('\0');
            if (ReferenceEquals(kind, Kinds.FilePath) && value is string path)
            {
                _given.Append(path).Append('\0').Append(_findings.StampOf(path)).Append('\0');
            }

            _findings.Note(_path + key, scalar);
            return true;
        }

        if (!Layers.IsNull(node))
        {
            Refuse(node, kind.Expected, node is Scalar { Text: { } text } ? Spelling.DidYouMean(text, kind.Words) : "");
        }

        value = default!;
        return false;
    }

    private void Refuse(Node node, string expected, string suggestion = "")
    {
        _hasRefused = true;
        var found = node switch { Scalar scalar => RefusedText.Quote(scalar.Text), Sequence => "a list", _ => "an object" };
        _findings.Refuse($"{node.Name} is {found}; it must be {expected}.{suggestion}");
    }

    private int LastLayerOf(string key) => _layers.FindLastIndex(layer => Layers.Of([layer], key, isMain: false).Count > 0);
}
