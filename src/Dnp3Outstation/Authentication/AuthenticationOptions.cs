using System.Security.Cryptography;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Authentication;

/// <summary>Secure Authentication version 5 for one master.</summary>
public sealed record AuthenticationOptions
{
    /// <summary>The users. There must be at least one, unless there is an <see cref="Authority"/> to add them.</summary>
    public IReadOnlyList<UserOptions> Users { get; init; } = [];

    /// <summary>The MAC algorithm that the master must use. By default HMAC-SHA-256, truncated to 16 octets.</summary>
    public MacAlgorithm Mac { get; init; } = MacAlgorithm.Sha256In16Octets;

    /// <summary>Whether aggressive mode requests are accepted. They carry their own MAC and need no challenge. True by default.</summary>
    public bool AggressiveMode { get; init; } = true;

    /// <summary>How long the outstation waits for the reply to a challenge, after sending its last octet. 2 seconds by default.</summary>
    public TimeSpan ReplyTimeout { get; init; } = TimeSpan.FromSeconds(2);

    /// <summary>How long session keys last. 30 minutes by default, which is twice a master's usual interval. Null is no limit.</summary>
    public TimeSpan? KeyLifetime { get; init; } = TimeSpan.FromMinutes(30);

    /// <summary>How many requests can be authenticated before the session keys must change. 2000 by default.</summary>
    public int MaxKeyUses { get; init; } = 2000;

    /// <summary>
    /// Functions that need authentication in addition to the mandatory ones (2 to 6, 13, 14, 16 to 21 and 24 to 31). By default, the
    /// freezes (7 to 12) and assign class. Confirm cannot be among them.
    /// </summary>
    public IReadOnlyList<FunctionCode> AlsoCritical { get; init; } =
    [
        FunctionCode.Freeze, FunctionCode.FreezeNoAck, FunctionCode.FreezeAndClear, FunctionCode.FreezeAndClearNoAck,
        FunctionCode.FreezeAtTime, FunctionCode.FreezeAtTimeNoAck, FunctionCode.AssignClass,
    ];

    /// <summary>
    /// Overrides the default thresholds of the security statistics. A statistic makes an event each time it has grown by its threshold.
    /// </summary>
    public IReadOnlyDictionary<SecurityStatistic, int>? Thresholds { get; init; }

    /// <summary>The class of the statistics' events (g122). Class 3 by default.</summary>
    public EventClass StatisticsClass { get; init; } = EventClass.Class3;

    /// <summary>Whether class 0 includes the statistics (g121). True by default.</summary>
    public bool StatisticsInClass0 { get; init; } = true;

    /// <summary>The authority that may add and delete users and change their update keys remotely. None by default.</summary>
    public KeyAuthority? Authority { get; init; }

    /// <summary>Makes so many random octets. A test replaces it to replay a recording.</summary>
    internal Func<int, byte[]> Random { get; init; } = RandomNumberGenerator.GetBytes;

    /// <summary>The users, with what the authority has changed.</summary>
    internal IReadOnlyList<UserOptions> CurrentUsers => Authority?.Changes.Current.ApplyTo(Users) ?? Users;

    internal void Validate()
    {
        const string Section = "Authentication.";
        Setting.Require(Users.Count > 0 || Authority is not null, Section + nameof(Users), "", "a list of at least one user");
        foreach (var user in Users)
        {
            user.Validate();
            var name = user.NameForAuthority;
            Setting.Require(Users.Count(other => other.Number == user.Number) == 1, "A user's Number", user.Number, "that user's alone");
            Setting.Require(
                name is null || Users.Count(other => other.NameForAuthority == name) == 1, "A user's Name", name, "that user's alone");
            var holder = Authority?.Changes.Current.Users.FirstOrDefault(other => other.Key is not null && other.Number == user.Number);
            Setting.Require(
                holder is null || holder.Name == name,
                "A user's Number",
                user.Number,
                $"another, as the authority has given that one to {PlainText.Quote(holder?.Name ?? "")}");
        }

        Setting.Defined(Section + nameof(Mac), Mac);
        Setting.Positive(Section + nameof(ReplyTimeout), ReplyTimeout);
        Setting.Positive(Section + nameof(KeyLifetime), KeyLifetime);
        Setting.InRange(Section + nameof(MaxKeyUses), MaxKeyUses, 1, int.MaxValue);
        Setting.Defined(Section + nameof(StatisticsClass), StatisticsClass);
        foreach (var function in AlsoCritical)
        {
            var isRequest = function is >= FunctionCode.Read and <= FunctionCode.ActivateConfiguration;
            Setting.Require(isRequest, $"A function in {nameof(AlsoCritical)}", function, "one from 1 to 31");
        }

        foreach (var (statistic, threshold) in Thresholds ?? Enumerable.Empty<KeyValuePair<SecurityStatistic, int>>())
        {
            Setting.Defined($"A statistic in {nameof(Thresholds)}", statistic);
            Setting.InRange($"{nameof(Thresholds)}[{statistic}]", threshold, 1, int.MaxValue);
        }
    }
}
