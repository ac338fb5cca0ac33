using Dnp3Outstation.Link;
using Dnp3Outstation.Meters.Profiles.Pm8000;
using Dnp3Outstation.Points;
using static Dnp3Outstation.Gateway.Configuration.Kinds;

namespace Dnp3Outstation.Gateway.Configuration.Sections;

/// <summary>The <c>pm8000</c> section.</summary>
internal static class Pm8000Section
{
    private const string NameHelp = "What logs call the point; the quantity's name if not given.";
    private const string TypeHelp = "Needed only for a quantity that is not a standard one.";

    public static Pm8000Options Read(Settings s, Pm8000Options o) => o with
    {
        FactoryMap = s.Get(
            "factoryMap", o.FactoryMap, YesOrNo, "Puts the factory's points first. If not given, that is done when there are no exports."),
        FreezeFactoryCounters = s.Get("freezeFactoryCounters", o.FreezeFactoryCounters, YesOrNo, "Lets the factory's counters be frozen."),
        TimeSyncPeriod = s.Get("timeSyncPeriod", o.TimeSyncPeriod, Duration, "How long after a time write the meter asks for the next."),
        TimeSyncPort = s.Get("timeSyncPort", o.TimeSyncPort, Whole, "The one port, from 0, that may write the time."),
        TimeZone = s.Find("timezone", Zone, "The zone of the masters' time, where they write local time.") ?? o.TimeZone,
        Exports = s.Sections("exports", new Pm8000Export(), Export, "Up to 100 measurements, numbered from 0 within each type."),
        Imports = s.Sections("imports", new Pm8000Import(), Import, "Up to 16 outputs, numbered from 0 within each type."),
        Ports = s.Sections("ports", new Pm8000Port(), Port, "The options of up to three ports or connections."),
    };

    private static Pm8000Export Export(Settings s, Pm8000Export o) => o with
    {
        Quantity = s.WithMain("quantity").Get("quantity", o.Quantity, Text, "What is shown."),
        Type = s.Get("type", o.Type, Types(PointType.AnalogInput, PointType.Counter, PointType.BinaryInput), TypeHelp),
        Index = s.Get("index", o.Index, Whole, "Its index; the next one if not given. That of a factory point takes its place."),
        Name = s.Find("name", Text, NameHelp),
        Scale = s.Get("scale", o.Scale, Number, "What the meter's own unit (kW, kWh, percent for a power factor) is multiplied by."),
        Offset = s.Get("offset", o.Offset, Number, "What is added after scaling."),
        Rollover = s.Get("rollover", o.Rollover, Integer(2, 1L << 32), "The count at which a counter is back at zero."),
        Class = s.Get("class", o.Class, Whole, "The class of its change events; 0 for none."),
        Deadband = s.Get("deadband", o.Deadband, Number, "The change that must be exceeded, in the scaled unit."),
        Freeze = s.Get("freeze", o.Freeze, YesOrNo, "Lets a counter or an analog be frozen."),
        FrozenClass = s.Get("frozenClass", o.FrozenClass, Whole, "The class of the event that each freeze makes; 0 for none."),
    };

    private static Pm8000Import Import(Settings s, Pm8000Import o) => o with
    {
        Quantity = s.WithMain("quantity").Get("quantity", o.Quantity, Text, "What is controlled, such as `relay.1` or `setpoint.1`."),
        Type = s.Get("type", o.Type, Types(PointType.BinaryOutput, PointType.AnalogOutput), TypeHelp),
        Name = s.Find("name", Text, NameHelp),
        PointsPerAddress = s.Get("pointsPerAddress", o.PointsPerAddress, Whole, "1 for a lone relay; 2 for a pair that trips and closes."),
        TripQuantity = s.Find("tripQuantity", Text, "The relay that trips, where the meter knows a pair as two."),
        Scale = s.Get("scale", o.Scale, Number, "What an analog output's value is multiplied by on the wire."),
    };

    private static Pm8000Port Port(Settings s, Pm8000Port o) => o with
    {
        Master = s.WithMain("master").Get("master", o.Master, Whole, "The master's link address."),
        MasterIp = s.Find("masterIp", IpAddress, "The only address that may use this port."),
        Channel = s.Find("channel", Text, "The name of the only channel that this port is on."),
        Variations = s.Dictionary("variations", o.Variations, Whole, Whole, "By group number, the default variation."),
        FragmentSize = s.Get("fragmentSize", o.FragmentSize, Whole, "The largest fragment sent, 50 to 2048 octets."),
        ConfirmFragments = s.Get("confirmFragments", o.ConfirmFragments, YesOrNo, "If false, only fragments with events await a confirm."),
        LinkConfirms = s.Get("linkConfirms", o.LinkConfirms, Choice<LinkConfirms>(), "Which frames ask for a link confirm."),
        LinkTimeout = s.Get("linkTimeout", o.LinkTimeout, Duration, "The wait for a link confirm."),
        LinkRetries = s.Get("linkRetries", o.LinkRetries, Whole, "How often an unconfirmed frame is sent again."),
        SelectTimeout = s.Get("selectTimeout", o.SelectTimeout, Duration, "How long a select stays good."),
        TransmitDelay = s.Get("transmitDelay", o.TransmitDelay, Duration, "The least time before an answer on a serial line."),
        Unsolicited = s.Get("unsolicited", o.Unsolicited, YesOrNo, "Offers unsolicited reporting."),
        UnsolicitedRetryDelay = s.Get("unsolicitedRetryDelay", o.UnsolicitedRetryDelay, Duration, "The time between its tries."),
        UnsolicitedRetries = s.Get("unsolicitedRetries", o.UnsolicitedRetries, Whole, "How often it is sent again; 0 for ever."),
    };

    private static Kind<PointType> Types(params PointType[] types) => Choice(Array.ConvertAll(types, type => (Hyphenate($"{type}"), type)));
}
