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
        var folder = s.WithMain("folder").Find("folder", FilePath, "A folder on a local disk. It is created if it does not exist.");
        var interval = s.Get("commitInterval", o.CommitInterval, Duration,
            "How long changes are collected before they are committed to disk, unless something is waiting for them.");
        var renamed = s.Sections("renamed", new Rename("", ""), ReadRename,
            "Points that you have renamed. Their stored events and values move to the new name.");
        var discarded = s.List("discarded", o.Discarded, Text,
            "The names of removed points whose stored events and values are to be deleted.");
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
        var from = s.Find("from", Text, "The old name, as the warning at start-up gives it.");
        var to = s.Find("to", Text, "The new name.");
        s.Require(!string.IsNullOrWhiteSpace(from) && !string.IsNullOrWhiteSpace(to), "needs both from and to.");
        return new(from ?? "", to ?? "");
    }

    internal sealed record Rename(string From, string To);
}
