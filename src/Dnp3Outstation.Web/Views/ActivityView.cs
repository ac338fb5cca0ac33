using Dnp3Outstation.Handlers;
using Dnp3Outstation.Inspecting;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.Web.Watching;

namespace Dnp3Outstation.Web.Views;

internal sealed record Activity(IReadOnlyList<EventRow> Events, IReadOnlyList<ControlRow> Controls, bool HasLostEvents);

internal sealed record EventRow(
    string Time, string Type, int Index, string Name, string Value, string Unit, IReadOnlyList<string> Flags, int Class, bool IsQueued);

internal sealed record ControlRow(
    DateTimeOffset Time, string Type, int Index, string Name, string Function, string Action, string Sender, string From, string Result);

/// <summary>An outstation's recent events and controls, newest first.</summary>
internal static class ActivityView
{
    public static Activity Read(WatchedOutstation station)
    {
        var outstation = station.Outstation;
        return new(
            [.. outstation.GetRecentEvents().Reverse().Select(item => RowOf(item, outstation.Describe(item.Point)))],
            [.. outstation.GetRecentControls().Reverse().Select(RowOf)],
            outstation.GetStatus().Masters.Any(master => master.LostEvents > 0));
    }

    private static EventRow RowOf(RecentEvent item, PointDescription? description) => new(
        item.Time.ToString(),
        Words.KeyOf(item.Type),
        item.Point.Index.Value,
        Words.NameOf(item.Point),
        Words.Value(item.Type, item.Value, description),
        PlainText.Escape(description?.Unit ?? ""),
        item.Type >= PointType.OctetString ? [] : Words.Of(item.Quality, item.Type),
        (int)item.Class,
        item.IsQueued);

    private static ControlRow RowOf(RecentControl control) => new(
        control.Time,
        Words.KeyOf(control.Type),
        control.Index,
        control.Command is { } command ? Words.NameOf(command.Point) : "No such output",
        Words.Sentence(control.Function),
        control.Command switch
        {
            BinaryCommand binary => ActionOf(binary),
            AnalogCommand analog => $"Set to {Words.Number(analog.Value, analog.Variation == 3 ? 7 : 15)}",
            _ => "",
        },
        $"Master {PlainText.Escape(control.Source.Master)}{(control.Source.User is { } user ? $", {user}" : "")}",
        control.Source.Connection.RemoteEndPoint?.ToString() ?? PlainText.Escape(control.Source.Connection.ChannelName),
        Words.Sentence(control.Status));

    private static string ActionOf(BinaryCommand command) =>
        (command.Code.TripClose == TripClose.None ? "" : $"{command.Code.TripClose}: ") + Words.Sentence(command.Code.Operation)
        + (command.OnTime > TimeSpan.Zero ? $", {(long)command.OnTime.TotalMilliseconds} ms" : "")
        + (command.Count == 1 ? "" : $", count {command.Count}");
}
