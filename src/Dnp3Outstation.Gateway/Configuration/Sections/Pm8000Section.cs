using Dnp3Outstation.Link;
using Dnp3Outstation.Meters.Profiles.Pm8000;
using Dnp3Outstation.Points;
using static Dnp3Outstation.Gateway.Configuration.Kinds;

namespace Dnp3Outstation.Gateway.Configuration.Sections;

/// <summary>The <c>pm8000</c> section.</summary>
internal static class Pm8000Section
{
    private const string NameHelp = "The point's name in logs. By default, the quantity's name.";
    private const string TypeHelp = "The point type. It is needed only for a quantity that is not a standard one.";

    public static Pm8000Options Read(Settings s, Pm8000Options o) => o with
    {
        FactoryMap = s.Get(
            "factoryMap", o.FactoryMap, YesOrNo,
            "Serves the factory default points, ahead of any exports. By default true only when there are no exports."),
        FreezeFactoryCounters = s.Get("freezeFactoryCounters", o.FreezeFactoryCounters, YesOrNo,
            "Allows freezes of the factory map's counters."),
        TimeSyncPeriod = s.Get("timeSyncPeriod", o.TimeSyncPeriod, Duration,
            "How long after a time write IIN1.4 (NEED_TIME) is set again."),
        TimeSyncPort = s.Get("timeSyncPort", o.TimeSyncPort, Whole, "The only item of `ports`, counted from 0, that may write the time."),
        TimeZone = s.Find("timezone", Zone, "The time zone of masters that write local time.") ?? o.TimeZone,
        Exports = s.Sections("exports", new Pm8000Export(), Export, "Up to 100 measurements, numbered from 0 within each type."),
        Imports = s.Sections("imports", new Pm8000Import(), Import, "Up to 16 outputs, numbered from 0 within each type."),
        Ports = s.Sections("ports", new Pm8000Port(), Port, "The options of up to three ports or connections."),
    };

    private static Pm8000Export Export(Settings s, Pm8000Export o) => o with
    {
        Quantity = s.WithMain("quantity").Get("quantity", o.Quantity, Text, "The quantity that the point reports, such as `voltage.l1`."),
        Type = s.Get("type", o.Type, Types(PointType.AnalogInput, PointType.Counter, PointType.BinaryInput), TypeHelp),
        Index = s.Get("index", o.Index, Whole,
            "The point index. By default, the next one. An export with the index of a factory point replaces that point."),
        Name = s.Find("name", Text, NameHelp),
        Scale = s.Get("scale", o.Scale, Number,
            "A multiplier for the value in the meter's own unit (kW, kWh, or percent for a power factor)."),
        Offset = s.Get("offset", o.Offset, Number, "An offset that is added after scaling."),
        Rollover = s.Get("rollover", o.Rollover, Integer(2, 1L << 32), "The count at which a counter rolls over to zero."),
        Class = s.Get("class", o.Class, Whole, "The class of its change events; 0 for none."),
        Deadband = s.Get("deadband", o.Deadband, Number, "The event deadband, in the scaled unit."),
        Freeze = s.Get("freeze", o.Freeze, YesOrNo, "Lets a counter or an analog be frozen."),
        FrozenClass = s.Get("frozenClass", o.FrozenClass, Whole, "The class of the event that each freeze makes; 0 for none."),
    };

    private static Pm8000Import Import(Settings s, Pm8000Import o) => o with
    {
        Quantity = s.WithMain("quantity").Get("quantity", o.Quantity, Text, "The output to control, such as `relay.1` or `setpoint.1`."),
        Type = s.Get("type", o.Type, Types(PointType.BinaryOutput, PointType.AnalogOutput), TypeHelp),
        Name = s.Find("name", Text, NameHelp),
        PointsPerAddress = s.Get("pointsPerAddress", o.PointsPerAddress, Whole, "1 for a single relay, or 2 for a trip/close pair."),
        TripQuantity = s.Find("tripQuantity", Text,
            "The trip relay, if the meter has the pair as two outputs. `quantity` is then the close relay."),
        Scale = s.Get("scale", o.Scale, Number, "What an analog output's value is multiplied by on the wire."),
    };

    private static Pm8000Port Port(Settings s, Pm8000Port o) => o with
    {
        Master = s.WithMain("master").Get("master", o.Master, Whole, "The master's link address."),
        MasterIp = s.Find("masterIp", IpAddress, "The only IP address from which a master may use this port."),
        Channel = s.Find("channel", Text, "Ties this port to the channel with this name."),
        Variations = s.Dictionary("variations", o.Variations, Whole, Whole, "The default variation. KEY is the group number."),
        FragmentSize = s.Get("fragmentSize", o.FragmentSize, Whole, "The maximum size of a response fragment, 50 to 2048 octets."),
        ConfirmFragments = s.Get("confirmFragments", o.ConfirmFragments, YesOrNo,
            "Requests a confirm for each fragment of a multi-fragment response. If false, only fragments with events do."),
        LinkConfirms = s.Get("linkConfirms", o.LinkConfirms, Choice<LinkConfirms>(), "Which frames ask for a link confirm."),
        LinkTimeout = s.Get("linkTimeout", o.LinkTimeout, Duration, "The wait for a link confirm."),
        LinkRetries = s.Get("linkRetries", o.LinkRetries, Whole, "How many times an unconfirmed frame is repeated."),
        SelectTimeout = s.Get("selectTimeout", o.SelectTimeout, Duration,
            "For select before operate (SBO), the time allowed between the select and the operate."),
        TransmitDelay = s.Get("transmitDelay", o.TransmitDelay, Duration, "The minimum delay before a response on a serial line."),
        Unsolicited = s.Get("unsolicited", o.Unsolicited, YesOrNo, "Allows unsolicited responses."),
        UnsolicitedRetryDelay = s.Get("unsolicitedRetryDelay", o.UnsolicitedRetryDelay, Duration,
            "The time between retries of an unsolicited response."),
        UnsolicitedRetries = s.Get("unsolicitedRetries", o.UnsolicitedRetries, Whole,
            "How many times an unsolicited response is repeated. 0 means no limit."),
    };

    private static Kind<PointType> Types(params PointType[] types) => Choice(Array.ConvertAll(types, type => (Hyphenate($"{type}"), type)));
}
