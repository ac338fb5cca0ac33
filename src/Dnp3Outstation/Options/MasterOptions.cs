using System.Net;
using Dnp3Outstation.Authentication;
using Dnp3Outstation.Events;
using Dnp3Outstation.Link;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Options;

/// <summary>Who one master is, and the settings of its conversation with the outstation.</summary>
public sealed record MasterOptions
{
    internal static readonly MasterOptions Default = new();

    private readonly LinkAddress _address = 1;
    private readonly bool _answerAny;

    /// <summary>
    /// The defaults for a device that has no setting for its master's address. <see cref="AnswerAny"/> is on until it, or
    /// <see cref="Address"/>, is given a value.
    /// </summary>
    public static MasterOptions Unaddressed { get; } = new() { IsUnaddressed = true };

    /// <summary>The master's link address. 1 by default.</summary>
    public LinkAddress Address
    {
        get => _address;
        init
        {
            _address = value;
            IsUnaddressed = false;
        }
    }

    /// <summary>What logs and the store call the master. By default its address, with "#2" and so on where several share one.</summary>
    public string? Name { get; init; }

    /// <summary>
    /// Whether any address that no other master has is answered too. Unsolicited responses still go to <see cref="Address"/>.
    /// </summary>
    public bool AnswerAny
    {
        get => _answerAny || IsUnaddressed;
        init
        {
            _answerAny = value;
            IsUnaddressed = false;
        }
    }

    /// <summary>Where set, only a connection from this IP address is this master's.</summary>
    public IPAddress? RemoteAddress { get; init; }

    /// <summary>Where set, only a connection of the channel with this name is this master's.</summary>
    public string? Channel { get; init; }

    /// <summary>The largest fragment sent, from 50 to 65535 octets. 2048 by default.</summary>
    public int MaxResponseSize { get; init; } = 2048;

    /// <summary>The largest fragment accepted, from 249 to 65535 octets. 2048 by default.</summary>
    public int MaxRequestSize { get; init; } = 2048;

    /// <summary>How long a polled response waits for its confirm. 5 seconds by default.</summary>
    public TimeSpan ConfirmTimeout { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>How long a select stays good. 5 seconds by default.</summary>
    public TimeSpan SelectTimeout { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>
    /// For how long after an operate, a freeze and clear or a restart the same octets count as a retry although they come on another
    /// connection or from another UDP port. A retry gets the first answer and does not act. 30 seconds by default. Zero suits a script
    /// that connects for each command and always sends the same sequence number.
    /// </summary>
    public TimeSpan RetryWindow { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>How long responses are sent. In confirmed fragments by default.</summary>
    public MultiFragment MultiFragment { get; init; }

    /// <summary>The pause between fragments under <see cref="MultiFragment.Paced"/>.</summary>
    public TimeSpan FragmentInterval { get; init; }

    /// <summary>For a static or event group, the variation to use when the master names none, whatever the points' own defaults.</summary>
    public IReadOnlyDictionary<int, int>? DefaultVariations { get; init; }

    /// <summary>The link layer's confirms and keep-alives.</summary>
    public LinkOptions Link { get; init; } = new();

    /// <summary>Unsolicited reporting.</summary>
    public UnsolicitedOptions Unsolicited { get; init; } = new();

    /// <summary>The room for events.</summary>
    public EventBufferOptions Events { get; init; } = new();

    /// <summary>Secure Authentication v5. Null, the default, switches it off. A change while running ends the session keys.</summary>
    public AuthenticationOptions? Authentication { get; init; }

    private bool IsUnaddressed { get; init; }

    internal byte DefaultVariation(int group) =>
        (byte)(DefaultVariations is { } chosen && chosen.TryGetValue(group, out var number) ? number : 0);

    internal bool Admits(Connection connection) => (Channel is null || Channel == connection.ChannelName)
        && (RemoteAddress is null || (connection.RemoteEndPoint is { } remote && Unmapped(remote.Address).Equals(Unmapped(RemoteAddress))));

    internal MasterOptions Validated()
    {
        Setting.Require(Name is not "", nameof(Name), "empty", "a text, or left out");
        Setting.InRange(MaxResponseSize, 50, ushort.MaxValue, nameof(MaxResponseSize));
        Setting.InRange(MaxRequestSize, 249, ushort.MaxValue, nameof(MaxRequestSize));
        Setting.Positive(ConfirmTimeout, nameof(ConfirmTimeout));
        Setting.NotNegative(SelectTimeout, nameof(SelectTimeout));
        Setting.NotNegative(RetryWindow, nameof(RetryWindow));
        Setting.Defined(MultiFragment, nameof(MultiFragment));
        Setting.NotNegative(FragmentInterval, nameof(FragmentInterval));
        Link.Validate();
        Unsolicited.Validate();
        Events.Validate();
        Authentication?.Validate();
        foreach (var (group, number) in DefaultVariations ?? Enumerable.Empty<KeyValuePair<int, int>>())
        {
            var hasChoice = PointKind.OfGroup(group) is { Type: not (PointType.OctetString or PointType.TimeAndInterval) } kind
                && (group == kind.StaticGroup || group == kind.EventGroup);
            Setting.Require(hasChoice, "A group in DefaultVariations", group, "a static or event group with a choice of variations");
            Setting.InRange(number, 1, Variations.Of(group).Count(), $"DefaultVariations[{group}]");
        }

        return this;
    }

    private static IPAddress Unmapped(IPAddress address) => address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address;
}
