using Dnp3Outstation.Web.Access;
using Dnp3Outstation.Web.Status;

namespace Dnp3Outstation.Web.Views;

/// <summary>What the browser asks for every second: the status, cut to what one screen shows.</summary>
internal sealed record Overview(
    string Health,
    string Version,
    DateTimeOffset? PageCertificateNotAfter,
    Totals Totals,
    IReadOnlyList<ProblemGroup> Problems,
    IReadOnlyList<ForceStatus> Forced,
    int Matching,
    int Offset,
    IReadOnlyList<StationStatus> Outstations,
    IReadOnlyList<LineStatus> ModbusLines,
    StationStatus? Chosen,
    string ListVersion,
    IReadOnlyList<Choice>? List,
    Visitor Visitor);

internal sealed record Totals(int Outstations, int Masters, int Connected, int Points, int Online, long Queued, long Lost);

internal sealed record ProblemGroup(Problem First, int Others);

internal sealed record Choice(string Id, string Title);

internal sealed record Visitor(bool IsSignedIn, bool IsExposed, string? ForceRefusal, double MaxForceDurationSeconds);

internal static class OverviewView
{
    private const int PageLength = 10;
    private const int MostOfAKind = 3;

    public static Overview Read(Call call, SiteStatus status, Dnp3PageOptions options)
    {
        var stations = status.Outstations;
        var chosen = stations.FirstOrDefault(each => each.Id == call.Text("outstation")) ?? stations.ElementAtOrDefault(0);
        if (call.Site.Outstations.FirstOrDefault(each => each.Id == chosen?.Id) is { } watched)
        {
            // From whichever view, so that the traffic has something to show when it is opened.
            call.Site.Capture(watched);
        }

        var search = call.Text("search");
        var faulty = status.Problems.Where(each => each.Severity == Problem.Fault).Select(each => each.Outstation).ToHashSet();
        var matching = stations.Where(each => $"outstation {each.Id} {each.Title}".Contains(search, StringComparison.OrdinalIgnoreCase))
            .OrderBy(each => !faulty.Contains(each.Id)).ToList();
        var offset = call.Offset(matching.Count, PageLength);
        var masters = stations.SelectMany(each => each.Masters).ToList();
        var version = $"{stations.Aggregate(0, (hash, each) => HashCode.Combine(hash, each.Id, each.Title)):X}";
        return new(
            status.Health,
            status.Version,
            status.PageCertificateNotAfter,
            new(
                stations.Count,
                masters.Count,
                masters.Count(each => each.IsConnected),
                stations.Sum(each => each.Points.Total),
                stations.Sum(each => each.Points.Online),
                masters.Sum(each => (long)each.Events.Queued),
                masters.Sum(each => each.Events.Lost)),
            [.. status.Problems.GroupBy(each => (each.Severity, each.Kind)).SelectMany(Condense)],
            status.Forced,
            matching.Count,
            offset,
            [.. matching.Skip(offset).Take(PageLength)],
            status.ModbusLines,
            chosen,
            version,
            version == call.Text("list") ? null : [.. stations.Select(each => new Choice(each.Id, each.Title))],
            new(options.HasSecret, Gatekeeper.IsExposed(call.Context), ForceRefusal(call, options), options.MaxForceDuration.TotalSeconds));
    }

    private static string? ForceRefusal(Call call, Dnp3PageOptions options) =>
        !options.AllowForcing ? "Forcing is switched off. The setting web.forcing allows it, together with a password."
        : call.Right < Right.Force ? "To force an input, sign in with the password in place of the token."
        : null;

    private static IEnumerable<ProblemGroup> Condense(IEnumerable<Problem> alike) => alike.ToList() is { Count: > MostOfAKind } many
        ? [new(many[0], many.Count - 1)]
        : alike.Select(problem => new ProblemGroup(problem, 0));
}
