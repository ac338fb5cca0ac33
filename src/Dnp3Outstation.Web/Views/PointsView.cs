using System.Globalization;
using Dnp3Outstation.Decoding;
using Dnp3Outstation.Inspecting;
using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.Web.Status;
using Dnp3Outstation.Web.Watching;

namespace Dnp3Outstation.Web.Views;

internal sealed record PointPage(int Total, int Matching, int Offset, int PageLength, bool HasRegisters, IReadOnlyList<PointRow> Rows);

internal sealed record PointRow(
    string Type,
    int Index,
    string Name,
    string Value,
    string Unit,
    bool IsOnline,
    bool IsForced,
    IReadOnlyList<string> Flags,
    double? AgeSeconds,
    WireValue? Wire,
    RegisterRow? Registers,
    IReadOnlyList<double?>? Trend);

internal sealed record WireValue(string Object, string Description, string Value, string Octets);

internal sealed record RegisterRow(string Place, string Values);

internal sealed record PointDetail(
    PointRow Row, string? Quantity, string Scale, string Events, bool InClass0, WireValue? Frozen, string? ForceRefusal, bool SendsNoFlags);

/// <summary>Points as one master sees them. Only the rows of one page are worked out in full, so a large map costs little more.</summary>
internal static class PointsView
{
    private const int PageLength = 100;
    private const int SparklineSeconds = 60;

    public static PointPage Read(Call call)
    {
        var station = call.Station();
        var words = call.Text("search").Split(' ', StringSplitOptions.RemoveEmptyEntries);
        var type = Words.TypeOf(call.Text("type"));
        Func<Quality, bool> isShown = call.Text("state") switch
        {
            "not-online" => quality => !quality.HasFlag(Quality.Online),
            "forced" => quality => quality.HasFlag(Quality.LocalForced),
            _ => _ => true,
        };
        var all = station.Outstation.GetPointStates();
        var matching = all.Where(each => (type is null || each.Point.Type == type) && isShown(each.Quality)
            && Array.TrueForAll(words, word => Matches(each.Point, word))).ToList();
        var offset = call.Offset(matching.Count, PageLength);
        var master = call.Master();
        var rows = matching.Skip(offset).Take(PageLength).Select(state => RowOf(call.Site, station, state, master, SparklineSeconds));
        return new(all.Count, matching.Count, offset, PageLength, station.Group?.Meter.Backend is ModbusMeter, [.. rows]);
    }

    public static PointDetail ReadOne(Call call)
    {
        var station = call.Station();
        var outstation = station.Outstation;
        var point = Call.Find(station, call.Text("type"), call.Number("index"));
        var master = call.Master();
        var options = outstation.GetOptions(point);
        var description = outstation.Describe(point);
        var state = outstation.GetPointStates().FirstOrDefault(each => each.Point == point, new(point, 0, Quality.Restart, null));
        var sent = outstation.PreviewRead(point.Type, point.Index, master).Objects.FirstOrDefault();
        var scale = (point is AnalogInput && sent is not null ? description?.InVariation(sent.Variation, options) : description) switch
        {
            null or { ScaleFactor: 1, ScaleOffset: 0 } => "",
            { ScaleOffset: 0 } each => $"wire × {Words.Number(each.ScaleFactor, 9)}",
            var each => $"wire × {Words.Number(each.ScaleFactor, 9)} + {Words.Number(each.ScaleOffset, 9)}",
        };
        return new(
            RowOf(call.Site, station, state, master, Trends.Length),
            description?.Text is [_, ..] text && text != point.Name ? PlainText.Escape(text) : null,
            scale,
            EventRuleOf(point, options, description),
            options.InClass0,
            point is Counter ? WireOf(outstation.PreviewRead(PointType.FrozenCounter, point.Index, master), onlyIfSet: true) : null,
            outstation.GetForceRefusal(point),
            sent is { Quality: null } && outstation.Options.FlagPromotion == Options.FlagPromotion.Never);
    }

    private static bool Matches(Point point, string word) => point.Name?.Contains(word, StringComparison.OrdinalIgnoreCase) == true
        || (int.TryParse(word, CultureInfo.InvariantCulture, out var index) && point.Index.Value == index);

