using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.Testing;
using Dnp3Outstation.Tool.Master;

namespace Dnp3Outstation.Tool.Polling;

/// <summary>Carries out a plan, as often as it is asked to, and shows the results.</summary>
internal sealed class Poller(Visit visit, PollPlan plan, IPollView view)
{
    // So many ranges fit the one frame that every outstation can take as a request.
    private const int MostHeaders = 32;

    private readonly HashSet<string> _noted = [];
    private readonly RepeatFilter _repeats = new();

    private PointLabels Labels => visit.Labels;

    public Task<TestMaster> ConnectAsync(CancellationToken stopping) => visit.Target.ConnectAsync(visit.Trace, stopping, master =>
    {
        master.ConfirmsEvents = plan.Confirms;
        master.OnUnsolicited = ShowUnsolicited;
    });

    public async Task<PollReport> PollAsync(TestMaster master, CancellationToken stopping)
    {
        var report = new PollReport(visit.Target.Time.GetUtcNow());
        try
        {
            if (!await Labels.LearnAsync(master, stopping))
            {
                NoteOnce("warning", "The meter did not give its PT ratio, on which its units depend, so values are raw.");
            }

            // Events are asked for apart, or static data would lie behind fragments that must not be confirmed.
            foreach (var items in plan.Items.GroupBy(item => item.IsForEvents).OrderBy(part => !part.Key)
                .SelectMany(part => part.Chunk(MostHeaders)))
            {
                await ReadAsync(master, items, report, stopping);
            }

            await WidenAsync(master, report, stopping);
            return report;
        }
        catch when (report.Indications is not null)
        {
            report.Faults.Add("The poll was interrupted, so this result is incomplete.");
            throw;
        }
        finally
        {
            // Even after a failure: events that have been confirmed exist nowhere else.
            if (report.Indications is not null)
            {
                Show(report);
            }
        }
    }

    private async Task ReadAsync(TestMaster master, ReadItem[] items, PollReport report, CancellationToken stopping)
    {
        var isOptional = plan.IsIntegrity && items[0].IsForEvents;
        var whole = await master.ReadAsync(items.Select(Labels.Fit), Take, stopping);
        if (whole.Refusal is { } refusal && !isOptional)
        {
            var hint = Array.Find(items, item => item is { Variation: 0, Range: not null }) is { } loose && whole.Objects.Count == 0
                ? $" It may not support ranges, or may need a variation with them, such as g{loose.Group}v1."
                : "";
            report.Faults.Add($"The outstation refused all or part of the read: {refusal}.{hint}");
        }

        if (!whole.IsComplete && items[0].IsForEvents)
        {
            NoteOnce("note", "More events are waiting. They can be read only by taking these from the outstation, with --confirm.");
        }
        else if (!whole.IsComplete)
        {
            report.Faults.Add("The rest of the response was not fetched, as confirming it could remove events. --confirm allows that.");
        }

        void Take(Response response)
        {
            if (!isOptional || response.Refusal is null || !response.Fragments[0].ObjectOctets.IsEmpty)
            {
                report.Add(response, Labels);
            }

            if (!response.Fragments[0].WantsConfirm && response.Events.Count > 0)
            {
                NoteOnce(
                    "warning", "The outstation asked for no confirm of its events, so it may have dropped them. --class 0 reads none.");
            }
        }
    }

    // Undoing a 16-bit scale takes facts about the hardware that we could only guess. The 32-bit variation needs none.
    private async Task WidenAsync(TestMaster master, PollReport report, CancellationToken stopping)
    {
        var group = PointKind.Of(PointType.AnalogInput).StaticGroup;
        if (plan.Items.Any(item => item.Group == group && item.Variation != 0))
        {
            return;
        }

        var narrow = report.Points.Where(point => point.NeedsWideRead && point.Item.Group == group).Select(point => point.Item.Index);
        var ranges = narrow.Distinct().Order().Index().GroupBy(each => each.Item - each.Index, each => each.Item)
            .Select(run => new ReadItem(group, 1, (run.First(), run.Last())));
        var wide = new PollReport(report.Time);
        foreach (var items in ranges.Chunk(MostHeaders))
        {
            await master.ReadAsync(items, response => wide.Add(response, Labels), stopping);
        }

        var found = wide.Points.DistinctBy(point => point.Key).ToDictionary(point => point.Key);
        for (var n = 0; n < report.Points.Count; n++)
        {
            report.Points[n] = found.GetValueOrDefault(report.Points[n].Key, report.Points[n]);
        }

        report.Events.AddRange(wide.Events);
        if (found.Count > 0)
        {
            NoteOnce("note", "16-bit analogs were read again in 32 bits, to get true values. --raw shows them as a master gets them.");
        }
    }

    private void ShowUnsolicited(Response response)
    {
        var report = new PollReport(visit.Target.Time.GetUtcNow()) { IsUnsolicited = true };
        report.Add(response, Labels);
        Show(report);
        if (!plan.Confirms)
        {
            NoteOnce(
                "note", "An unsolicited response was left unconfirmed for the real master. That can delay answers; --confirm avoids it.");
        }
    }

    private void Show(PollReport report)
    {
        if (!plan.Confirms)
        {
            _repeats.Remove(report);
        }

        view.Show(report);
        var all = report.Points.Concat(report.Events).ToList();
        report.Faults.ForEach(fault => NoteOnce("warning", fault));
        if (Labels.Map is not null && all.Exists(point => point is { Item.Type: not null, Declared: null }))
        {
            NoteOnce(
                "warning", $"The outstation has points that are not in {Labels.Title}. Check that the names and units are really its own.");
        }

        if (Labels.DependsOnSetup && all.Count > 0)
        {
            NoteOnce(
                "note", $"Names and units are those of a {Labels.Title} with its default set-up, unless --config or --set gives another.");
        }

        if (all.Exists(point => point is { Engineering: not null, Item: { Format: ValueFormat.UInt16, IsDelta: false } }))
        {
            NoteOnce("note", "A 16-bit counter rolls over after 65535. --read g20v1 asks for all 32 bits.");
        }

        if (all.Exists(point => point.NeedsWideRead))
        {
            NoteOnce("note", "16-bit analogs are shown raw, because this device may scale or wrap them.");
        }
    }

    private void NoteOnce(string level, string text)
    {
        if (_noted.Add(text))
        {
            view.Note(level, text);
        }
    }
}
