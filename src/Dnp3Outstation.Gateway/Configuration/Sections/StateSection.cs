using static Dnp3Outstation.Gateway.Configuration.Kinds;

namespace Dnp3Outstation.Gateway.Configuration.Sections;

/// <summary>The <c>state</c> section. With no folder, everything stays in memory.</summary>
internal sealed record StateSection
{
    public string? Folder { get; init; }

    public TimeSpan CommitInterval { get; init; } = TimeSpan.FromSeconds(1);

    public IReadOnlyList<Rename> Renamed { get; init; } = [];

    public IReadOnlyList<string> Discarded { get; init; } = [];

    public static StateSection Read(Settings s, StateSection o)
    {
        var folder = s.WithMain("folder").Find("folder", FilePath, "A folder on a local disk. It is made if need be.");
        var interval = s.Get("commitInterval", o.CommitInterval, Duration, "How long changes that nobody awaits gather for one commit.");
        var renamed = s.Sections("renamed", new Rename("", ""), ReadRename, "Gives a gone point's stored data to a renamed point.");
        var discarded = s.List("discarded", o.Discarded, Text, "The names of gone points whose stored data is deleted.");
        s.Require(folder is not null, "needs a folder: give --state, or state.folder.");
        s.Require(!discarded.Any(string.IsNullOrWhiteSpace), "has an empty name in discarded.");
        return new() { Folder = folder, CommitInterval = interval, Renamed = renamed, Discarded = discarded };
    }

    /// <summary>Gives an outstation its store, in its own folder.</summary>
    public void AddTo(OutstationBuilder builder, string folder)
    {
        builder.UseSqliteStore(folder, CommitInterval);
        foreach (var rename in Renamed)
        {
            builder.RenameStoredPoint(rename.From, rename.To);
        }

        foreach (var name in Discarded)
        {
            builder.DiscardStoredPoint(name);
        }
    }

    private static Rename ReadRename(Settings s, Rename _)
    {
        var from = s.Find("from", Text, "The old name, as the warning gives it.");
        var to = s.Find("to", Text, "The point's present name.");
        s.Require(!string.IsNullOrWhiteSpace(from) && !string.IsNullOrWhiteSpace(to), "needs both from and to.");
        return new(from ?? "", to ?? "");
    }

    internal sealed record Rename(string From, string To);
}
