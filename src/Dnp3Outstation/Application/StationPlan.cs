using Dnp3Outstation.Application.Security;
using Dnp3Outstation.Handlers;
using Dnp3Outstation.Link;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Application;

/// <summary>What an outstation is built from.</summary>
internal sealed record StationPlan(
    LinkAddress Address, PointMap Points, OutstationOptions Options, MasterOptions[] Masters, HandlerSet Handlers)
{
    /// <summary>The options that every master starts from.</summary>
    public MasterOptions MasterDefaults { get; init; } = MasterOptions.Default;

    /// <summary>Checks the settings, and gives each master a name of its own.</summary>
    public static StationPlan Checked(
        LinkAddress address, PointMap points, OutstationOptions options, MasterOptions[] masters, HandlerSet handlers)
    {
        var named = new MasterOptions[masters.Length];
        for (var n = 0; n < masters.Length; n++)
        {
            var master = CheckMaster(masters[n], points);
            var earlier = masters[..n].Count(other => other.Name is null && other.Address == master.Address);
            var name = master.Name ?? (earlier == 0 ? $"{master.Address}" : $"{master.Address}#{earlier + 1}");
            Setting.Require(!named[..n].Any(other => other.Name == name), "A master's Name", name, "different from the others'");
            named[n] = master with { Name = name };
        }

        options.LocalSwitch?.FindIn(points);
        return new(address, points, options.Validated(), named, handlers);
    }

    /// <summary>Gives a master that is added to others a name of its own.</summary>
    public static MasterOptions Named(MasterOptions master, HashSet<string> taken)
    {
        var name = master.Name ?? $"{master.Address}";
        for (var n = 2; master.Name is null && taken.Contains(name); n++)
        {
            name = $"{master.Address}#{n}";
        }

        Setting.Require(!taken.Contains(name), "A master's Name", name, "different from the others'");
        return master with { Name = name };
    }

    public static void CheckChannel(MasterOptions master, IEnumerable<string> names)
    {
        if (master.Channel is { } wanted && !names.Contains(wanted))
        {
            var known = names.DefaultIfEmpty("there is none");
            throw Setting.Refused("A master's Channel", wanted, $"the name of a channel ({string.Join(", ", known)})");
        }
    }

    public static MasterOptions CheckMaster(MasterOptions master, PointMap points)
    {
        const int ForLongestString = byte.MaxValue + MasterSession.ResponseOverhead;
        var holdsStrings = master.Validated().MaxResponseSize >= ForLongestString || !points.Any(point => point is OctetString);
        Setting.Require(
            holdsStrings,
            nameof(master.MaxResponseSize),
            master.MaxResponseSize,
            $"at least {ForLongestString} where there are octet strings");
        Setting.Require(
            master.Authentication is null || master.MaxResponseSize >= SecurityStatistics.SmallestResponse,
            nameof(master.MaxResponseSize),
            master.MaxResponseSize,
            $"at least {SecurityStatistics.SmallestResponse} with authentication");
        return master;
    }
}
