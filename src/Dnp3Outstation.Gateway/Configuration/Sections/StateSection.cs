using static Dnp3Outstation.Gateway.Configuration.Kinds;

namespace Dnp3Outstation.Gateway.Configuration.Sections;

/// <summary>The <c>state</c> section. With no folder, everything stays in memory.</summary>
internal sealed record StateSection
{
    public string? Folder { get; init; }

    public TimeSpan CommitInterval { get; init; } = TimeSpan.FromSeconds(1);

    public static StateSection Read(Settings s, StateSection o)
    {
        var folder = s.WithMain("folder").Find("folder", FilePath, "A folder on a local disk. It is made if need be.");
        var interval = s.Get("commitInterval", o.CommitInterval, Duration, "How long changes that nobody awaits gather for one commit.");
        s.Require(folder is not null, "needs a folder: give --state, or state.folder.");
        return new() { Folder = folder, CommitInterval = interval };
    }
}
