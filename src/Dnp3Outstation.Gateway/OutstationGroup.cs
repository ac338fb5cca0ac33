using Dnp3Outstation.Channels;
using Dnp3Outstation.Meters.Profiles;

namespace Dnp3Outstation.Gateway;

/// <summary>The outstations that one item of the configuration makes.</summary>
public sealed class OutstationGroup
{
    internal OutstationGroup(OutstationSettings settings, MeterProfile profile, GatewayMeter meter, IReadOnlyList<Outstation> outstations)
    {
        Settings = settings;
        Profile = profile;
        Meter = meter;
        Outstations = outstations;
    }

    /// <summary>The item.</summary>
    public OutstationSettings Settings { get; }

    /// <summary>Their points.</summary>
    public MeterProfile Profile { get; }

    /// <summary>Where their values come from.</summary>
    public GatewayMeter Meter { get; }

    /// <summary>At least one, in the order of their ports and addresses.</summary>
    public IReadOnlyList<Outstation> Outstations { get; }

    /// <summary>Their link addresses in words, such as "outstation 10 for masters 1, 2".</summary>
    public string DescribeAddresses() =>
        Counted("outstation", [.. Outstations.Select(outstation => $"{outstation.Address}").Distinct()]) + " for "
        + Counted("master", [.. Outstations[0].Masters.Select(master => $"{master.Address}{(master.AnswerAny ? " or any" : "")}")]);

    /// <summary>One line, such as "tcp 127.0.0.1:20000 as outstation 10 for master 1: pm8000, 44 points, simulated meter".</summary>
    public override string ToString()
    {
        var first = Outstations[0];
        var channels = first.Channels.Zip(Outstations[^1].Channels, (from, to) =>
            from == to ? ChannelText.PlaceOf(from) : $"{ChannelText.PlaceOf(from)} to {ChannelText.PlaceOf(to)}");
        return PlainText.Escape($"{string.Join(" and ", channels)} as {DescribeAddresses()}: "
            + $"{Settings.Title}, {first.Points.Count} points, {Meter.Kind} meter");
    }

    private static string Counted(string noun, string[] items) => $"{noun}{(items.Length > 1 ? "s" : "")} {string.Join(", ", items)}";
}
