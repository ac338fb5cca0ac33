using Dnp3Outstation.Channels;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Tool.Configuration;
using Dnp3Outstation.Tool.Configuration.Sections;

namespace Dnp3Outstation.Tool.Serving;

/// <summary>The outstations that one section of the configuration makes, in the order of their ports and addresses.</summary>
internal sealed record OutstationGroup(OutstationSection Settings, string Title, List<Outstation> Outstations)
{
    /// <summary>Such as "tcp 127.0.0.1:20000 as outstation 10 for master 1: pm8000, 44 points, simulated meter".</summary>
    public string Describe()
    {
        var (first, last) = (Outstations[0], Outstations[^1]);
        var channels = first.Channels.Zip(last.Channels, (from, to) => from == to ? Place(from) : $"{Place(from)} to {Place(to)}");
        var addresses = Counted("outstation", [.. Outstations.Select(outstation => outstation.Address.ToString()).Distinct()]);
        var masters = Counted("master", [.. first.Masters.Select(master => master.AnswerAny ? $"{master.Address} or any" : $"{master.Address}")]);
        var meter = Kinds.Hyphenate(Settings.Meter.Kind.ToString());
        return PlainText.Escape(
            $"{string.Join(" and ", channels)} as {addresses} for {masters}: {Title}, {first.Points.Count} points, {meter} meter");
    }

    private static string Counted(string noun, string[] items) => $"{noun}{(items.Length > 1 ? "s" : "")} {string.Join(", ", items)}";

    private static string Place(Channel channel) => channel switch
    {
        TcpServerChannel tcp => $"{tcp.Options.Scheme} {tcp.LocalEndPoint}",
        UdpChannel udp => $"udp {udp.LocalEndPoint}",
        _ => channel.Name,
    };
}
