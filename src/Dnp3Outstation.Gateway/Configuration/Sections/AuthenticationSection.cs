using Dnp3Outstation.Authentication;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using static Dnp3Outstation.Gateway.Configuration.Kinds;

namespace Dnp3Outstation.Gateway.Configuration.Sections;

/// <summary>The <c>authentication</c> section of a master. It names key files, which <see cref="Sites.MasterKeys"/> reads.</summary>
internal sealed record AuthenticationSection
{
    // Only a file of the kind FilePath counts towards a reload's fingerprint, and the outstation rewrites this one itself.
    private static readonly Kind<string> OwnFile = FilePath with { };

    private static readonly Kind<FunctionCode> Function = Choice([.. Enum.GetValues<FunctionCode>()
        .Where(function => function is >= FunctionCode.Read and <= FunctionCode.ActivateConfiguration)
        .Select(function => (Hyphenate($"{function}"), function))]);

    /// <summary>Everything but the users and the authority.</summary>
    public AuthenticationOptions Options { get; init; } = new();

    public IReadOnlyList<UserSection> Users { get; init; } = [];

    public string? AuthorityKeyFile { get; init; }

    public string? OutstationName { get; init; }

    public string? ChangedKeysFile { get; init; }

    public int AuthorityChallengeSize { get; init; } = 32;

    public static AuthenticationSection? Within(Settings s) =>
        s.Optional<AuthenticationSection>("authentication", null, new(), Read, "Secure Authentication v5. Giving it switches it on.");

    private static AuthenticationSection Read(Settings s, AuthenticationSection o)
    {
        var section = new AuthenticationSection
        {
            Users = s.Sections("users", new UserSection(), ReadUser, "The users who may sign requests."),
            Options = ReadOptions(s, o.Options),
            AuthorityKeyFile = s.Find("authorityKeyFile", FilePath, "The 32-octet key of an authority that may change users and keys."),
            OutstationName = s.Find("outstationName", Text, "The name by which the authority knows this outstation."),
            ChangedKeysFile = s.Find(
                "changedKeysFile", OwnFile, "Where the authority's changes are kept; in the state folder, or else beside its key file."),
            AuthorityChallengeSize = s.Get(
                "authorityChallengeSize", o.AuthorityChallengeSize, Integer(4, 64), "The random octets in an update key change reply."),
        };
        var hasAuthority = section.AuthorityKeyFile is not null;
        s.Require(section.Users.Count > 0 || hasAuthority, "needs a user, as in users[0].updateKeyFile, or an authorityKeyFile.");
        s.Require(!hasAuthority || !string.IsNullOrEmpty(section.OutstationName), "needs an outstationName beside its authorityKeyFile.");
        s.Require(
            hasAuthority || (section.OutstationName ?? section.ChangedKeysFile) is null,
            "has settings for an authority, but no authorityKeyFile.");
        return section;
    }

    private static AuthenticationOptions ReadOptions(Settings s, AuthenticationOptions o) => o with
    {
        Mac = s.Get(
            "mac",
            o.Mac,
            Choice(
                ("sha256-16", MacAlgorithm.Sha256In16Octets),
                ("sha256-8", MacAlgorithm.Sha256In8Octets),
                ("sha1-10", MacAlgorithm.Sha1In10Octets),
                ("sha1-8", MacAlgorithm.Sha1In8Octets)),
            "The HMAC, and how many of its octets are sent."),
        AggressiveMode = s.Get("aggressiveMode", o.AggressiveMode, YesOrNo, "Takes requests that carry their own MAC."),
        ReplyTimeout = s.Get("replyTimeout", o.ReplyTimeout, Duration, "How long a challenge waits for its reply."),
        KeyLifetime = s.Get("keyLifetime", o.KeyLifetime, Duration.Or("forever"), "How long session keys last."),
        MaxKeyUses = s.Get("maxKeyUses", o.MaxKeyUses, Whole, "How many requests one set of session keys can sign."),
        AlsoCritical = s.List(
            "alsoCritical", o.AlsoCritical, Function, "Other functions that must be signed; by default freezes and assign class."),
        Thresholds = s.Dictionary(
            "thresholds", o.Thresholds, Choice<SecurityStatistic>(), Whole, "The threshold of a statistic, such as `errors-sent`."),
        StatisticsClass = s.Get(
            "statisticsClass",
            o.StatisticsClass,
            Choice(("none", EventClass.None), ("1", EventClass.Class1), ("2", EventClass.Class2), ("3", EventClass.Class3)),
            "The class of the statistics' events."),
        StatisticsInClass0 = s.Get("statisticsInClass0", o.StatisticsInClass0, YesOrNo, "Includes the statistics in class 0."),
    };

    private static UserSection ReadUser(Settings s, UserSection o)
    {
        var user = new UserSection
        {
            Number = s.Get("number", o.Number, Integer(1, (int)ushort.MaxValue), "The number by which the master names the user."),
            UpdateKeyFile = s.Find("updateKeyFile", FilePath, "A file with the user's key, as 32 or 64 hexadecimal digits.") ?? "",
            Name = s.Find("name", Text, "What logs and an authority call the user."),
            Role = s.Get("role", o.Role, Choice<UserRole>(), "Which critical functions the user may use."),
            Functions = s.List("functions", null!, Function, "The critical functions that the user may use, in place of a role."),
        };
        s.Require(user.UpdateKeyFile.Length > 0, "needs an updateKeyFile.");
        s.Require(user.Functions is null || s.LayersOf("role").Count == 0, "has both a role and functions. Give one of them.");
        return user;
    }
}

/// <summary>An item of <c>authentication.users</c>.</summary>
internal sealed record UserSection
{
    public int Number { get; init; } = 1;

    public string UpdateKeyFile { get; init; } = "";

    public string? Name { get; init; }

    public UserRole Role { get; init; } = UserRole.SingleUser;

    public IReadOnlyList<FunctionCode>? Functions { get; init; }
}
