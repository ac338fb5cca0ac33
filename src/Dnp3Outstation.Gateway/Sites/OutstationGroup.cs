using Dnp3Outstation.Channels;
using Dnp3Outstation.Gateway.Configuration;
using Dnp3Outstation.Gateway.Configuration.Sections;
using Dnp3Outstation.Meters.Profiles;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Gateway.Sites;

/// <summary>The outstations that one section of the configuration makes, in the order of their ports and addresses.</summary>
internal sealed record OutstationGroup(OutstationSection Settings, MeterProfile Profile)
{
    public List<Outstation> Outstations { get; } = [];

    /// <summary>The device or the list.</summary>
    public string Title => ProfileLoader.TitleOf(Settings.Device);

    /// <summary>Such as "outstation 10 for masters 1, 2".</summary>
    public string Parties =>
        Counted("outstation", [.. Outstations.Select(outstation => $"{outstation.Address}").Distinct()]) + " for "
        + Counted("master", [.. Outstations[0].Masters.Select(master => $"{master.Address}{(master.AnswerAny ? " or any" : "")}")]);

    /// <summary>Such as "tcp 127.0.0.1:20000 as outstation 10 for master 1: pm8000, 44 points, simulated meter".</summary>
    public string Describe()
    {
        var (first, last) = (Outstations[0], Outstations[^1]);
        var channels = first.Channels.Zip(last.Channels, (from, to) => from == to ? Place(from) : $"{Place(from)} to {Place(to)}");
        var meter = Kinds.Hyphenate(Settings.Meter.Kind.ToString());
        return PlainText.Escape($"{string.Join(" and ", channels)} as {Parties}: {Title}, {first.Points.Count} points, {meter} meter");
    }

    private static string Counted(string noun, string[] items) => $"{noun}{(items.Length > 1 ? "s" : "")} {string.Join(", ", items)}";

    private static string Place(Channel channel) => channel switch
    {
        TcpServerChannel tcp => $"{tcp.Options.Scheme} {tcp.LocalEndPoint}",
        UdpChannel udp => $"udp {udp.LocalEndPoint}",
        _ => channel.Name,
    };
}
