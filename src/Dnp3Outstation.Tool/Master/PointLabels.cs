using System.Globalization;
using Dnp3Outstation.Meters.Profiles;
using Dnp3Outstation.Meters.Profiles.Pm172eh;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.Testing;

namespace Dnp3Outstation.Tool.Master;

/// <summary>What one count on the wire stands for.</summary>
internal sealed record CountSize(double Factor, string Unit)
{
    /// <summary>Reads a source's unit, such as "kW", "0.1 Hz" or "0.001".</summary>
    public static CountSize Parse(string text)
    {
        var parts = text.Split(' ', 2);
        return double.TryParse(parts[0], NumberStyles.Float, CultureInfo.InvariantCulture, out var factor) && double.IsNormal(factor)
            ? new(factor, parts.ElementAtOrDefault(1) ?? "")
            : new(1, text);
    }

    public double ToValue(double counts) => Factor == 1 ? counts : Tidy(counts * Factor);

    public double ToCounts(double value) => Factor == 1 ? value : Tidy(value / Factor);

    // 2304 x 0.1 is 230.40000000000003 in binary.
    private static double Tidy(double number) =>
        double.Parse(number.ToString("G14", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}

/// <summary>The names and units of an outstation's points, as far as they are known for certain.</summary>
/// <param name="map">The device's or the list's points; null if the user named neither.</param>
/// <param name="title">What messages call the map.</param>
/// <param name="device">The device, unless the map is a list.</param>
internal sealed class PointLabels(ProfileMap? map, string title, string? device = null)
{
    private int? _ptRatioTenths;

    public ProfileMap? Map => map;

    public string Title => title;

    /// <summary>Gives names only.</summary>
    public bool IsRaw { get; init; }

    /// <summary>For a bridge whose counters are not in the map's units.</summary>
    public bool CountersAreUnsure { get; init; }

    /// <summary>Whether the device's owner chooses its points and scales, and no request can find out how.</summary>
    public bool DependsOnSetup => device is "maxsys" or "pm8000";

    /// <summary>The declared point that an object of this group is about.</summary>
    public Point? Find(int group, int index) =>
        index <= ushort.MaxValue && PointKind.OfGroup(group) is { } kind ? map?.Find(kind.Owner, index) : null;

    /// <summary>Names the points' own variation in a range, for a device that takes "any variation" only for a whole group.</summary>
    public ReadItem Fit(ReadItem item) =>
        item is { Variation: 0, Range: var (first, _) } && Find(item.Group, first) is { } point && !item.IsForEvents
        && !map!.Options.Requests.Rules.Any(rule => rule.Group == item.Group && rule.Variation is null or 0
            && rule.Functions.Contains(FunctionCode.Read) && rule.Qualifiers.Contains(Qualifier.Range16))
            ? new(item.Group, PointKind.OfGroup(item.Group)!.VariationOf(point.Options), item.Range)
            : item;

    /// <summary>Whether a 16-bit value of the point may be something other than its counts, which 32 bits would give.</summary>
    public bool NeedsWideRead(Point point) => !IsRaw && point.Type == PointType.AnalogInput && (device == "pm172eh" && !map!.IsListed(point)
        ? Pm172ehProfile.ScaleOf(point) is not null
        : point.Options.Scale16 is not null || map!.Options.Integers == IntegerConversion.TruncateAndWrap);

    /// <summary>Reads what the units depend on from the outstation itself. Returns false if it would not tell.</summary>
    public async Task<bool> LearnAsync(TestMaster master, CancellationToken stopping)
    {
        if (device != "pm172eh" || IsRaw)
        {
            return true;
        }

        const int Output = Pm172ehProfile.PtRatioOutput;
        var item = new ReadItem(PointKind.Of(PointType.AnalogOutput).StaticGroup, 1, (Output, Output));
        var response = await master.ReadAsync(item, stopping);
        _ptRatioTenths = response.Values
            is [{ Type: PointType.AnalogOutput, Index: Output, Value: >= 10 and <= 65000 and var tenths, Quality: Quality.Online }]
            ? (int)tenths
            : null;
        return _ptRatioTenths is not null;
    }

    /// <summary>Null where the point has no unit, or there is doubt.</summary>
    public CountSize? SizeOf(Point point)
    {
        var isCounter = point.Type == PointType.Counter;
        if (IsRaw || !(isCounter || point.Type is PointType.AnalogInput or PointType.AnalogOutput) || (isCounter && CountersAreUnsure)
            || SourceOf(point) is not { Unit.Length: > 0 } source)
        {
            return null;
        }

        // A list can scale a quantity and still leave it its plain unit, which is then not the unit on the wire.
        var size = CountSize.Parse(source.Unit);
        var isMislabelled = source.Quantity.Standard?.Unit == size.Unit
            && (Math.Abs((source.Scale * size.Factor) - 1) > 1e-9 || source.Offset != 0);
        return isMislabelled ? null : size;
    }

    private PointSource? SourceOf(Point point) => device != "pm172eh" || map!.IsListed(point) ? map!.SourceOf(point)
        : _ptRatioTenths is { } tenths ? Pm172ehProfile.ScaleOf(point, tenths)
        : null;
}
