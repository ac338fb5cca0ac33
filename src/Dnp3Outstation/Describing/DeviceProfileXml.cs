using System.Text;
using System.Xml;
using System.Xml.Linq;

namespace Dnp3Outstation.Describing;

/// <summary>Writes the DNP3 Device Profile: an outstation's settings, implementation table and points, as the standard's XML.</summary>
public static class DeviceProfileXml
{
    /// <summary>
    /// The document in UTF-8, for the settings in force, with whatever classes the master has assigned. It holds no live value and no
    /// date, so equal settings give equal octets. The outstation need not have been started.
    /// </summary>
    /// <exception cref="ArgumentException">An option is out of range.</exception>
    public static byte[] Create(Outstation outstation, DeviceProfileOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(outstation);
        options ??= new();
        Setting.Defined(nameof(options.Schema), options.Schema);
        Setting.InRange(nameof(options.Master), options.Master, 0, outstation.Masters.Count - 1);
        Setting.Require(!string.IsNullOrWhiteSpace(options.DeviceName), nameof(options.DeviceName), "", "a text");
        var view = outstation.ReadSession(options.Master, ProfileSnapshot.Of);
        var (version, edition) = options.Schema == DeviceProfileSchema.January2010 ? ("2.07.00", "Jan2010") : ("2.11.00", "April2016");
        var root = new XElement(
            "DNP3DeviceProfileDocument",
            new XAttribute("schemaVersion", version),
            new XElement("documentHeader", ProfileElements.Text("documentName", options.DeviceName)),
            new XElement(
                "referenceDevice",
                ConfigurationXml.Create(view, outstation.Channels, options),
                new ImplementationXml(view).Create(),
                new PointsXml(view, point => options.Describe?.Invoke(point) ?? outstation.Describe(point) ?? new()).Create()));

        XNamespace space = $"http://www.dnp3.org/DNP3/DeviceProfile/{edition}";
        foreach (var element in root.DescendantsAndSelf())
        {
            element.Name = space + element.Name.LocalName;
        }

        using var octets = new MemoryStream();
        using (var writer = XmlWriter.Create(octets, new() { Encoding = new UTF8Encoding(false), Indent = true, NewLineChars = "\n" }))
        {
            root.Save(writer);
        }

        return octets.ToArray();
    }
}
