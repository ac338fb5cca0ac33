using System.Net;
using Dnp3Outstation.Link;
using Dnp3Outstation.Options;

namespace Dnp3Outstation.Meters.Profiles.Pm8000;

/// <summary>One port or connection, as a DNP Slave Options module describes it. What is left null keeps the profile's default.</summary>
public sealed record Pm8000Port
{
    /// <summary>The master's link address. Without one any master is answered, and unsolicited responses go to address 1.</summary>
    public int? Master { get; init; }

    /// <summary>The only IP address that may use this port. By default any may.</summary>
    public IPAddress? MasterIp { get; init; }

    /// <summary>The name of the only channel that this port is on. By default it is on any.</summary>
    public string? Channel { get; init; }

    /// <summary>By static or event group, the default variation.</summary>
    public IReadOnlyDictionary<int, int>? Variations { get; init; }

    /// <summary>The largest fragment sent: 50 to 2048 octets, the default.</summary>
    public int? FragmentSize { get; init; }

    /// <summary>Whether each fragment of a long response waits for a confirm, as by default, or only those with events.</summary>
    public bool? ConfirmFragments { get; init; }

    /// <summary>Which frames ask for a link confirm. None by default.</summary>
    public LinkConfirms? LinkConfirms { get; init; }

    /// <summary>How long to wait for a link confirm: 0.1 to 30 s. 1 s by default.</summary>
    public TimeSpan? LinkTimeout { get; init; }

    /// <summary>How often an unconfirmed frame is sent again: 0 to 15. 2 by default.</summary>
    public int? LinkRetries { get; init; }

    /// <summary>The select before operate (SBO) timeout: 0 to 30 s. 5 s by default.</summary>
    public TimeSpan? SelectTimeout { get; init; }

    /// <summary>The least time between a request and its answer on a serial line: 0, the default, to 30 s.</summary>
    public TimeSpan? TransmitDelay { get; init; }

    /// <summary>Whether events are reported unsolicited, 1 to 10 s after they happen. Off by default.</summary>
    public bool? Unsolicited { get; init; }

    /// <summary>The time between tries of an unsolicited response: 1 to 7200 s. 10 s by default.</summary>
    public TimeSpan? UnsolicitedRetryDelay { get; init; }

    /// <summary>How often an unsolicited response is sent again, up to 100; 0, the default, for ever.</summary>
    public int? UnsolicitedRetries { get; init; }

    internal void Validate(string name)
    {
        void Seconds(string setting, TimeSpan? value, double lowest, double highest) => Setting.InRange(
            $"{name}.{setting}", value ?? TimeSpan.FromSeconds(lowest), TimeSpan.FromSeconds(lowest), TimeSpan.FromSeconds(highest));

        Setting.InRange($"{name}.master", Master ?? 0, 0, LinkAddress.MaxValue);
        Setting.InRange($"{name}.fragmentSize", FragmentSize ?? 50, 50, 2048);
        Setting.Defined($"{name}.linkConfirms", LinkConfirms ?? default);
        Seconds("linkTimeout", LinkTimeout, 0.1, 30);
        Setting.InRange($"{name}.linkRetries", LinkRetries ?? 0, 0, 15);
        Seconds("selectTimeout", SelectTimeout, 0, 30);
        Seconds("transmitDelay", TransmitDelay, 0, 30);
        Seconds("unsolicitedRetryDelay", UnsolicitedRetryDelay, 1, 7200);
        Setting.InRange($"{name}.unsolicitedRetries", UnsolicitedRetries ?? 0, 0, 100);
        foreach (var (group, variation) in Variations ?? Enumerable.Empty<KeyValuePair<int, int>>())
        {
            Setting.OneOf($"A group in {name}.variations", group, [.. Pm8000Requests.Variations.Keys]);
            Setting.OneOf($"{name}.variations.{group}", variation, Pm8000Requests.Variations[group]);
        }
    }

    internal MasterOptions ApplyTo(MasterOptions options) => (Master is { } address ? options with { Address = address } : options) with
    {
        RemoteAddress = MasterIp ?? options.RemoteAddress,
        Channel = Channel ?? options.Channel,
        DefaultVariations = Variations?.ToDictionary() ?? options.DefaultVariations,
        MaxResponseSize = FragmentSize ?? options.MaxResponseSize,
        MultiFragment = ConfirmFragments is not { } confirm ? options.MultiFragment
            : confirm ? MultiFragment.Confirmed
            : MultiFragment.Paced,
        SelectTimeout = SelectTimeout ?? options.SelectTimeout,
        Link = options.Link with
        {
            Confirms = LinkConfirms ?? options.Link.Confirms,
            Timeout = LinkTimeout ?? options.Link.Timeout,
            Retries = LinkRetries ?? options.Link.Retries,
        },
        Unsolicited = options.Unsolicited with
        {
            Enabled = Unsolicited ?? options.Unsolicited.Enabled,
            ConfirmTimeout = UnsolicitedRetryDelay ?? options.Unsolicited.ConfirmTimeout,
            Retries = UnsolicitedRetries switch { null => options.Unsolicited.Retries, 0 => null, var retries => retries },
        },
    };
}
