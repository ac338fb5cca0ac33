namespace Dnp3Outstation.Gateway.Configuration;

/// <summary>What reading a configuration has found: its faults, which are reported together, and where each value came from.</summary>
/// <param name="describe">Lists every key, for suggestions.</param>
internal sealed class Findings(Func<IReadOnlyList<SettingInfo>> describe)
{
    private const int MostShown = 50;

    private readonly List<string> _faults = [];
    private readonly List<(string Path, Scalar Value)> _given = [];
    private readonly Dictionary<Node, string?> _idle = [];
    private IReadOnlyList<SettingInfo>? _keys;

    /// <summary>The sections that no outstation uses.</summary>
    public IEnumerable<string> Warnings => _idle.Values.OfType<string>();

    public void Refuse(string fault)
    {
        // Every outstation meets the faults of what they share.
        if (_faults.Count < MostShown && !_faults.Contains(fault))
        {
            _faults.Add(fault);
        }
    }

    public void Note(string path, Scalar value) => _given.Add((path, value));

    /// <summary>The places where a key of this name belongs.</summary>
    public IEnumerable<string> PathsOf(string key) => SettingInfo.Flatten(_keys ??= describe())
        .Where(row => Node.Fold(row.Info.Key) == Node.Fold(key)).Select(row => row.Path);

    public void NoteUse(Node node, bool isUsed, string purpose) =>
        _idle[node] = isUsed || _idle.GetValueOrDefault(node, "") is null ? null : $"{node.Name} has no effect: it is for {purpose}.";

    public void ThrowIfRefused()
    {
        // A file may well describe a meter that a flag has replaced for one run; a flag without effect is a mistake.
        foreach (var (node, complaint) in _faults.Count == 0 ? _idle : [])
        {
            if (complaint is not null && node.Folder is null)
            {
                Refuse(complaint);
            }
        }

        if (_faults.Count > 0)
        {
            throw new SettingsException(_faults);
        }
    }

    /// <summary>
    /// Rewords a library's "Link.Retries is 300; it must be..." with the key and the value as the user wrote them, if just one of the
    /// given settings can be meant.
    /// </summary>
    public SettingsException Explain(ArgumentException refusal)
    {
        var message = refusal.Message;
        var subjectEnd = message.IndexOf(" is ", StringComparison.Ordinal);
        var rule = Math.Max(message.IndexOf("; it must ", StringComparison.Ordinal), message.IndexOf(", but ", StringComparison.Ordinal));
        if (subjectEnd <= 0 || rule < subjectEnd)
        {
            return new SettingsException(message);
        }

        var subject = Node.Fold("." + message[..subjectEnd].Replace('[', '.').TrimEnd(']'));
        var shown = message[(subjectEnd + " is ".Length)..rule].Trim('\'', '"');
        var named = _given.Where(given => Node.Fold("." + given.Path).EndsWith(subject, StringComparison.Ordinal))
            .Select(given => given.Value).Distinct().ToList();
        return (named.Count > 1 ? named.FindAll(value => value.Text == shown) : named) is [var meant]
            ? new SettingsException($"{meant.Name} is '{meant.Text}'{message[rule..]}")
            : new SettingsException(message);
    }
}
