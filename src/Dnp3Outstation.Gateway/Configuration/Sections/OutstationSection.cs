using Dnp3Outstation.Link;
using static Dnp3Outstation.Gateway.Configuration.Kinds;

namespace Dnp3Outstation.Gateway.Configuration.Sections;

/// <summary>The settings of one outstation, or of several that differ only in address and port.</summary>
internal sealed record OutstationSection
{
    private const int MostOutstations = 20_000;

    /// <summary>Empty leaves it to the device.</summary>
    public required IReadOnlyList<LinkAddress> Addresses { get; init; }

    public int Count { get; init; }

    public required DeviceSection Device { get; init; }

    public required MeterSection Meter { get; init; }

    public required IReadOnlyList<ChannelSection> Channels { get; init; }

    /// <summary>Empty leaves it to the device.</summary>
    public required IReadOnlyList<MasterSection> Masters { get; init; }

    /// <summary>For each of <see cref="Masters"/>, a text that is equal for two whose settings are the same.</summary>
    public required IReadOnlyList<string> MasterFingerprints { get; init; }

    public required ProtocolSection Protocol { get; init; }

    public required StateSection State { get; init; }

    public required FilesSection? Files { get; init; }

    /// <summary>Equal for two items whose settings are the same, but for addresses, count, points, meter, channels and masters.</summary>
    public required string Fingerprint { get; init; }

    public static OutstationSection Read(Settings s, OutstationSection? _)
    {
        var addresses = s.List("address", [], Station,
            "The outstation's link address. By default 10, or the device's own. A list makes several outstations on the same channels.");
        var count = s.Get("count", 1, Integer(1, MostOutstations),
            "Runs this many copies of the outstation on consecutive ports, all with the same meter.");
        var device = DeviceSection.Read(s);
        var meter = MeterSection.Read(s, device.Kind);
        var channels = ChannelSection.ReadAll(s);
        var masters = s.Sections("master", GivenMaster.Default, GivenMaster.Read, "A master, with its own events and settings.");
        var before = s.Fingerprint;
        s.Advise("A port goes in a channel's address, as in \"tcp\": \"127.0.0.1:20000\".", "port", "host");
        return new()
        {
            Addresses = addresses,
            Count = count,
            Device = device,
            Meter = meter,
            Channels = channels.Count > 0 ? channels : [ChannelSection.Default],
            Masters = [.. masters.Select(master => master.Section)],
            MasterFingerprints = [.. masters.Select(master => master.Fingerprint)],
            Protocol = s.Section("protocol", ProtocolSection.Default, ProtocolSection.Read, "DNP3 settings that apply to all masters."),
            State = s.Section("state", new StateSection(), StateSection.Read,
                "The store, which keeps events, frozen values and what masters wrote on disk across restarts."),
            Files = FilesSection.Within(s),

            // Keep this last: a reload notices a change only in what has been read by now.
            Fingerprint = s.FingerprintSince(before),
        };
    }

    private sealed record GivenMaster(MasterSection Section, string Fingerprint)
    {
        public static GivenMaster Default { get; } = new(MasterSection.Default, "");

        public static GivenMaster Read(Settings s, GivenMaster o) => new(MasterSection.Read(s, o.Section), s.Fingerprint);
    }
}
