namespace Dnp3Outstation.Gateway.Configuration;

/// <summary>What reading a configuration has found: its faults, which are reported together, and where each value came from.</summary>
/// <param name="describe">Lists every key, for suggestions.</param>
internal sealed class Findings(Func<IReadOnlyList<SettingInfo>> describe)
{
    private const int MostShown = 50;

    private readonly List<string> _faults = [];
    private readonly List<(string Path, Scalar Value)> _given = [];
    private readonly Dictionary<Node, string?> _idle = [];
    private readonly HashSet<string> _unusedSections = [];
    private readonly Dictionary<string, ulong> _stamps = [];
    private IReadOnlyList<SettingInfo>? _keys;

    public IReadOnlyList<string> Faults => _faults;

    /// <summary>The sections that no outstation uses.</summary>
    public IEnumerable<string> Warnings => _idle.Values.OfType<string>();

    /// <summary>The files and folders that settings name.</summary>
    public IEnumerable<string> NamedPaths => _stamps.Keys;

    public void Refuse(string fault)
    {
        // Every outstation meets the faults of what they share.
        if (_faults.Count < MostShown && !_faults.Contains(fault))
        {
            _faults.Add(fault);
        }
    }

    public void Note(string path, Scalar value) => _given.Add((path, value));

    /// <summary>The places where a key of this name belongs, but for the sections of devices and meters that are not in use.</summary>
    public IEnumerable<string> PathsOf(string key) => SettingInfo.Flatten(_keys ??= describe())
        .Where(row => Node.Fold(row.Info.Key) == Node.Fold(key)).Select(row => row.Path)
        .Where(path => path.Split('.') is not [var section, _, ..] || !_unusedSections.Contains(section));

    /// <summary>Says whether the outstation that is being read uses a section.</summary>
    public void NoteUse(string section, bool isUsed) => _ = isUsed ? _unusedSections.Remove(section) : _unusedSections.Add(section);

    /// <summary>Each file is read once, however many outstations name it.</summary>
    public ulong StampOf(string path)
    {
        if (!_stamps.TryGetValue(path, out var stamp))
        {
            stamp = FileStamp.Of(path);
            _stamps[path] = stamp;
        }

        return stamp;
    }

    public void NoteUse(Node node, bool isUsed, string purpose) =>
        _idle[node] = isUsed || _idle.GetValueOrDefault(node, "") is null ? null : $"{node.Name} has no effect: it is for {purpose}.";

    public void RefuseIdleFlags()
    {
        // A file may well describe a meter that a flag has replaced for one run; a flag without effect is a mistake.
        foreach (var (node, complaint) in _faults.Count == 0 ? _idle : [])
        {
            if (complaint is not null && node.Folder is null)
            {
                Refuse(complaint);
            }
        }
    }

    /// <summary>
    /// Rewords a library's "Link.Retries is 300; it must be..." with the key and the value as the user wrote them, if just one of the
    /// given settings can be meant.
    /// </summary>
    public string Explain(ArgumentException refusal)
    {
        var message = refusal.Message;
        var subjectEnd = message.IndexOf(" is ", StringComparison.Ordinal);
        var rule = Math.Max(message.IndexOf("; it must ", StringComparison.Ordinal), message.IndexOf(", but ", StringComparison.Ordinal));
        if (subjectEnd <= 0 || rule < subjectEnd)
        {
            return message;
        }

        var subject = Node.Fold("." + message[..subjectEnd].Replace('[', '.').TrimEnd(']'));
        var shown = message[(subjectEnd + " is ".Length)..rule].Trim('\'', '"');
        var named = _given.Where(given => Node.Fold("." + given.Path).EndsWith(subject, StringComparison.Ordinal))
            .Select(given => given.Value).Distinct().ToList();
        return (named.Count > 1 ? named.FindAll(value => value.Text == shown) : named) is [var meant]
            ? $"{meant.Name} is '{meant.Text}'{message[rule..]}"
            : message;
    }
}
