using System.Text;
using System.Xml.Linq;
using Dnp3Outstation.Channels;
using Dnp3Outstation.Link;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using static Dnp3Outstation.Describing.ProfileElements;

namespace Dnp3Outstation.Describing;

/// <summary>The profile's <c>configuration</c>: the current value of each setting. The schema fixes the order.</summary>
internal static class ConfigurationXml
{
    private const int SoftwareVersion = 242, HardwareVersion = 243, Product = 250, Manufacturer = 252;
    private const int FileGroup = 70;
    private const int LongestFrame = 292;

    public static XElement Create(ProfileSnapshot view, IEnumerable<Channel> all, DeviceProfileOptions document)
    {
        var channels = all.Where(channel => (view.Master.Channel ?? channel.Name) == channel.Name).ToList();
        return new(
            "configuration",
            Device(view.Options, view.Master, document.DeviceName),
            channels.Select(Network).FirstOrDefault(network => network is not null),
            LinkLayer(view),
            new XElement(
                "applConfig",
                Value("maxTransmittedFragmentSize", view.Master.MaxResponseSize),
                Value("maxReceivedFragmentSize", view.Master.MaxRequestSize),
                Value("maxObjectsInCROBControlRequest", view.Options.MaxControlsPerRequest),
                Value("maxObjectsInAnalogOutputControlRequest", view.Options.MaxControlsPerRequest)),
            new XElement(
                "outstationConfig",
                Milliseconds("applicationLayerConfirmTimeout", view.Master.ConfirmTimeout),
                Choice("eventBufferOverflowBehavior", "discardOldest"),
                Choice("sendsMultiFragmentResponses", view.Master.MultiFragment == MultiFragment.Never ? "no" : "yes")),
            Unsolicited(view.Master),
            new XElement("outstationPerformance", NeedTime(view.Options)));
    }

    private static XElement Device(OutstationOptions options, MasterOptions master, string name)
    {
        XElement? Attribute(string element, int variation, string? otherwise = null)
        {
            var given = options.Attributes.FirstOrDefault(attribute => attribute.Set == 0 && attribute.Variation == variation);
            var text = given?.Encoded is [AttributeValue.Text, _, _, ..] encoded ? Encoding.UTF8.GetString(encoded.AsSpan(2)) : otherwise;
            return Text("value", text) is { } value ? Setting(element, value) : null;
        }

        return new(
            "deviceConfig",
            Choice("deviceFunction", "outstation"),
            Attribute("vendorName", Manufacturer),
            Attribute("deviceName", Product, name),
            Attribute("hardwareVersion", HardwareVersion),
            Attribute("softwareVersion", SoftwareVersion),
            options.SubsetLevel == SubsetLevel.None
                ? null
                : Setting("dnpLevelSupported", new XElement("outStation", new XElement($"level{(int)options.SubsetLevel}"))),
            Setting(
                "supportedFunctionBlocks",
                If(options.Requests.Rules.Any(rule => rule.Group == FileGroup), "fileTransfer"),
                If(master.Authentication is not null, "secureAuthentication")),
            options.Files?.DeviceProfile is null ? null : Choice("onlineXmlFileNames", "dnpDPReadSupported"));
    }

    // Schema 2.07 has room for one network port.
    private static XElement? Network(Channel channel)
    {
        var (kind, port) = channel switch
        {
            TcpServerChannel server => ("tcpListening", Value("tcpListenPort", server.LocalEndPoint.Port)),
            UdpChannel udp => ("udpDatagram", Value("localUDPPort", udp.LocalEndPoint.Port)),
            TcpClientChannel => ("tcpInitiating", null),
            _ => (null, null),
        };
        return kind is null ? null : new(
            "networkConfig",
            Text("value", channel.Name) is { } name ? Setting("portName", name) : null,
            Choice("typeOfEndPoint", kind),
            port);
    }

    private static XElement LinkLayer(ProfileSnapshot view)
    {
        var master = view.Master;
        return new(
            "linkConfig",
            Value("dataLinkAddress", view.Address),
            Choice("sourceAddressValidation", master.AnswerAny ? "never" : "alwaysSingleAddress"),
            master.AnswerAny ? Choice("expectedSourceAddress", "anyDataLinkAddress") : Value("expectedSourceAddress", master.Address.Value),
            Choice("selfAddressSupport", view.Options.SelfAddress ? "yes" : "no"),
            Setting("sendsConfirmedUserDataFrames", master.Link.Confirms switch
            {
                LinkConfirms.Never => new("never"),
                LinkConfirms.Always => new("always"),
                _ => Explained("sometimes", "For a fragment that needs more than one frame"),
            }),
            Milliseconds("linkLayerConfirmTimeout", master.Link.Timeout),
            Value("maxDataLinkRetries", master.Link.Retries),
            Value("maxTransmittedFrameSize", LongestFrame),
            Value("maxReceivedFrameSize", LongestFrame));
    }

    private static XElement[] Unsolicited(MasterOptions master)
    {
        const string Timeout = "unsolicitedResponseConfirmationTimeout";
        var options = master.Unsolicited;
        var support = Choice("supportsUnsolicitedReporting", options.Enabled ? "on" : "off");
        return !options.Enabled ? [new("unsolicitedConfig", support)] :
        [
            new(
                "unsolicitedConfig",
                support,
                Value("masterDataLinkAddress", master.Address.Value),
                options.ConfirmTimeout is { } wait ? Milliseconds(Timeout, wait) : Setting(Timeout, Explained("variable", "No limit")),
                options.Retries is { } retries ? Value("maxUnsolicitedRetries", retries) : Choice("maxUnsolicitedRetries", "infinite")),
            new(
                "unsolicitedResponseTriggerConditions",
                options.HoldCount == int.MaxValue
                    ? Choice("totalNumberOfClassEvents", "notUsedToTriggerEvents")
                    : Value("totalNumberOfClassEvents", options.HoldCount),
                Milliseconds("holdTimeAfterAnyEvent", options.HoldTime)),
        ];
    }

    private static XElement NeedTime(OutstationOptions options) => options is { AcceptTimeWrites: true, TimeSyncPeriod: { } period }
        ? Setting(
            "outstationSetsIIN14", new XElement("atStartup"), new XElement("afterLastTimeSync", (long)Math.Ceiling(period.TotalSeconds)))
        : Choice("outstationSetsIIN14", "never");
}