    private static string EventRuleOf(Point point, PointOptions options, PointDescription? description)
    {
        var eventClass = PointKind.Of(point.Type).ClassOf(options);
        var unit = PlainText.Escape(description?.Unit ?? "");
        var rule = options.Rule switch
        {
            _ when point is not (Point<double> or Counter) => "each change",
            EventRule.OverThreshold => $"crossing over {Words.Value(point.Type, options.Threshold, description)} {unit}",
            EventRule.UnderThreshold => $"crossing under {Words.Value(point.Type, options.Threshold, description)} {unit}",
            _ when options.Deadband == 0 => "each change",
            EventRule.PercentDeadband => $"deadband {Words.Number(options.Deadband, 7)}%",
            _ => $"deadband {Words.Number(Math.Abs(options.Deadband * (description?.ScaleFactor ?? 1)), 7)} {unit}",
        };
        return eventClass == EventClass.None ? "None" : $"Class {(int)eventClass}, {rule}".TrimEnd();
    }

    private static PointRow RowOf(WatchedSite site, WatchedOutstation station, PointState state, int master, int trendSeconds)
    {
        var (outstation, point) = (station.Outstation, state.Point);
        var description = outstation.Describe(point);
        var response = outstation.PreviewRead(point.Type, point.Index, master);
        var wire = WireOf(response);
        var quality = response.Objects.Any(IsOverRange) ? state.Quality | Quality.OverRange : state.Quality;
        var value = state.Quality.HasFlag(Quality.Restart) || (StatusReader.LacksValue(state) && state.Value == 0) ? ""
            : point is OctetString || point.Options.ShowsIndications != Indications.None ? wire?.Value ?? ""
            : Words.Value(point.Type, state.Value, description);
        return new(
            Words.KeyOf(point.Type),
            point.Index.Value,
            Words.NameOf(point),
            value,
            PlainText.Escape(description?.Unit ?? ""),
            state.Quality.HasFlag(Quality.Online),
            state.Quality.HasFlag(Quality.LocalForced),
            Words.Of(quality, point.Type),
            Words.Seconds(state.Age),
            wire,
            RegistersOf(station, point),
            Trends.Covers(point) ? Array.ConvertAll(site.Trends.Get(outstation, point, trendSeconds), InUnit) : null);

        double? InUnit(double sample) => Words.InUnit(sample, description) is var scaled && double.IsFinite(scaled)
            ? double.Parse(Words.Number(scaled, 7), CultureInfo.InvariantCulture)
            : null;
    }

    // The encoder may add this flag, which the point itself does not have.
    private static bool IsOverRange(DecodedObject item) =>
        item.Type is PointType.AnalogInput or PointType.AnalogOutput && item.Quality?.HasFlag(Quality.OverRange) == true;

    private static WireValue? WireOf(DecodedFragment response, bool onlyIfSet = false)
    {
        if (response.Headers is not [{ Objects: [var item] } header] || (onlyIfSet && item.Quality == Quality.Restart))
        {
            return null;
        }

        var value = item.Text ?? (item.Format == ValueFormat.Float32
            ? ((float?)item.Value)?.ToString(CultureInfo.InvariantCulture)
            : item.Value?.ToString(CultureInfo.InvariantCulture));
        var headerSize = header.Qualifier == Qualifier.Range8 ? 5 : 7;
        return new(
            $"g{item.Group}v{item.Variation}",
            header.Name,
            $"{value}{(IsOverRange(item) ? " (over range)" : "")}",
            PlainText.Hex(response.ObjectOctets.Span[headerSize..]));
    }

    private static RegisterRow? RegistersOf(WatchedOutstation station, Point point)
    {
        if (station.Group is not { Meter.Backend: ModbusMeter meter, Profile.Map: var map }
            || map.Find(point.Type, point.Index) is not { } declared
            || map.SourceOf(declared) is not { } source
            || source.Quantity == default
            || meter.GetRegisters(source.Quantity) is not { } registers)
        {
            return null;
        }

        var table = registers.Function switch { 1 => "coil", 2 => "discrete", 3 => "holding", _ => "input" };
        return new(
            $"unit {registers.Unit}, {table} {registers.Address}",
            string.Join(' ', registers.Values.Select(value => registers.Function <= 2 ? $"{value}" : $"{value:X4}")));
    }
}
