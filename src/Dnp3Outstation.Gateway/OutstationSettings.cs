using Dnp3Outstation.Gateway.Configuration;
using Dnp3Outstation.Gateway.Configuration.Sections;
using Dnp3Outstation.Gateway.Sites;
using Dnp3Outstation.Link;
using Dnp3Outstation.Meters.Backends.Ime;
using Dnp3Outstation.Meters.Profiles;
using Dnp3Outstation.Options;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Dnp3Outstation.Gateway;

/// <summary>One item of a configuration: an outstation, or several that differ only in address and port.</summary>
public sealed class OutstationSettings
{
    internal OutstationSettings(OutstationSection section) => Section = section;

    /// <summary>The setting <c>address</c>. Empty if that is left to the device.</summary>
    public IReadOnlyList<LinkAddress> Addresses => Section.Addresses;

    /// <summary>The setting <c>device</c>, such as <c>pm8000</c>, or null.</summary>
    public string? Device => Section.Device.Kind is { } kind ? Kinds.Hyphenate(kind.ToString()) : null;

    /// <summary>The path of the point list, or null.</summary>
    public string? Points => Section.Device.Points;

    /// <summary>What messages call the points: the device, the list's file name, or "built-in list".</summary>
    public string Title => Device ?? Path.GetFileName(Points) ?? BuiltInList.Title;

    /// <summary>The setting <c>meter</c>, given or implied, such as <c>modbus</c>.</summary>
    public string MeterKind => Kinds.Hyphenate(Section.Meter.Kind.ToString());

    /// <summary>The section <c>ime</c>, or null if it is not given.</summary>
    public ImeOptions? Ime => Section.Meter.Ime;

    internal OutstationSection Section { get; }

    /// <summary>Makes the device's profile, or reads the point list.</summary>
    /// <param name="logger">Gets the list's notes as warnings.</param>
    /// <exception cref="Meters.PointLists.PointListException">The list cannot be read, or has faults.</exception>
    /// <exception cref="ArgumentException">One of the device's settings is out of range.</exception>
    public MeterProfile CreateProfile(ILogger? logger = null) => new ProfileLoader(logger ?? NullLogger.Instance).Load(Section);

    /// <summary>The options of each master, of which there is at least one.</summary>
    /// <param name="defaults">What the settings change: the profile's <see cref="ProfileMap.MasterOptions"/>.</param>
    public IReadOnlyList<MasterOptions> GetMasters(MasterOptions defaults) =>
        [.. Section.Masters.DefaultIfEmpty(MasterSection.Default).Select(master => master.Change(defaults))];
}
