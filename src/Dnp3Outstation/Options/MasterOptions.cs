using System.Net;
using Dnp3Outstation.Authentication;
using Dnp3Outstation.Events;
using Dnp3Outstation.Link;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Options;

/// <summary>The address and the session settings of one master.</summary>
public sealed record MasterOptions
{
    internal static readonly MasterOptions Default = new();

    private readonly LinkAddress _address = 1;
    private readonly bool _answerAny;

    /// <summary>
    /// The defaults for a device that has no setting for its master's address. They have <see cref="AnswerAny"/> on, until you set it or
    /// <see cref="Address"/>.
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

    /// <summary>The master's name in logs and in the store. By default its address, with "#2" and so on where several share one.</summary>
    public string? Name { get; init; }

    /// <summary>
    /// Whether requests from any link address that no other master has are answered too. Unsolicited responses still go to
    /// <see cref="Address"/>.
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

    /// <summary>If set, this master is accepted only from this IP address.</summary>
    public IPAddress? RemoteAddress { get; init; }

    /// <summary>If set, this master is accepted only on the channel with this name.</summary>
    public string? Channel { get; init; }

    /// <summary>The maximum size of a response fragment, from 50 to 65535 octets. 2048 by default.</summary>
    public int MaxResponseSize { get; init; } = 2048;

    /// <summary>The maximum size of a request fragment, from 249 to 65535 octets. 2048 by default.</summary>
    public int MaxRequestSize { get; init; } = 2048;

    /// <summary>How long the outstation waits for the application confirm of a solicited response. 5 seconds by default.</summary>
    public TimeSpan ConfirmTimeout { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>For select before operate (SBO), the time allowed between the select and the operate. 5 seconds by default.</summary>
    public TimeSpan SelectTimeout { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>
    /// For this long after an operate, a freeze-and-clear or a restart, an identical request counts as a retry even on another connection
    /// or from another UDP port. A retry gets the first response, and is not executed again. 30 seconds by default. Use zero for a script
    /// that connects for each command and always sends the same sequence number.
    /// </summary>
    public TimeSpan RetryWindow { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>How a multi-fragment response is sent. By default each fragment waits for a confirm.</summary>
    public MultiFragment MultiFragment { get; init; }

    /// <summary>The pause between fragments under <see cref="MultiFragment.Paced"/>.</summary>
    public TimeSpan FragmentInterval { get; init; }

    /// <summary>
    /// By static or event group, the variation for a class poll or a request for variation 0. It overrides the points' own defaults.
    /// </summary>
    public IReadOnlyDictionary<int, int>? DefaultVariations { get; init; }

    /// <summary>The link layer's confirms and keep-alives.</summary>
    public LinkOptions Link { get; init; } = new();

    /// <summary>The settings of unsolicited responses.</summary>
    public UnsolicitedOptions Unsolicited { get; init; } = new();

    /// <summary>The settings of this master's event buffer.</summary>
    public EventBufferOptions Events { get; init; } = new();

    /// <summary>
    /// Secure Authentication v5. Null, the default, switches it off. A change while running invalidates the session keys.
    /// </summary>
    public AuthenticationOptions? Authentication { get; init; }

    private bool IsUnaddressed { get; init; }

    internal byte DefaultVariation(int group) =>
        (byte)(DefaultVariations is { } chosen && chosen.TryGetValue(group, out var number) ? number : 0);

    internal bool Admits(Connection connection) => (Channel is null || Channel == connection.ChannelName)
        && (RemoteAddress is null || (connection.RemoteEndPoint is { } remote && Unmapped(remote.Address).Equals(Unmapped(RemoteAddress))));

    internal MasterOptions Validated()
    {
        Setting.Require(Name is not "", nameof(Name), "", "a text, or left out");
        Setting.InRange(nameof(MaxResponseSize), MaxResponseSize, 50, ushort.MaxValue);
        Setting.InRange(nameof(MaxRequestSize), MaxRequestSize, 249, ushort.MaxValue);
        Setting.Positive(nameof(ConfirmTimeout), ConfirmTimeout);
        Setting.NotNegative(nameof(SelectTimeout), SelectTimeout);
        Setting.NotNegative(nameof(RetryWindow), RetryWindow);
        Setting.Defined(nameof(MultiFragment), MultiFragment);
        Setting.NotNegative(nameof(FragmentInterval), FragmentInterval);
        Link.Validate();
        Unsolicited.Validate();
        Events.Validate();
        Authentication?.Validate();
        foreach (var (group, number) in DefaultVariations ?? Enumerable.Empty<KeyValuePair<int, int>>())
        {
            var hasChoice = PointKind.OfGroup(group) is { Type: not (PointType.OctetString or PointType.TimeAndInterval) } kind
                && (group == kind.StaticGroup || group == kind.EventGroup);
            Setting.Require(hasChoice, "A group in DefaultVariations", group, "a static or event group with a choice of variations");
            Setting.InRange($"DefaultVariations[{group}]", number, 1, Variations.Of(group).Count());
        }

        return this;
    }

    private static IPAddress Unmapped(IPAddress address) => address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address;
}
