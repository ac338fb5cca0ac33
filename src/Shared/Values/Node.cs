namespace Dnp3Outstation.Gateway.Configuration;

/// <summary>A piece of configuration as the user wrote it, in a file, in <c>--set</c> or as a flag.</summary>
/// <param name="Name">What a message calls it, such as <c>site.json, line 4: master.address</c> or <c>--baud</c>.</param>
/// <param name="Folder">The folder of the file that it is in, or null on the command line.</param>
internal abstract record Node(string Name, string? Folder)
{
    /// <summary>Keys and choices are the same in any letter case, with or without hyphens and underscores.</summary>
    public static string Fold(string word) => string.Concat(word.Split('-', '_', ' ')).ToUpperInvariant();
}

/// <summary>A number, a word or a text; or JSON's null, which has no text.</summary>
internal sealed record Scalar(string Name, string? Folder, string? Text) : Node(Name, Folder)
{
    /// <summary>A host's configuration gives an empty list as an empty text. This is such a text.</summary>
    public bool MayBeEmptyList { get; init; }
}

internal sealed record Sequence(string Name, string? Folder, IReadOnlyList<Node> Items) : Node(Name, Folder)
{
    /// <summary>In a host's configuration, a list cannot be told from an object whose keys are numbers. This is it as the latter.</summary>
    public Mapping? AsMapping { get; init; }
}

internal sealed record Mapping(string Name, string? Folder, IReadOnlyList<Entry> Entries) : Node(Name, Folder);

internal sealed record Entry(string Key, Node Value)
{
    public string FoldedKey { get; } = Node.Fold(Key);
}
