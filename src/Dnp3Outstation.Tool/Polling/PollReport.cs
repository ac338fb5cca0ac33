using Dnp3Outstation.Objects;
using Dnp3Outstation.Testing;
using Dnp3Outstation.Tool.Master;

namespace Dnp3Outstation.Tool.Polling;

/// <summary>What one poll, or one unsolicited response, brought.</summary>
internal sealed class PollReport(DateTimeOffset time)
{
    // These are set in one response only, so a later one must not hide them.
    private const Indications OfOneResponse = Objects.Indications.FunctionNotSupported | Objects.Indications.ObjectUnknown
        | Objects.Indications.ParameterError | Objects.Indications.Broadcast;

    public DateTimeOffset Time => time;

    public bool IsUnsolicited { get; init; }

    /// <summary>Null until something has arrived.</summary>
    public Indications? Indications { get; private set; }

    public List<PolledPoint> Points { get; } = [];

    public List<PolledPoint> Events { get; } = [];

    /// <summary>Why this is not all that was asked for.</summary>
    public List<string> Faults { get; } = [];

    public void Add(Response response, PointLabels labels)
    {
        Indications = response.Indications | (Indications.GetValueOrDefault() & OfOneResponse);
        Points.AddRange(response.Values.Select(item => new PolledPoint(item, labels)));
        Events.AddRange(response.Events.Select(item => new PolledPoint(item, labels)));
        foreach (var fragment in response.Fragments.Where(fragment => fragment.Fault != ObjectFault.None))
        {
            var place = fragment.Headers is [.., { Objects: [] } last] ? $" at g{last.Group}v{last.Variation}" : "";
            Faults.Add($"Part of a response cannot be shown{place}: {fragment.FaultMessage}.");
        }
    }
}

/// <summary>Shows what polling finds.</summary>
internal interface IPollView
{
    void Show(PollReport report);

    /// <summary>Something that the user should know, beside the values.</summary>
    void Note(string level, string text);

    /// <summary>A poll has failed, so what was last shown is stale.</summary>
    void ShowFailure(string cause) => Note("warning", cause);
}
