using System.Globalization;
using System.Text;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Web;

/// <summary>The protocol's numbers and bits in words.</summary>
internal static class Words
{
    private static readonly (Indications Bit, string Text)[] IndicationWords =
    [
        (Indications.DeviceTrouble, "Device trouble"),
        (Indications.ConfigurationCorrupt, "Configuration corrupt"),
        (Indications.EventBufferOverflow, "Event buffer overflow"),
        (Indications.FunctionNotSupported, "Function not supported"),
        (Indications.ObjectUnknown, "Object unknown"),
        (Indications.ParameterError, "Parameter error"),
        (Indications.AlreadyExecuting, "Already executing"),
        (Indications.LocalControl, "Local mode"),
        (Indications.DeviceRestart, "Device restart"),
        (Indications.NeedTime, "Need time"),
        (Indications.Broadcast, "Broadcast received"),
        (Indications.Class1Events, "Class 1 events"),
        (Indications.Class2Events, "Class 2 events"),
        (Indications.Class3Events, "Class 3 events"),
    ];

    public static string[] Of(Indications bits) => [.. IndicationWords.Where(each => (bits & each.Bit) != 0).Select(each => each.Text)];

    public static string[] Of(Quality quality, PointType type)
    {
        var isCounter = type is PointType.Counter or PointType.FrozenCounter;
        (Quality Bit, string Text)[] words =
        [
            (Quality.Restart, "No value yet"),
            (Quality.CommLost, "Communication lost"),
            (Quality.LocalForced, "Forced"),
            (Quality.RemoteForced, "Remote forced"),
            (Quality.OverRange, type <= PointType.BinaryOutput ? "Chatter filter" : isCounter ? "Roll-over" : "Over range"),
            (Quality.ReferenceError, isCounter ? "Discontinuity" : "Reference error"),
        ];
        var others = words.Where(each => (quality & each.Bit) != 0).Select(each => each.Text);
        return (quality & (Quality.Online | Quality.Restart | Quality.CommLost)) switch
        {
            Quality.None => ["Offline", .. others],
            Quality.Online => ["Online", .. others],
            _ => [.. others],
        };
    }

    /// <summary>Such as "analog-input".</summary>
    public static string KeyOf(PointType type) => Sentence(type).ToLowerInvariant().Replace(' ', '-');

    public static PointType? TypeOf(string key) => Enum.GetValues<PointType>().Where(type => KeyOf(type) == key).Cast<PointType?>()
        .FirstOrDefault();

    /// <summary>"Direct operate" for DirectOperate.</summary>
    public static string Sentence(Enum value)
    {
        var text = new StringBuilder();
        foreach (var letter in value.ToString())
        {
            _ = char.IsUpper(letter) && text.Length > 0 ? text.Append(' ').Append(char.ToLowerInvariant(letter)) : text.Append(letter);
        }

        return text.ToString();
    }

    public static string NameOf(Point point) =>
        point.Name is { Length: > 0 } name ? PlainText.Escape(name) : $"{Sentence(point.Type)} {point.Index}";

    /// <summary>A point's value in its unit. A count keeps every digit, and an analog seven or those before its point.</summary>
    public static string Value(PointType type, double value, PointDescription? description) => type switch
    {
        PointType.BinaryInput or PointType.BinaryOutput or PointType.BinaryCommand => value == 0 ? "Off" : "On",
        PointType.DoubleBitInput => $"{(DoubleBit)(int)value}",
        PointType.OctetString => "",
        PointType.Counter or PointType.FrozenCounter => Number(InUnit(value, description), 14),
        _ => Number(InUnit(value, description), 7),
    };

    public static double InUnit(double value, PointDescription? description) =>
        description is null ? value : (value * description.ScaleFactor) + description.ScaleOffset;

    public static string Number(double value, int digits) =>
        value.ToString(Math.Abs(value) is >= 1e6 and < 1e15 && digits < 10 ? "F0" : $"G{digits}", CultureInfo.InvariantCulture);

    public static string Counted(long count, string noun) =>
        string.Create(CultureInfo.InvariantCulture, $"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    public static string Duration(double seconds) => seconds switch
    {
        < 120 => Counted((long)seconds, "second"),
        < 7200 => Counted((long)(seconds / 60), "minute"),
        < 172_800 => Counted((long)(seconds / 3600), "hour"),
        _ => Counted((long)(seconds / 86_400), "day"),
    };

    public static double Seconds(TimeSpan time) => Math.Round(time.TotalSeconds, 3);

    public static double? Seconds(TimeSpan? time) => time is { } given ? Seconds(given) : null;
}
