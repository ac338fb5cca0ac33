namespace Dnp3Outstation.Gateway.Configuration;

internal enum Multiplicity
{
    One,

    /// <summary>One, or a list.</summary>
    List,

    /// <summary>An object whose keys the user chooses.</summary>
    ByKey,

    /// <summary>A list whose items override the same keys one level up.</summary>
    Overrides,
}

/// <summary>One key, for the schema and the reference. It has either a <see cref="Kind"/> or <see cref="Children"/>.</summary>
internal sealed record SettingInfo(string Key, string Help, Multiplicity Multiplicity)
{
    public Kind? Kind { get; init; }

    /// <summary>The value that holds unless a device has its own; empty if there is none.</summary>
    public string Default { get; init; } = "";

    /// <summary>Whether a bare value in place of the section sets this key.</summary>
    public bool IsMain { get; init; }

    public IReadOnlyList<SettingInfo> Children { get; init; } = [];

    /// <summary>Every key with its whole path, each section ahead of its own keys.</summary>
    public static IEnumerable<(string Path, SettingInfo Info)> Flatten(IEnumerable<SettingInfo> keys, string prefix = "") =>
        keys.SelectMany(info => Flatten(info.Children, prefix + info.ChildPrefix).Prepend((prefix + info.Key, info)));

    private string ChildPrefix => Multiplicity switch { Multiplicity.Overrides => "", Multiplicity.ByKey => Key + ".KEY.", _ => Key + "." };
}
